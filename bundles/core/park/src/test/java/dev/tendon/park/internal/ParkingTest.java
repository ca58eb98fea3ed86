package dev.tendon.park.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.Operations;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.model.Model;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import dev.tendon.settings.SettingsLoader;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** The order of the steps, and every way not to get there. {@code ParkIT} judges by the shafts. */
class ParkingTest {
  private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);
  private static final Settings SETTINGS =
      SettingsLoader.parse(
          """
          buses: {main: {serial: /dev/unused}}
          servos:
            a: {bus: main, id: 1, min_deg: -90, max_deg: 90}
            twin: {bus: main, id: 2, shadows: a}
          poses: {rest: {a: 0}}
          safety: {on_exit: park, park_pose: rest}
          """,
          Path.of("unused"),
          Map.of());

  private final List<String> steps = new ArrayList<>();
  private Safety.State latch = new Safety.State(false, false, null);
  private Consumer<CompletableFuture<Object>> onTheWay = move -> move.complete(null);
  private CompletableFuture<Void> wheels = DONE;
  private CompletableFuture<Void> torqueOff = DONE;
  private boolean hurried;
  private long nanos;

  private static <T> T standIn(Class<T> type, InvocationHandler answers) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, answers));
  }

  private static Servo servo(JointSettings joint) {
    Map<String, Object> answers =
        Map.of(
            "name",
            joint.name(),
            "joint",
            joint,
            "state",
            Optional.empty(),
            "model",
            Optional.of(standIn(Model.class, (self, method, given) -> null)));
    return standIn(Servo.class, (self, method, given) -> answers.get(method.getName()));
  }

  private <T> T note(String step, T answer) {
    steps.add(step);
    return answer;
  }

  private Robot robot() {
    return standIn(
        Robot.class,
        (self, method, given) ->
            switch (method.getName()) {
              case "stopWheels" -> note("wheels", wheels);
              case "command" -> note(given[0].toString(), torqueOff);
              default -> SETTINGS.joints().stream().map(ParkingTest::servo).toList();
            });
  }

  private CompletableFuture<?> call(Object operation, Progress progress) {
    if (!operation.equals("move")) {
      return note(operation.toString(), DONE);
    }
    CompletableFuture<Object> move = note("move", new CompletableFuture<>());
    progress.onCancel(
        why -> {
          if (move.completeExceptionally(new TendonException(ErrorCode.CANCELLED, why))) {
            steps.add("hold");
          }
        });
    onTheWay.accept(move);
    return move;
  }

  private Event park() {
    return new Parking(
            robot(),
            standIn(Safety.class, (self, method, given) -> latch),
            standIn(
                Operations.class,
                (self, method, given) ->
                    method.getReturnType().cast(call(given[0], (Progress) given[2]))),
            standIn(
                Controllers.class,
                (self, method, given) ->
                    given == null
                        ? List.of(
                            new Controllers.Status("base", true, List.of("w"), null),
                            new Controllers.Status("idle", false, List.of(), null))
                        : note("stop " + given[0], DONE)),
            () -> hurried,
            () -> nanos)
        .run("rest");
  }

  private void assertHolds(String why, String lastStep) {
    Event outcome = park();
    assertThat(outcome.type()).isEqualTo("park_failed");
    assertThat(outcome.message()).contains("'rest'", why);
    assertThat(steps).contains("wheels").endsWith(lastStep);
  }

  @Test
  void allStopsBeforeTheMoveAndTorqueGoesOffAfterIt() {
    assertThat(park().type()).isEqualTo("park_finished");
    assertThat(steps)
        .containsExactly("stop base", "wheels", "cancel", "move", "{a={torque=false}}");
  }

  @Test
  void underALatchedStopNothingMoves() {
    latch = new Safety.State(true, false, "door open", 1);
    assertHolds("the node is stopped (door open)", "cancel");
  }

  @Test
  void aStopThatComesWithTheArrivalKeepsTorqueOnThoughItIsCleared() {
    onTheWay =
        move -> {
          latch = new Safety.State(false, false, null, 1);
          move.complete(null);
        };
    assertHolds("a stop came", "move");
  }

  @Test
  void aMoveThatFailsIsNamed() {
    onTheWay =
        move -> move.completeExceptionally(new TendonException(ErrorCode.TIMEOUT, "a is blocked"));
    assertHolds("a is blocked", "move");
  }

  @Test
  void aSecondSignalEndsTheMove() {
    onTheWay = move -> hurried = true;
    assertHolds("second signal", "hold");
  }

  @Test
  void aMoveThatOutlastsTheTimeIsEnded() {
    onTheWay = move -> nanos = 18_100_000_000L;
    assertHolds("after 18 s", "hold");
  }

  @Test
  void nothingMovesWhileAWheelMayStillTurn() {
    wheels = CompletableFuture.failedFuture(new TendonException(ErrorCode.OFFLINE, "w is silent"));
    assertHolds("w is silent", "cancel");
  }

  @Test
  void torqueThatDoesNotGoOffIsNoSuccess() {
    torqueOff =
        CompletableFuture.failedFuture(new TendonException(ErrorCode.OFFLINE, "a is silent"));
    assertHolds("not every servo has switched its torque off: a is silent", "{a={torque=false}}");
  }

  @Test
  void aPoseOutsideTheLimitsIsReportedOnceEachTimeItBecomesSo() {
    ParkPoseCheck check = new ParkPoseCheck();
    List<Event> events = new ArrayList<>();
    for (double position : List.of(90.0, 95.0, 95.0, 0.0, 95.0)) {
      check.run(SETTINGS, name -> Map.of("a", position), robot(), events::add);
    }

    assertThat(events)
        .hasSize(2)
        .allSatisfy(
            event -> assertThat(event.message()).contains("a at 95 deg is outside its limits"));
  }
}
