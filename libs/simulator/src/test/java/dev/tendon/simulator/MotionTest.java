package dev.tendon.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MotionTest {
  @Test
  void theQuickStartsRampTakes1290Milliseconds() {
    Host host = new Host(Host.PRO);
    host.set(11, 1, 1, 562, 1, 1, 606, 4, 4, 600, 4, 5000);
    host.pass(1280);
    assertThat(host.read(615, 4)).isBetween(4940L, 4960L);
    host.pass(15);
    assertThat(host.read(615, 4)).isEqualTo(5000);
    assertThat(host.servo.shaftRpm()).isBetween(9.96, 9.97);
    host.set(606, 4, 0, 600, 4, -3000);
    assertThat(List.of(host.read(615, 4), host.read(610, 1))).containsExactly(-3000L, 1L);
    assertThat(host.read(621, 2)).isNegative();
  }

  @Test
  void aLongMoveIsTrapezoidal() {
    // 5,000 units are 83,333 pulses/s, so 200,000 pulses take 2.4 s and one ramp of 1.293 s.
    Host host = new Host(Host.PRO);
    host.set(562, 1, 1, 606, 4, 4, 600, 4, 5000, 596, 4, 200_000);
    host.pass(1847);
    assertThat(host.read(615, 4)).isEqualTo(5000);
    assertThat(host.read(611, 4)).isBetween(99_900L, 100_100L);
    host.pass(1840);
    assertThat(host.read(610, 1)).isEqualTo(1);
    host.pass(10);
    assertThat(List.of(host.read(611, 4), host.read(610, 1))).containsExactly(200_000L, 0L);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 10, 4000, 0x02",
    "100, 0, 4000, 0x12",
    "100, 10, 2100, 0x22",
    "100, 10, 4000, 0x32"
  })
  void movingStatusNamesTheProfile(int velocity, int acceleration, int goal, int status) {
    Host host = new Host(Host.X);
    host.set(64, 1, 1, 108, 4, acceleration, 112, 4, velocity, 116, 4, goal);
    host.pass(10);
    assertThat(host.read(123, 1)).isEqualTo(status);
    host.pass(5000);
    assertThat(host.read(123, 1)).isEqualTo(status - 1);
  }

  @ParameterizedTest
  @CsvSource({"XM430-W350, 100, 10, 640", "PH54-200-S500-R, 1000, 600, 1000"})
  void rampTimesFollowThePublishedRules(String model, int velocity, int acceleration, int millis) {
    Host host = new Host("1=" + model);
    host.servo.poke("operating_mode", 1);
    host.servo.poke("profile_acceleration", acceleration);
    host.servo.poke("goal_velocity", velocity);
    host.servo.poke("torque_enable", 1);
    host.pass(millis / 2);
    assertThat(host.servo.get("present_velocity")).isEqualTo(velocity / 2);
  }

  @Test
  void aTimeBasedProfileTakesItsTime() {
    Host host = new Host(Host.P);
    host.set(10, 1, 4, 512, 1, 1, 556, 4, 500, 560, 4, 4000, 564, 4, 100_000);
    host.pass(2000);
    assertThat(host.read(580, 4)).isEqualTo(50_000);
    host.pass(1990);
    assertThat(host.read(570, 1)).isEqualTo(1);
    host.pass(11);
    assertThat(List.of(host.read(580, 4), host.read(570, 1))).containsExactly(100_000L, 0L);
  }

  @Test
  void onAProACapOfZeroIsFullSpeed() {
    Host host = new Host(Host.PRO);
    host.set(562, 1, 1, 606, 4, 1, 596, 4, -200_000);
    host.pass(10);
    assertThat(host.read(615, 4)).isEqualTo(-17_000);
  }

  @ParameterizedTest
  @CsvSource({"548, 2, 2009", "550, 2, 22740", "552, 4, 2900"})
  void onAPTheCapsStartAtTheirLimitsAndZeroMeansNoMotion(int address, int size, int limit) {
    Host host = new Host(Host.P);
    assertThat(host.read(address, size)).isEqualTo(limit);
    host.set(address, size, 0, 512, 1, 1, 564, 4, 1000);
    host.pass(1000);
    assertThat(host.read(580, 4)).isZero();
    host.set(address, size, limit);
    host.pass(1000);
    assertThat(host.read(580, 4)).isEqualTo(1000);
  }

  @Test
  void torqueOnFoldsAndRunsToTheOldGoal() {
    Host host = new Host(Host.X);
    host.servo.turnByHand(450);
    assertThat(host.read(132, 4)).isEqualTo(7168);
    host.set(64, 1, 1);
    assertThat(host.read(132, 4)).isEqualTo(3072);
    assertThatThrownBy(() -> host.servo.turnByHand(1)).hasMessageContaining("torque off");
    host.pass(1000);
    assertThat(host.servo.shaftDegrees()).isEqualTo(360);
  }

  @Test
  void turnsAreLostAtARestart() {
    Host host = new Host(Host.PRO);
    host.set(11, 1, 4, 562, 1, 1, 596, 4, -900_000);
    host.pass(10_000);
    assertThat(host.read(611, 4)).isEqualTo(-900_000);
    host.servo.powerCycle();
    assertThat(host.read(611, 4)).isEqualTo(103_846);
    assertThat(host.servo.shaftPosition()).isEqualTo(-900_000);
  }

  @ParameterizedTest
  @CsvSource({"3, 1024, 3072", "3, 1025, 2048", "4, 1025, 3073"})
  void positionModeIgnoresALargeHomingOffset(int mode, int offset, int present) {
    Host host = new Host(Host.X);
    host.set(11, 1, mode, 20, 4, offset);
    assertThat(host.read(132, 4)).isEqualTo(present);
  }

  @Test
  void multiTurnGoalsHaveTheirOwnRange() {
    Host host = new Host(Host.X);
    host.set(11, 1, 4, 116, 4, -1_048_575);
    assertThat(host.write(116, 4, 1_048_576)).isEqualTo(4);
  }

  @Test
  void driveModeReversesAndSwitchesTorqueOn() {
    Host host = new Host(Host.X);
    host.set(10, 1, 9, 116, 4, 3072);
    host.pass(1000);
    assertThat(List.of(host.read(64, 1), host.read(132, 4))).containsExactly(1L, 3072L);
    assertThat(host.servo.shaftDegrees()).isEqualTo(-90);
  }

  @Test
  void aModeChangeOnXResetsGoalsAndGains() {
    Host host = new Host(Host.X);
    host.set(84, 2, 5, 100, 2, 5, 102, 2, 5, 108, 4, 5, 112, 4, 5, 11, 1, 0);
    assertThat(List.of(host.read(84, 2), host.read(100, 2), host.read(102, 2), host.read(108, 8)))
        .containsExactly(800L, 885L, 1193L, 0L);
    host.set(64, 1, 1);
    assertThat(host.servo.shaftRpm()).isPositive();
  }

  @Test
  void theWatchdogStopsAWheelWhenItsTimeIsUp() {
    Host host = new Host(Host.X);
    host.set(11, 1, 1, 64, 1, 1, 98, 1, 5, 104, 4, 100);
    host.pass(100);
    assertThat(host.read(98, 1)).isEqualTo(5);
    host.pass(9000);
    // 22.9 rpm for 0.2 s.
    assertThat(host.servo.shaftDegrees()).isBetween(27.47, 27.49);
    assertThat(host.read(98, 1)).isEqualTo(-1);
    assertThat(host.write(104, 4, 50)).isEqualTo(4);
    host.set(98, 1, 0);
    assertThat(host.read(128, 4)).isZero();
    host.set(104, 4, 100);
    assertThat(host.read(128, 4)).isEqualTo(100);
  }

  @Test
  void listenersSeeEachCourseAndEachValueRead() {
    Host host = new Host(Host.PRO);
    List<Object> seen = new ArrayList<>();
    host.bus.addListener(
        new SimListener() {
          @Override
          public void steered(SimServo servo, long nanos, double from, double to, double speed) {
            seen.add(to);
          }

          @Override
          public void read(SimServo servo, long nanos, String register, long value) {
            seen.add(register + "=" + value);
          }
        });
    host.set(596, 4, 77, 562, 1, 1, 563, 1, 1);
    host.pass(100);
    host.read(611, 8);
    assertThat(seen).containsExactly(77.0, "present_position=77", "present_velocity=0");
  }

  @Property(tries = 200, seed = "1")
  void newGoalsBlendInWithinTheLimitsAndAreReached(@ForAll long seed) {
    Random random = new Random(seed);
    double cruise = 1 + random.nextInt(1000);
    double acceleration = 10 + random.nextInt(5000);
    Shaft shaft = new Shaft(0, 0);
    double goal = 0;
    for (long step = 1; step <= 500; step++) {
      if (random.nextInt(40) == 0) {
        goal = random.nextInt(1000) - 500;
        shaft.move(goal, cruise, acceleration);
      }
      double position = shaft.position();
      double speed = shaft.speed();
      shaft.advanceTo(step * 10_000_000);
      assertThat(Math.abs(shaft.position() - position)).isLessThan(cruise * 0.01 + 1e-6);
      assertThat(Math.abs(shaft.speed() - speed)).isLessThan(acceleration * 0.01 + 1e-6);
    }
    shaft.advanceTo(Duration.ofHours(1).toNanos());
    assertThat(shaft.position()).isEqualTo(goal);
  }
}
