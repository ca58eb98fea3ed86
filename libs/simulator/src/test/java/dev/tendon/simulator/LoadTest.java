package dev.tendon.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Expected values are closed forms of mechanics, with the figures of ROBOTIS's manuals. */
class LoadTest {
  private static final double G = 9.80665;
  private static final double RPM = 2 * Math.PI / 60;

  // H54-200: 44.7 N·m at 9.3 A, and 33 A in 2,048 units.
  private static final double PRO_NM_PER_UNIT = 44.7 / 9.3 * 33 / 2048;
  private static final double PRO_RPM_PER_UNIT = 0.00199234;
  private static final int PRO_MODE = 11;
  private static final int PRO_TORQUE = 562;
  private static final int PRO_POSITION = 596;
  private static final int PRO_VELOCITY = 600;
  private static final int PRO_CURRENT = 604;
  private static final int PRO_ACCELERATION = 606;
  private static final int PRO_PRESENT_POSITION = 611;
  private static final int PRO_PRESENT_VELOCITY = 615;
  private static final int PRO_PRESENT_CURRENT = 621;

  // XM430-W350: 4.1 N·m at a standstill, and 46 rpm with no load.
  private static final double X_STALL_NM = 4.1;
  private static final double X_TOP_RPM = 46;
  private static final int X_DRIVE_MODE = 10;
  private static final int X_MODE = 11;
  private static final int X_TORQUE = 64;
  private static final int X_WATCHDOG = 98;
  private static final int X_PWM = 100;
  private static final int X_CURRENT = 102;
  private static final int X_VELOCITY = 104;
  private static final int X_PROFILE_VELOCITY = 112;
  private static final int X_POSITION = 116;
  private static final int X_MOVING = 122;
  private static final int X_MOVING_STATUS = 123;
  private static final int X_PRESENT_CURRENT = 126;
  private static final int X_PRESENT_VELOCITY = 128;

  @ParameterizedTest
  @ValueSource(doubles = {2, 90, 150})
  void aLimpArmSwingsWithAPendulumsPeriodAndKeepsItsEnergy(double amplitude) {
    Host host = new Host(Host.PRO);
    host.servo.setLoad(
        Load.BARE.withWeight(2, 0.3).hangingAt(-amplitude).withInertia(0.05).withDamping(0));
    double small = 2 * Math.PI * Math.sqrt((0.05 + 2 * 0.3 * 0.3) / (2 * G * 0.3));
    double period = small / arithmeticGeometricMean(Math.cos(Math.toRadians(amplitude / 2)));

    pass(host, 100.25 * period);
    assertThat(host.servo.shaftDegrees()).isCloseTo(-amplitude, within(amplitude / 200));
    pass(host, period / 4);
    assertThat(host.servo.shaftDegrees()).isCloseTo(-2 * amplitude, within(0.001));
    assertThat(host.read(PRO_PRESENT_CURRENT, 2)).isZero();
  }

  @Test
  void aLimpArmComesToHang() {
    Host host = new Host(Host.X + ":mass_kg=0.5:lever_m=0.1");
    pass(host, 30);
    assertThat(host.servo.get(Role.PRESENT_POSITION)).isEqualTo(1024);
    assertThat(host.servo.shaftRpm()).isZero();
  }

  @Test
  void dryFrictionHoldsUntilTheWeightExceedsIt() {
    Host host = new Host(Host.PRO + ":mass_kg=1:lever_m=1:friction_nm=9.81");
    pass(host, 60);
    assertThat(host.servo.shaftDegrees()).isZero();

    // It stops where friction has used up the height: friction x angle = weight x sin(angle).
    host.servo.setLoad(
        Load.BARE.withWeight(1, 1).withDamping(0).withFriction(G * 0.5 / (Math.PI / 6)));
    pass(host, 60);
    assertThat(host.servo.shaftDegrees()).isCloseTo(-30, within(0.01));
  }

  @Test
  void aCurrentSpinsAFlywheelUpToItsTerminalSpeed() {
    Host host = new Host(Host.PRO + ":inertia_kg_m2=4:damping_nm_s=2:friction_nm=1");
    host.set(PRO_MODE, 1, 0, PRO_CURRENT, 2, 50, PRO_TORQUE, 1, 1);
    double terminal = (50 * PRO_NM_PER_UNIT - 1) / 2;

    pass(host, 2);
    assertThat(host.servo.shaftRpm() * RPM).isCloseTo(terminal * (1 - 1 / Math.E), within(1e-5));
    assertThat(Math.toRadians(host.servo.shaftDegrees()))
        .isCloseTo(terminal * 2 / Math.E, within(1e-5));
    pass(host, 60);
    assertThat(host.read(PRO_PRESENT_VELOCITY, 4) * PRO_RPM_PER_UNIT * RPM)
        .isCloseTo(terminal, within(1e-3));
    assertThat(host.read(PRO_PRESENT_CURRENT, 2)).isEqualTo(50);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 102, 1193, 1, 0",
    "0, 102, 1193, 1, 2.05",
    "1, 104, 200, 1, 1",
    "16, 100, 531, 0.6, 1"
  })
  void theSupplyLimitsSpeedAlongTheMotorsLine(
      int mode, int goal, int value, double duty, double friction) {
    Host host = new Host(Host.X + ":damping_nm_s=0:friction_nm=" + friction);
    host.set(X_MODE, 1, mode, goal, goal == X_VELOCITY ? 4 : 2, value, X_TORQUE, 1, 1);
    pass(host, 2);
    assertThat(host.servo.shaftRpm())
        .isCloseTo(X_TOP_RPM * (duty - friction / X_STALL_NM), within(1e-6));
    assertThat(host.servo.get("present_pwm")).isEqualTo(Math.round(885 * duty));
  }

  @Test
  void aSpringInCurrentModeSagsUntilItCarriesTheWeight() {
    Host host = new Host(Host.PRO + ":mass_kg=5:lever_m=0.4");
    host.set(PRO_MODE, 1, 0, PRO_CURRENT, 2, 0, PRO_TORQUE, 1, 1);
    double sag = Math.toRadians(20);
    double stiffness = 5 * G * 0.4 * Math.cos(sag) / sag;
    for (int cycle = 0; cycle < 500; cycle++) {
      double angle = host.read(PRO_PRESENT_POSITION, 4) * 2 * Math.PI / 501_923;
      double speed = host.read(PRO_PRESENT_VELOCITY, 4) * PRO_RPM_PER_UNIT * RPM;
      host.set(PRO_CURRENT, 2, Math.round((-stiffness * angle - 10 * speed) / PRO_NM_PER_UNIT));
      host.pass(10);
    }
    assertThat(host.servo.shaftDegrees()).isCloseTo(-20, within(0.1));
  }

  @Test
  void aServoHoldsWhatItsCapCanAndSagsUnderMore() {
    Host host = new Host(Host.PRO + ":mass_kg=5:lever_m=0.4:damping_nm_s=20");
    host.set(PRO_TORQUE, 1, 1);
    pass(host, 5);
    assertThat(host.read(PRO_PRESENT_POSITION, 4)).isZero();
    assertThat(host.read(PRO_PRESENT_CURRENT, 2))
        .isEqualTo(Math.round(5 * G * 0.4 / PRO_NM_PER_UNIT));

    host.set(PRO_CURRENT, 2, 100);
    pass(host, 30);
    assertThat(Math.toRadians(host.servo.shaftDegrees()))
        .isCloseTo(-Math.acos(100 * PRO_NM_PER_UNIT / (5 * G * 0.4)), within(1e-5));
    assertThat(host.read(PRO_PRESENT_CURRENT, 2)).isEqualTo(100);

    // It comes back no faster than its speed cap, and not past its goal.
    host.set(PRO_VELOCITY, 4, 5000, PRO_CURRENT, 2, 0);
    for (int i = 0; i < 2000; i++) {
      host.pass(1);
      assertThat(host.servo.shaftRpm()).isLessThan(5001 * PRO_RPM_PER_UNIT);
      assertThat(host.servo.shaftPosition()).isLessThan(0.5);
    }
    assertThat(host.read(PRO_PRESENT_POSITION, 4)).isZero();
  }

  @Test
  void aServoThatIsStrongEnoughKeepsToItsProfileAndDrawsWhatThatTakes() {
    Host free = new Host(Host.PRO);
    Host loaded = new Host(Host.PRO + ":inertia_kg_m2=10:friction_nm=3:damping_nm_s=0");
    for (Host host : List.of(free, loaded)) {
      host.set(PRO_TORQUE, 1, 1, PRO_VELOCITY, 4, 5000, PRO_ACCELERATION, 4, 4);
      host.set(PRO_POSITION, 4, 200_000);
    }
    double acceleration = 4 * 115.556 * 2 * Math.PI / 3600;
    for (int ms = 1; ms <= 4500; ms++) {
      free.pass(1);
      loaded.pass(1);
      assertThat(loaded.servo.shaftPosition()).isCloseTo(free.servo.shaftPosition(), within(1.0));
      if (ms == 500 || ms == 2000 || ms == 3000) {
        double nm = 3 + 10 * acceleration * Integer.signum(2000 - ms);
        assertThat(loaded.read(PRO_PRESENT_CURRENT, 2)).isEqualTo(Math.round(nm / PRO_NM_PER_UNIT));
      }
    }
    assertThat(loaded.read(PRO_PRESENT_POSITION, 4)).isEqualTo(200_000);
    assertThat(loaded.read(PRO_PRESENT_CURRENT, 2)).isZero();
    assertThat(loaded.servo.shaftRpm()).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, -1})
  void aGripperStallsOnAnObjectAtItsCapAndClosesWhenThatGoes(int direction) {
    Host host = new Host(Host.X);
    host.set(X_DRIVE_MODE, 1, direction < 0 ? 1 : 0, X_MODE, 1, 5, X_POSITION, 4, 2048);
    host.set(X_TORQUE, 1, 1, X_CURRENT, 2, 150, X_PROFILE_VELOCITY, 4, 50, X_POSITION, 4, 3072);
    host.pass(100);
    host.servo.setLoad(Load.BARE.withMinStop(-30).withMaxStop(30));

    // The profile takes 1.3 s, and `moving` is 1 throughout it.
    host.pass(900);
    assertThat(host.read(X_MOVING, 1)).isEqualTo(1);
    assertThat(host.read(X_PRESENT_VELOCITY, 4)).isZero();
    host.pass(1000);
    assertThat(host.servo.shaftDegrees()).isCloseTo(30 * direction, within(1e-9));
    assertThat(host.read(X_PRESENT_CURRENT, 2)).isEqualTo(150);
    assertThat(host.read(X_MOVING, 1)).isZero();
    assertThat(host.read(X_MOVING_STATUS, 1) & 0x0F).as("a following error").isEqualTo(8);
    assertThat(host.servo.get("position_trajectory")).isEqualTo(3072);

    host.servo.removeLoad();
    assertThat(host.servo.shaftDegrees()).isCloseTo(30 * direction, within(1e-9));
    host.pass(1000);
    assertThat(host.servo.shaftDegrees()).isEqualTo(90 * direction);
  }

  @Test
  void aGoalThatReadsAsTheStopEndsThePush() {
    // The stop is at 2389.67 pulses.
    Host host = new Host(Host.X + ":max_deg=30.03");
    host.set(X_TORQUE, 1, 1, X_POSITION, 4, 3072);
    host.pass(1000);
    assertThat(host.read(X_PRESENT_CURRENT, 2)).isEqualTo(1193);
    host.set(X_POSITION, 4, host.servo.get(Role.PRESENT_POSITION));
    host.pass(10);
    assertThat(host.read(X_PRESENT_CURRENT, 2)).isZero();
  }

  @Test
  void aBlockedShaftStandsAndGoesOnWhenFreed() {
    Host host = new Host("1=XL430-W250");
    host.set(X_MODE, 1, 1, X_TORQUE, 1, 1, X_VELOCITY, 4, -100);
    host.pass(1000);
    host.servo.setBlocked(true);
    host.pass(1000);
    assertThat(host.servo.shaftDegrees()).isCloseTo(-22.9 * 6, within(1e-6));
    assertThat(host.servo.get("present_load")).isEqualTo(-1000);
    host.servo.setBlocked(false);
    host.pass(1000);
    assertThat(host.servo.shaftDegrees()).isCloseTo(-22.9 * 12, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aJointFallsFreelyWhileItHasNoTorque(boolean powerCut) {
    Host host = new Host(Host.PRO + ":mass_kg=5:lever_m=0.4:inertia_kg_m2=0.2:damping_nm_s=0");
    host.set(PRO_TORQUE, 1, 1);
    pass(host, 1);
    if (powerCut) {
      host.servo.powerOff();
    } else {
      host.set(PRO_TORQUE, 1, 0);
    }
    pass(host, 0.0203);
    assertThat(Math.toRadians(host.servo.shaftDegrees()))
        .isCloseTo(-5 * G * 0.4 / 1.0 * 0.0203 * 0.0203 / 2, withinPercentage(0.01));
  }

  @Test
  void aTrippedWatchdogHoldsAWheelAndDropsACurrent() {
    Host wheel = new Host(Host.X + ":mass_kg=0.5:lever_m=0.1");
    wheel.set(X_MODE, 1, 1, X_TORQUE, 1, 1, X_WATCHDOG, 1, 25, X_VELOCITY, 4, 10);
    pass(wheel, 30);
    assertThat(wheel.servo.shaftDegrees()).isCloseTo(2.29 * 6 * 0.5, within(0.02));

    Host current = new Host(Host.X + ":mass_kg=0.5:lever_m=0.1:max_deg=0");
    current.set(X_MODE, 1, 0, X_CURRENT, 2, 500, X_TORQUE, 1, 1, X_WATCHDOG, 1, 25);
    pass(current, 0.4);
    assertThat(current.servo.shaftDegrees()).isZero();
    pass(current, 30);
    assertThat(current.servo.shaftDegrees()).isCloseTo(-90, within(0.01));
  }

  @Test
  void aPwmOfZeroOnlyBrakesAFall() {
    Host host = new Host(Host.X + ":mass_kg=0.1:lever_m=0.1:damping_nm_s=0");
    host.set(X_MODE, 1, 16, X_PWM, 2, 0, X_TORQUE, 1, 1);
    host.pass(200);
    assertThat(host.servo.shaftRpm())
        .isCloseTo(-X_TOP_RPM * 0.1 * G * 0.1 / X_STALL_NM, withinPercentage(0.1));
  }

  @Test
  void nothingPassesAStop() {
    Host host = new Host(Host.X + ":max_deg=30");
    assertThatThrownBy(() -> host.servo.turnByHand(45))
        .hasMessageContaining("to 45.00 deg, beyond the stop at 30.00 deg");
    host.servo.turnByHand(30);
    assertThatThrownBy(() -> host.servo.setLoad(Load.BARE.withMaxStop(10)))
        .hasMessageContaining("move it back first");
    host.servo.setBlocked(true);
    assertThatThrownBy(() -> host.servo.turnByHand(-5)).hasMessageContaining("blocked");
    assertThat(host.servo.load()).contains(Load.BARE.withMaxStop(30));
    assertThat(host.servo.shaftDegrees()).isCloseTo(30, within(0.05));
  }

  @Test
  void theMotionIsTheSameHoweverOftenAnyoneLooks() {
    Random random = new Random(1);
    List<Double> ends = new ArrayList<>();
    for (int longestLook : new int[] {100_000, 7_000_000, Integer.MAX_VALUE}) {
      Host host = new Host(Host.PRO + ":mass_kg=5:lever_m=0.4:friction_nm=0.3:min_deg=-120");
      host.set(PRO_CURRENT, 2, 100, PRO_POSITION, 4, 50_000, PRO_TORQUE, 1, 1);
      for (long left = 1_234_567_890; left > 0; ) {
        long gap = Math.min(left, 1 + random.nextInt(longestLook));
        host.clock.advance(Duration.ofNanos(gap));
        host.servo.poke("led_red", random.nextInt(255));
        left -= gap;
      }
      assertThat(host.servo.shaftRpm()).isNotZero();
      ends.add(host.servo.shaftPosition());
    }
    assertThat(ends).containsOnly(ends.get(0));
  }

  @Test
  void aGapOfYearsLeavesEachShaftWhereItShouldBe() {
    double years = 1e8;
    Host pendulum = new Host(Host.X + ":mass_kg=1:lever_m=0.2:damping_nm_s=0");
    pass(pendulum, years);
    double highest = -180;
    for (int ms = 0; ms < 2000; ms++) {
      pendulum.pass(1);
      highest = Math.max(highest, pendulum.servo.shaftDegrees());
    }
    assertThat(highest).isCloseTo(0, within(0.01));

    Host wheel = new Host(Host.X + ":friction_nm=1");
    wheel.set(X_MODE, 1, 1, X_TORQUE, 1, 1, X_VELOCITY, 4, 100);
    pass(wheel, years);
    assertThat(wheel.servo.shaftDegrees()).isCloseTo(22.9 * 6 * years, withinPercentage(1e-6));

    // One unit of speed takes over four hours for half a turn.
    Host crawl = new Host(Host.PRO + ":mass_kg=1:lever_m=0.2:max_deg=100");
    crawl.set(PRO_TORQUE, 1, 1, PRO_VELOCITY, 4, 1, PRO_POSITION, 4, 250_000);
    pass(crawl, 3600);
    assertThat(crawl.servo.shaftDegrees()).isCloseTo(PRO_RPM_PER_UNIT * 6 * 3600, within(1e-3));
    pass(crawl, years);
    assertThat(crawl.servo.shaftDegrees()).isCloseTo(100, within(1e-9));
  }

  @Test
  void everyModelStaysWithinItsStopsAndItsCurrentUnderAnyLoadAndReachesItsGoal() {
    Random random = new Random(13);
    for (Model model : Host.CATALOG.models()) {
      Host host = new Host("1=" + model.name());
      SimServo servo = host.servo;
      List<Mode> modes = model.modes().keySet().stream().sorted().toList();
      for (int round = 0; round < 30; round++) {
        servo.setLoad(
            Load.BARE
                .withInertia(Math.pow(10, random.nextDouble(-6, 4)))
                .withDamping(random.nextBoolean() ? 0 : Math.pow(10, random.nextDouble(-4, 4)))
                .withFriction(random.nextBoolean() ? 0 : Math.pow(10, random.nextDouble(-4, 2)))
                .withWeight(Math.pow(10, random.nextDouble(-3, 3)), random.nextDouble())
                .withMinStop(-100)
                .withMaxStop(100));
        servo.poke(Role.TORQUE_ENABLE, 0);
        servo.poke(Role.OPERATING_MODE, model.modes().get(modes.get(round % modes.size())));
        servo.poke(Role.TORQUE_ENABLE, random.nextInt(4) == 0 ? 0 : 1);
        servo.poke(Role.GOAL_VELOCITY, random.nextInt(-100, 100));
        servo.poke(Role.GOAL_POSITION, goalAt(model, random.nextDouble(-170, 170)));
        for (int look = 0; look < 10; look++) {
          host.clock.advance(Duration.ofNanos(random.nextInt(40_000_000)));
          assertThat(servo.shaftDegrees()).as("%s", model.name()).isBetween(-100.001, 100.001);
          assertThat(servo.shaftRpm()).isBetween(-20_000.0, 20_000.0);
          if (servo.has(Role.CURRENT_LIMIT)) {
            assertThat(Math.abs(servo.get(Role.PRESENT_CURRENT)))
                .isLessThanOrEqualTo(model.register(Role.CURRENT_LIMIT).get().max().value());
          }
        }
      }
      servo.setLoad(Load.BARE.withWeight(0.05, 0.1).withFriction(0.01).withMinStop(-100));
      servo.poke(Role.OPERATING_MODE, 3);
      servo.powerCycle();
      servo.poke(Role.GOAL_POSITION, goalAt(model, 20));
      servo.poke(Role.TORQUE_ENABLE, 1);
      pass(host, 5);
      assertThat(servo.get(Role.PRESENT_POSITION)).as(model.name()).isEqualTo(goalAt(model, 20));
      assertThat(servo.shaftRpm()).as(model.name()).isZero();
    }
  }

  private static long goalAt(Model model, double degrees) {
    return model.centerPosition() + Math.round(degrees * model.pulsesPerRev() / 360);
  }

  private static void pass(Host host, double seconds) {
    host.clock.advance(Duration.ofNanos(Math.round(seconds * 1e9)));
  }

  /** Of 1 and {@code b}. A wide swing's period is a small one's over this mean. */
  private static double arithmeticGeometricMean(double b) {
    double a = 1;
    for (int i = 0; i < 10; i++) {
      double mean = (a + b) / 2;
      b = Math.sqrt(a * b);
      a = mean;
    }
    return a;
  }
}
