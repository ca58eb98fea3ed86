package dev.tendon.devices.internal;

import static dev.tendon.devices.internal.TestNode.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.JointCommand;
import dev.tendon.api.control.Joints;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.model.Mode;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.devices.internal.safety.Owner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Controllers, owners, and plugins that misbehave. */
class ControllerTest extends VirtualFixture {
  private interface Law {
    double goal(Joint joint, double dt, double inForce);
  }

  private record OneJoint(String name, Quantity quantity, Law law) implements Controller {
    @Override
    public List<Claim> claims() {
      return List.of(new Claim("main-1", quantity));
    }

    @Override
    public void update(List<Joint> joints, double dt, double[] goals) {
      goals[0] = law.goal(joints.get(0), dt, goals[0]);
    }
  }

  private Controller run(Quantity quantity, Law law) {
    node.set(1, "{'mode':'" + quantity.name().toLowerCase(Locale.ROOT) + "','torque':true}");
    Controller controller = new OneJoint("test", quantity, law);
    node.node.controllers().add(controller);
    node.node.controllers().start("test");
    return controller;
  }

  private Controllers.Status status() {
    return node.node.controllers().list().get(0);
  }

  @Test
  void aControllerWorksInSiUnitsOfTheJoint() {
    prepare("1=" + H54).joints.add(joint("main-1", true, 10, -NONE, NONE, NONE));
    node.start();
    run(Quantity.VELOCITY, (joint, dt, inForce) -> 2 * (Math.PI / 4 - joint.position()));
    pass(0.1);
    assertThat(node.servo(1).state().orElseThrow().owner()).isEqualTo("test");
    assertThat(status()).isEqualTo(new Controllers.Status("test", true, List.of("main-1"), null));
    pass(5);
    assertThat(sim(1).shaftDegrees()).isCloseTo(-35, within(0.05));
  }

  private record TwoWheels(String name, List<Claim> claims) implements Controller {
    @Override
    public void update(List<Joint> joints, double dt, double[] goals) {
      Arrays.fill(goals, 2);
    }
  }

  @Test
  void aWheelKeepsToItsLimitsWhileItsControllerWaitsForAnother() {
    prepare("1-2=" + H54).joints.add(joint("main-1", false, 0, -60, 60, NONE));
    node.start().set(1, "{'mode':'velocity','torque':true}");
    node.set(2, "{'mode':'velocity','torque':true}");
    node.node
        .controllers()
        .add(
            new TwoWheels(
                "test",
                List.of(
                    new Controller.Claim("main-1", Quantity.VELOCITY),
                    new Controller.Claim("main-2", Quantity.VELOCITY))));
    node.node.controllers().start("test");
    pass(0.3);
    sim(2).setSilent(true);
    pass(1);
    assertThat(sim(1).shaftDegrees()).isBetween(55.0, 62.0);
  }

  @Test
  void aGoalThatIsAheadOfASlowJointComesBackWithinNewLimitsAtOnce() {
    startOne(H54);
    node.set(1, "{'acceleration_raw':1}");
    run(Quantity.POSITION, (joint, dt, inForce) -> 3);
    pass(1);
    assertThat(sim(1).shaftDegrees()).isLessThan(20);
    limit(-90, 30, NONE);
    node.awaitCycles(2);
    assertThat(node.servo(1).state().orElseThrow().goal().value()).isCloseTo(30, within(0.01));
  }

  @Test
  void aControllerThatGrowsSlowerByDegreesIsCutOffToo() {
    startOne(H54);
    long[] micros = {0};
    run(
        Quantity.VELOCITY,
        (joint, dt, inForce) -> {
          time.freeze(Duration.ofNanos(1000 * (micros[0] += 20)));
          return 1;
        });
    pass(10);
    assertThat(status().reason()).contains("took longer than a cycle");
    assertThat(micros[0]).isBetween(5000L, 6000L);
    assertStands(1);
  }

  @Test
  void aGoalLeavesBeforeTheNextReading() {
    startOne(H54);
    List<Double> seen = new ArrayList<>();
    run(
        Quantity.POSITION,
        (joint, dt, inForce) -> {
          seen.add((double) node.bus.journal().values(1, "goal_position").size());
          return inForce + 0.2 * dt;
        });
    pass(1);
    assertThat(seen).hasSizeGreaterThan(190).doesNotHaveDuplicates();
    assertThat(sim(1).shaftDegrees()).isCloseTo(Math.toDegrees(0.2), within(0.2));
  }

  @ParameterizedTest
  @CsvSource({"POSITION,3", "VELOCITY,3", "CURRENT,1"})
  void goalsSaturateAtTheLimitsAndThatIsTold(Quantity quantity, double goal) {
    startOne(H54);
    limit(-30, 30, 5);
    Watch watch = watch(1);
    run(quantity, (joint, dt, inForce) -> goal);
    pass(4);
    assertThat(watch.highestDeg).isCloseTo(30, within(0.2));
    assertThat(watch.fastestRpm).isLessThanOrEqualTo(5.01);
    assertThat(node.eventsOf("controller_saturated")).hasSize(1);
    assertThat(status().running()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "exception,IllegalStateException",
    "error,StackOverflowError",
    "nan,finite",
    "overrun,longer than a cycle"
  })
  void aControllerThatFailsLosesItsJointAndTheBusGoesOn(String fault, String reason) {
    startOne(H54);
    AtomicBoolean failing = new AtomicBoolean();
    run(
        Quantity.VELOCITY,
        (joint, dt, inForce) -> {
          switch (failing.get() ? fault : "") {
            case "exception" -> throw new IllegalStateException();
            case "error" -> throw new StackOverflowError();
            case "nan" -> {
              return Double.NaN;
            }
            case "overrun" -> time.freeze(Duration.ofMillis(8));
            default -> {}
          }
          return 1;
        });
    pass(0.5);
    failing.set(true);
    pass(0.1);
    assertStands(1);
    assertThat(status().reason()).contains(reason);
    assertThat(node.eventsOf("bus_disconnected")).isEmpty();
    node.set(1, "{'velocity_rpm':1}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"stop_controller", "withdrawn", "stop", "broker", "zero"})
  void aControllerThatIsEndedLeavesItsWheelStandingAndStaysEnded(String how) {
    startOne(H54);
    Controller controller = run(Quantity.CURRENT, (joint, dt, inForce) -> 0.5);
    pass(0.5);
    assertThat(sim(1).get("goal_torque")).isEqualTo(31);
    switch (how) {
      case "stop_controller" -> await(node.node.controllers().stop("test"));
      case "withdrawn" -> node.node.controllers().remove(controller);
      case "stop" -> node.stopNow();
      case "broker" -> await(node.robot().stopWheels("the broker is lost"));
      default -> node.set(1, "{'current_a':0}");
    }
    node.clearStop();
    assertStands(1);
    assertThat(node.eventsOf("controller_stopped")).hasSize(1);
  }

  @Test
  void aControllerReplacesTheTimeoutOfTheGoalThatItGoesOnFrom() {
    startOne(H54);
    node.set(1, "{'mode':'velocity','torque':true,'velocity_rpm':5,'timeout_ms':200}");
    run(Quantity.VELOCITY, (joint, dt, inForce) -> inForce);
    pass(1);
    assertThat(sim(1).shaftRpm()).isCloseTo(5, within(0.01));
  }

  @Test
  void aControllersJointIsBusyOnEveryPath() {
    startOne(H54);
    run(Quantity.POSITION, (joint, dt, inForce) -> inForce);
    pass(0.1);
    assertThat(node.refused(ErrorCode.BUSY, 1, "{'position_deg':5}")).contains("stop_controller");
    node.refused(ErrorCode.BUSY, () -> node.write(1, "goal_position", 5));
    node.refused(ErrorCode.BUSY, () -> follow(0, 5, 1, "main-1"));
    node.node
        .controllers()
        .add(new OneJoint("other", Quantity.POSITION, (joint, dt, inForce) -> 1));
    node.refused(ErrorCode.BUSY, () -> node.node.controllers().start("other"));
  }

  @Test
  void noControllerStartsByItselfOrWhereItMayNot() {
    startOne(H54);
    node.node.controllers().add(new OneJoint("test", Quantity.VELOCITY, (joint, dt, inForce) -> 1));
    Runnable start = () -> node.node.controllers().start("test");
    node.refused(ErrorCode.WRONG_MODE, start);
    node.set(1, "{'mode':'velocity'}");
    node.refused(ErrorCode.TORQUE_OFF, start);
    node.set(1, "{'torque':true}");
    node.stopNow();
    node.refused(ErrorCode.STOPPED, start);
    assertThat(node.refused(ErrorCode.BAD_REQUEST, () -> node.node.controllers().start("tset")))
        .contains("test");
    node.clearStop();
    assertStands(1);
  }

  @Test
  void anOwnersEndStopsItsWheelsAndMotionsAndNothingElse() {
    prepare("1-4=" + H54).start();
    Owner plugin = new Owner("plugin");
    Joints joints = node.node.jointsFor(plugin);
    JointCommand on = JointCommand.create().torque(true);
    await(
        joints.command(
            Map.of(
                "main-1",
                on.mode(Mode.CURRENT).current(0.5),
                "main-2",
                on.position(Math.PI / 2).maxVelocity(Math.PI / 3),
                "main-3",
                on)));
    Following move = node.node.robotFor(plugin).follow(new Line(List.of("main-3"), 0, 90, 5));
    node.set(4, "{'mode':'velocity','torque':true,'velocity_rpm':5}");
    pass(0.5);
    assertThat(joints.named("main-2").velocity()).isCloseTo(Math.PI / 3, within(0.001));
    assertThat(joints.named("main-1").current()).isCloseTo(0.5, within(0.01));

    plugin.end(ErrorCode.CANCELLED, "its bundle has stopped");

    assertThat(failureOf(move.done()).code()).isEqualTo(ErrorCode.CANCELLED);
    assertStands(1);
    assertStands(3);
    assertThat(sim(2).shaftDegrees()).isCloseTo(90, within(0.01));
    assertThat(sim(4).shaftRpm()).isPositive();
    assertThat(node.servo(1).lastStop().orElseThrow().message()).contains("its bundle has stopped");
    node.refused(
        ErrorCode.CANCELLED,
        () -> await(joints.command(Map.of("main-1", JointCommand.create().current(0.5)))));
  }

  @Test
  void aCourseOrTapThatThrowsAnErrorIsCutOff() {
    startOne(H54);
    node.set(1, "{'torque':true}");
    AtomicBoolean failing = new AtomicBoolean();
    Following move =
        node.robot()
            .follow(
                new Course() {
                  @Override
                  public List<String> servos() {
                    return List.of("main-1");
                  }

                  @Override
                  public double durationSeconds() {
                    return 9;
                  }

                  @Override
                  public double positionDeg(int joint, double seconds) {
                    if (failing.get()) {
                      throw new NoClassDefFoundError("gone");
                    }
                    return 10 * seconds;
                  }
                });
    pass(1);
    failing.set(true);
    var unused =
        node.main()
            .tap(
                (sent, bytes, offset, length) -> {
                  throw new AssertionError("tap");
                });
    assertThat(failureOf(move.done()).code()).isEqualTo(ErrorCode.INTERNAL_ERROR);
    assertStands(1);
    assertThat(node.eventsOf("tap_failed")).hasSize(1);
    assertThat(node.eventsOf("bus_disconnected")).isEmpty();
  }

  @Test
  void aBusKeepsTheProtocolThatItNamesAndLeaksNoPortToOneThatThrows() {
    startOne(H54);
    node.node.add(
        "broken",
        (link, baud) -> {
          throw new NoClassDefFoundError("gone");
        });
    node.node.remove(node.protocol, false);
    pass(1);
    assertThat(node.main().status().reason()).contains("protocol 2");

    node.buses.set(0, new BusSettings("main", "serial", "port", TestNode.BAUD, 0, 200, "broken"));
    node.applySettings();
    node.node.add("2", node.protocol);
    pass(2);
    assertThat(node.main().status().reason()).contains("NoClassDefFoundError");
    assertThat(node.bus.openLinks()).isZero();

    node.buses.set(0, new BusSettings("main", "serial", "port", TestNode.BAUD, 0, 200));
    node.applySettings();
    node.awaitOnline(1);
  }
}
