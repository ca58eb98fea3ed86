package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The follower is ID 1, and the leader ID 2. An H54-200 may go at 33 rpm. */
class FollowTest extends ControllersFixture {
  private static final String SERVOS = "1=" + H54 + ",2=" + XM;
  private static final double GENTLE_RPM = 7.5;

  private static String file(String armKeys, String handKeys, String keys) {
    return """
        servos:
          arm: {id: 1%s}
          hand: {id: 2%s}
        controllers:
          teleop: {type: follow, joints: {arm: hand}%s}
        """
        .formatted(armKeys, handKeys, keys);
  }

  private void follow(String armKeys, String handKeys, String keys) {
    start(SERVOS, file(armKeys, handKeys, keys));
    run();
  }

  private void run() {
    node.set("arm", "{'torque':true}");
    controllers().start("teleop");
    pass(0.05);
  }

  /** Turns a limp shaft evenly, as a hand does. */
  private void guide(SimServo servo, double degrees, double seconds) {
    double from = servo.shaftDegrees();
    long start = time.nanos();
    for (double part = 0; part < 1; ) {
      pass(0.002);
      part = Math.min(1, (time.nanos() - start) / 1e9 / seconds);
      servo.turnByHand(from + degrees * part - servo.shaftDegrees());
    }
  }

  /** Judged over half seconds, as a servo with no ramp takes each small step at full speed. */
  private double fastestRpm(double seconds) {
    double fastest = 0;
    for (int i = 0; i < seconds * 2; i++) {
      double before = sim(1).shaftDegrees();
      pass(0.5);
      fastest = Math.max(fastest, Math.abs(sim(1).shaftDegrees() - before) / 3);
    }
    return fastest;
  }

  private long cyclesWithoutAGoal() {
    return node.main().status().counters().get("cycles")
        - node.bus.journal().values(1, "goal_position").size();
  }

  private void assertGoesGentlyTo(double degrees) {
    assertThat(fastestRpm(5)).isLessThan(1.05 * GENTLE_RPM);
    assertThat(sim(1).shaftDegrees()).isCloseTo(degrees, within(0.1));
    assertThat(output("teleop", "joints_approaching")).isZero();
  }

  @ParameterizedTest
  @CsvSource({"'',7.5", "', approach_rpm: 4',4"})
  void itApproachesGentlyAndThenPassesOnEveryReading(String keys, double rpm) {
    start(SERVOS, file("", "", keys));
    sim(2).turnByHand(90);
    run();
    assertThat(output("teleop", "joints_approaching")).isOne();
    assertThat(fastestRpm(0.5)).isLessThan(0.7 * rpm);
    Watch watch = watch(1);
    assertThat(fastestRpm(5)).isCloseTo(rpm, within(0.05 * rpm));
    assertThat(watch.highestDeg).isCloseTo(90, within(0.01));

    long missed = cyclesWithoutAGoal();
    guide(sim(2), -120, 1);
    assertThat(cyclesWithoutAGoal()).isCloseTo(missed, within(2L));
    // Two cycles at 120 degrees a second.
    assertThat(sim(1).shaftDegrees() - sim(2).shaftDegrees()).isBetween(0.0, 1.3);
    assertThat(node.eventsOf("controller_saturated")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {70, -70})
  void itMeetsALeaderThatMovesFasterThanItsApproach(double degreesASecond) {
    start(SERVOS, file("", "", ""));
    sim(2).turnByHand(25);
    run();
    guide(sim(2), 2 * degreesASecond, 2);
    assertThat(output("teleop", "joints_approaching")).isZero();
    assertThat(sim(1).shaftDegrees()).isCloseTo(sim(2).shaftDegrees(), within(1.0));
  }

  @ParameterizedTest
  @CsvSource({
    "'',                 '',                 ', scale: -0.5, offset_deg: 10', -35",
    "', gear_ratio: 2',  ', gear_ratio: 3',  '',                              60",
    "', reverse: true',  ', offset_deg: -30', '',                             -60",
    "', mm_per_rev: 80', '',                 ', scale: 0.2, offset_mm: 2',    90",
    "'',                 ', mm_per_rev: 40', ', scale: 3',                    30",
    "', mm_per_rev: 80', ', mm_per_rev: 40', '',                              45"
  })
  void scaleAndOffsetAreInTheJointsUnits(String arm, String hand, String keys, double shaft) {
    start(SERVOS, file(arm, hand, keys));
    sim(2).turnByHand(90);
    run();
    pass(4);
    assertThat(sim(1).shaftDegrees()).isCloseTo(shaft, within(0.01));
  }

  @Test
  void groupsArePairedInOrderAndAJointsOwnKeysWin() {
    start(
        "1-5=" + XM,
        """
        groups: {arm: [main-1, main-2], hand: [main-5, main-4]}
        controllers:
          teleop:
            type: follow
            scale: 2
            offset_deg: 45
            joints:
              arm: hand
              main-3: {leader: main-5, scale: -1}
        """);
    for (int id = 1; id <= 3; id++) {
      node.set(id, "{'torque':true}");
    }
    sim(4).turnByHand(-45);
    sim(5).turnByHand(22.5);
    controllers().start("teleop");
    pass(4);
    assertThat(new double[] {sim(1).shaftDegrees(), sim(2).shaftDegrees(), sim(3).shaftDegrees()})
        .containsExactly(new double[] {90, -45, 22.5}, within(0.1));
  }

  @Test
  void itSaturatesAtItsLimitsAndFollowsChangesOfThemGently() {
    follow(", max_deg: 40", "", "");
    Watch watch = watch(1);
    guide(sim(2), 120, 2);
    assertThat(watch.highestDeg).isCloseTo(40, within(0.01));
    assertThat(output("teleop", "joints_at_limit")).isOne();
    assertThat(node.eventsOf("controller_saturated")).hasSize(1);
    for (int limit : new int[] {100, 97, 20}) {
      save(file(", max_deg: " + limit, "", ""));
      assertGoesGentlyTo(limit);
    }
    guide(sim(2), -120, 2);
    assertThat(sim(1).shaftDegrees()).isCloseTo(0, within(1.0));
    assertThat(output("teleop", "joints_at_limit")).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"silent leader", "silent follower", "pause", "push"})
  void aGapInTheReadingsIsClosedGently(String gap) {
    follow("", "", "");
    SimServo quiet = sim(gap.endsWith("follower") ? 1 : 2);
    quiet.setSilent(gap.startsWith("silent"));
    pass(0.2);
    sim(2).turnByHand(gap.equals("push") ? 170 : 70);
    if (gap.equals("pause")) {
      time.freeze(Duration.ofMillis(700));
    }
    quiet.setSilent(false);
    assertGoesGentlyTo(sim(2).shaftDegrees());
  }

  @Test
  void aDrivenLeaderOnASlowBusIsKeptUpWithUntilThatBusGoes() {
    buses += ", far: {tcp: 'gateway:1', baud: 57600, rate: 15}";
    String file =
        "servos: {arm: {bus: main, id: 1}}\ncontrollers: {teleop: {type: follow, joints: {arm: far-1}}}";
    start("1=" + H54, file);
    SimBus far = SimBus.inVirtualTime(time.clock);
    far.add(TestNode.CATALOG, "1=" + H54);
    node.node.add(far.transport("tcp"));
    node.awaitOnline(2);
    run();
    node.set("far-1", "{'torque':true,'position_deg':170,'max_velocity_rpm':20}");
    for (int i = 0; i < 150; i++) {
      pass(0.01);
      assertThat(far.servo(1).shaftDegrees() - sim(1).shaftDegrees()).isBetween(-0.01, 12.0);
      assertThat(output("teleop", "joints_approaching")).isZero();
    }
    node.robot().bus("far").release();
    assertEnds("teleop", "the leader far-1 is offline");
  }

  @ParameterizedTest
  @CsvSource({
    "offline,  is offline",
    "restart,  jumped by a whole turn",
    "rename,   'its name, zero'",
    "offset,   'its name, zero'",
    "drift,    is not ready",
    "new ID,   the leader hand"
  })
  void aLeaderThatCannotBeBelievedEndsItAndTheFollowerStays(String fault, String reason) {
    start(SERVOS, file("", "", ", scale: 0.1"));
    node.set("hand", "{'mode':'extended_position'}");
    sim(2).turnByHand(450);
    run();
    pass(3);
    Watch watch = watch(1);
    SimServo hand = sim(2);
    switch (fault) {
      case "offline" -> sim(2).setSilent(true);
      case "restart" -> sim(2).powerCycle();
      case "rename" -> save(file("", "", ", scale: 0.1").replace("hand: {id: 2", "hand: {id: 3"));
      case "offset" -> save(file("", ", offset_deg: 20", ", scale: 0.1"));
      case "drift" -> save(file("", ", registers: {temperature_limit: 61}", ", scale: 0.1"));
      default -> node.robot().servo("hand").setId(9, true);
    }
    assertEnds("teleop", reason);
    hand.setSilent(false);
    hand.turnByHand(30);
    pass(3);
    assertThat(watch.lowestDeg).isCloseTo(45, within(0.01));
    assertThat(watch.highestDeg).isCloseTo(45, within(0.01));
    assertThat(sim(1).get("torque_enable")).isOne();
  }

  @Test
  void itDoesNotStartWithoutALeaderToBelieve() {
    start(SERVOS, file("", ", registers: {temperature_limit: 61}", ""));
    Runnable start = () -> controllers().start("teleop");
    assertThat(node.refused(ErrorCode.TORQUE_OFF, start)).contains("send torque true");
    node.set("arm", "{'torque':true}");
    pass(2);
    assertThat(node.refused(ErrorCode.NOT_READY, start))
        .contains("the leader hand", "temperature_limit");
    sim(2).setSilent(true);
    pass(1);
    assertThat(node.refused(ErrorCode.OFFLINE, start)).contains("the leader hand is offline");
  }

  @Test
  void twoControllersMayLeadEachOtherOnlyInTurn() {
    start(SERVOS, file("", "", "") + "  back: {type: follow, joints: {hand: arm}}");
    node.set("hand", "{'torque':true}");
    run();
    assertThat(node.refused(ErrorCode.BUSY, () -> controllers().start("back")))
        .contains("'hand' would follow itself, by way of arm", "end teleop");
    await(controllers().stop("teleop"));
    controllers().start("back");
    assertThat(status("back").running()).isTrue();
  }

  @Test
  void itMakesNoGarbageOnTheBus() {
    startCountingGarbage(SERVOS, file("", ", min_deg: -170, max_deg: 170, mode: position", ""));
    run();
    for (int round = 0; round < 2; round++) {
      busGarbage = 0;
      sim(2).turnByHand(-40);
      guide(sim(2), 60, 7);
    }
    assertThat(busGarbage).isZero();
    assertThat(sim(1).shaftDegrees()).isCloseTo(40, within(0.5));
  }
}
