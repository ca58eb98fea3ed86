package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Wheels of 0.1 m radius, 0.4 m apart. The right one is mounted as a mirror image. */
class DiffDriveTest extends ControllersFixture {
  private static final double M_S_PER_RPM = 0.1 * Math.PI / 30;

  private static String file(String wheelKeys, String keys) {
    return """
        servos:
          left: {id: 1%s}
          right: {id: 2, reverse: true%s}
        controllers:
          base: {type: diff_drive, left: left, right: right, wheel_radius_m: 0.1, track_m: 0.4%s}
        """
        .formatted(wheelKeys, wheelKeys, keys);
  }

  private void startBase(String wheelKeys, String keys) {
    start("1-2=" + H54, file(wheelKeys, keys));
    run("left", "right");
  }

  private void run(String... wheels) {
    for (String wheel : wheels) {
      node.set(wheel, "{'mode':'velocity','torque':true}");
    }
    controllers().start("base");
  }

  private void drive(double linear, double angular, double seconds) {
    long end = time.nanos() + (long) (seconds * 1e9);
    while (time.nanos() < end) {
      await(send("base", "{'linear_m_s':" + linear + ",'angular_rad_s':" + angular + "}"));
      time.sleep(Math.max(0, Math.min(50_000_000, end - time.nanos())));
    }
  }

  private double leftSpeed() {
    return sim(1).shaftRpm() * M_S_PER_RPM;
  }

  private double rightSpeed() {
    return -sim(2).shaftRpm() * M_S_PER_RPM;
  }

  @ParameterizedTest
  @CsvSource({"'',1,200", "', gear_ratio: 1.5',1.5,200", "'',1,5"})
  void anArcEndsOnItsCircleAtAnyBusRate(String gear, double ratio, int rate) {
    buses = buses.replace("200", "" + rate);
    startBase(gear, ", timeout_ms: 1000");
    drive(0.1, 0.5, 9);
    assertThat(leftSpeed() / ratio).isCloseTo(0, within(1e-4));
    assertThat(rightSpeed() / ratio).isCloseTo(0.2, within(1e-4));
    assertThat(output("base", "linear_m_s")).isCloseTo(0.1, within(1e-4));
    assertThat(output("base", "angular_rad_s")).isCloseTo(0.5, within(1e-3));
    drive(0, 0, 1);
    double heading = Math.toRadians(-sim(2).shaftDegrees()) / ratio * 0.1 / 0.4;
    assertThat(heading).isCloseTo(4.5, within(0.15));
    assertThat(output("base", "heading_rad")).isCloseTo(heading, within(1e-5));
    assertThat(output("base", "x_m")).isCloseTo(0.2 * Math.sin(heading), within(1e-5));
    assertThat(output("base", "y_m")).isCloseTo(0.2 * (1 - Math.cos(heading)), within(1e-5));
    assertThat(node.eventsOf("controller_saturated")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "'',                           0.3, 0,   0.1, 0.1,   0.1",
    "', acceleration_m_s2: 0.1',   0.3, 0,   1,   0.1,   0.1",
    "', acceleration_m_s2: 0.1',   0,   1,   1,   -0.1,  0.1",
    "', acceleration_rad_s2: 0.2', 0.2, 0.5, 1,   0.04,  0.12"
  })
  void itSpeedsUpWithinItsLimitsOnTheCurve(
      String keys, double linear, double angular, double seconds, double left, double right) {
    startBase("", keys);
    drive(linear, angular, seconds);
    assertThat(leftSpeed()).isCloseTo(left, within(0.011));
    assertThat(rightSpeed()).isCloseTo(right, within(0.011));
    assertThat(leftSpeed() / rightSpeed()).isCloseTo(left / right, within(0.01));
  }

  @ParameterizedTest
  @CsvSource({
    "', max_velocity_rpm: 10', '',                         1,     0.10472",
    "', max_velocity_rpm: 10', '',                         1e300, 0.10472",
    "'',                       ', max_linear_m_s: 0.1',    1,     0.15",
    "'',                       ', max_angular_rad_s: 0.1', 1,     0.06"
  })
  void aLimitSlowsBothWheelsAndKeepsTheCurve(
      String wheels, String keys, double linear, double right) {
    startBase(wheels, keys);
    drive(linear, 2.5 * linear, 1);
    assertThat(rightSpeed()).isCloseTo(right, within(1e-4));
    assertThat(leftSpeed()).isCloseTo(right / 3, within(1e-4));
    assertThat(node.eventsOf("controller_saturated")).hasSize(1);
  }

  @Test
  void aWheelAtItsAngleLimitHaltsTheOtherToo() {
    start("1-2=" + H54, file("", "").replace("id: 1", "id: 1, min_deg: -90, max_deg: 90"));
    run("left", "right");
    drive(0.1, 0, 3);
    assertThat(sim(1).shaftDegrees()).isBetween(90.0, 91.0);
    assertThat(output("base", "heading_rad")).isCloseTo(0, within(0.005));
    drive(-0.1, 0, 0.5);
    assertThat(rightSpeed()).isCloseTo(-0.1, within(1e-4));
  }

  @ParameterizedTest
  @CsvSource({"'',0.5", "', timeout_ms: 2000',2"})
  void itHaltsWithoutInputAndGoesOnAtTheNext(String keys, double timeout) {
    startBase("", keys);
    await(send("base", "{'linear_m_s':0.1}"));
    pass(timeout - 0.02);
    assertThat(leftSpeed()).isCloseTo(0.1, within(1e-4));
    pass(0.14);
    assertStands(1);
    assertStands(2);
    drive(0.1, 0, 0.2);
    assertThat(leftSpeed()).isCloseTo(0.1, within(1e-4));
  }

  @Test
  void aPauseOfTheNodeCountsTowardsTheTimeoutAndTheOdometry() {
    startBase("", "");
    drive(0.1, 0, 0.3);
    time.freeze(Duration.ofMillis(800));
    pass(0.13);
    assertStands(1);
    assertThat(output("base", "x_m"))
        .isGreaterThan(0.1)
        .isCloseTo(Math.toRadians(sim(1).shaftDegrees()) * 0.1, within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, -1})
  void odometryCountsFromItsStartAndThroughTheCountersEnd(int direction) {
    start("1-2=" + H54, file("", ""));
    node.set("left", "{'mode':'velocity'}");
    sim(1).poke("present_position", direction * (Integer.MAX_VALUE - 100_000L));
    double from = sim(1).shaftDegrees();
    run("left", "right");
    drive(direction * 0.2, 0, 2);
    drive(0, 0, 0.5);
    assertThat(Long.signum(sim(1).get("present_position"))).isEqualTo(-direction);
    assertThat(output("base", "x_m"))
        .isCloseTo(direction * 0.4, within(0.005))
        .isCloseTo(Math.toRadians(sim(1).shaftDegrees() - from) * 0.1, within(1e-5));
    assertThat(output("base", "heading_rad")).isCloseTo(0, within(1e-4));

    await(controllers().stop("base"));
    controllers().start("base");
    pass(0.1);
    assertThat(output("base", "x_m")).isZero();
  }

  @Test
  void aWheelThatRestartsEndsTheRunBeforeItsLostTurnsReachTheOdometry() {
    startBase("", "");
    drive(0.3, 0, 3);
    sim(1).powerCycle();
    for (int ms = 0; status("base").running() && ms < 2000; ms++) {
      assertThat(output("base", "heading_rad")).isCloseTo(0, within(0.2));
      pass(0.001);
    }
    assertThat(status("base").running()).isFalse();
    assertStands(2);
  }

  @Test
  void aSideMayBeAGroupOrAList() {
    start(
        "1-4=" + H54,
        """
        groups: {port: [main-1, main-2]}
        controllers:
          base: {type: diff_drive, left: port, right: [main-3, main-4], wheel_radius_m: 0.1, track_m: 0.4}
        """);
    run("main-1", "main-2", "main-3", "main-4");
    drive(0.2, 0.5, 1);
    for (int id = 1; id <= 4; id++) {
      assertThat(sim(id).shaftRpm() * M_S_PER_RPM).isCloseTo(id <= 2 ? 0.1 : 0.3, within(1e-4));
    }
    assertThat(output("base", "linear_m_s")).isCloseTo(0.2, within(1e-4));
    assertThat(output("base", "angular_rad_s")).isCloseTo(0.5, within(1e-3));
  }

  @Test
  void aStartSwitchesNothingAndBrakesWheelsThatTurn() {
    start("1-2=" + H54, file("", ""));
    Runnable start = () -> controllers().start("base");
    assertThat(node.refused(ErrorCode.WRONG_MODE, start)).contains("send mode velocity");
    node.set("left", "{'mode':'velocity','torque':true,'velocity_rpm':20}");
    node.set("right", "{'mode':'velocity'}");
    pass(1);
    assertThat(node.refused(ErrorCode.TORQUE_OFF, start)).contains("right", "send torque true");
    node.set("right", "{'torque':true}");
    start.run();
    pass(0.05);
    assertThat(leftSpeed()).isBetween(0.08, 0.19);
    pass(0.2);
    assertStands(1);
    assertThat(sim(2).shaftDegrees()).isZero();
  }

  @Test
  void itMakesNoGarbageOnTheBus() {
    startCountingGarbage("1-2=" + H54, file("", ""));
    run("left", "right");
    for (int round = 0; round < 2; round++) {
      busGarbage = 0;
      drive(1, 0.5, 6);
      pass(1);
    }
    assertThat(busGarbage).isZero();
    assertThat(output("base", "heading_rad")).isGreaterThan(1);
  }
}
