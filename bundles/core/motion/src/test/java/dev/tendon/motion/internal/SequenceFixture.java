package dev.tendon.motion.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.motion.JointPath;
import dev.tendon.async.Futures;
import dev.tendon.formats.json.Json;
import dev.tendon.motion.internal.request.OfferedPlanner;
import dev.tendon.simulator.SimServo;
import dev.tendon.text.Values;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * The operations on simulated servos: the arm's a and b, a gripper of 36 mm a turn, and a wheel.
 */
final class SequenceFixture implements AutoCloseable {
  static final String YAML =
      """
      servos:
        a: {bus: main, id: 1, min_deg: -90, max_deg: 90}
        b: {bus: main, id: 2}
        gripper: {bus: main, id: 3, mm_per_rev: 36}
        wheel: {bus: main, id: 4}
      groups: {arm: [a, b]}
      """;

  final SimulatedRobot node;
  final MotionOperations operations;
  final List<String> reports = new CopyOnWriteArrayList<>();
  final CompletableFuture<String> callerGone = new CompletableFuture<>();

  /** Added to the clock, to stand for a pause of the node. */
  final AtomicLong lostNanos = new AtomicLong();

  /** Moves a by {@code by_deg} from where it will be, along a path of three points. */
  final OfferedPlanner nudge =
      new OfferedPlanner(
          new PlannerTest.Plugin(
              "nudge",
              List.of("by_deg"),
              (arguments, start) -> {
                double from = start.applyAsDouble("a");
                double by = Values.number(arguments.get("by_deg"), "by_deg");
                return new JointPath(
                    List.of("a"),
                    List.of(List.of(from), List.of(from + by / 2), List.of(from + by)),
                    0);
              }));

  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final ExecutorService workers = Executors.newCachedThreadPool();

  SequenceFixture(Path home) {
    node = new SimulatedRobot(home, "1-4=XM430-W350", YAML);
    operations =
        new MotionOperations(
            home, () -> System.nanoTime() + lostNanos.get(), Runnable::run, workers);
    operations.useRobot(node.robot);
    operations.useSafety(node);
    operations.usePoses(
        name ->
            switch (name) {
              case "rest" -> Map.of("a", 0.0, "b", 0.0);
              case "far" -> Map.of("a", 100.0);
              default -> throw new TendonException(ErrorCode.BAD_REQUEST, "no pose " + name);
            });
    operations.add(nudge);
    var unused =
        timer.scheduleWithFixedDelay(operations.motions::poll, 0, 20, TimeUnit.MILLISECONDS);
    set("a", "{'torque': true}");
    set("b", "{'torque': true}");
    set("gripper", "{'mode': 'current_based_position', 'torque': true}");
    set("wheel", "{'mode': 'velocity', 'torque': true}");
  }

  private static Map<String, Object> parse(String json) {
    return Values.object(Json.parse(json.replace('\'', '"')), "the request");
  }

  void set(String servo, String command) {
    Futures.await(node.robot.command(Map.of(servo, parse(command))), SimulatedRobot.PATIENCE);
  }

  SimServo shaft(String servo) {
    return node.bus.servo(node.robot.servo(servo).joint().id());
  }

  /** Takes the steps as JSON with single quotes, and any further arguments after them. */
  CompletableFuture<?> run(String steps, String... more) {
    return call(
        "sequence",
        "{'steps': ["
            + steps
            + "]"
            + String.join("", List.of(more).stream().map(each -> ", " + each).toList())
            + "}");
  }

  CompletableFuture<?> call(String name, String json) {
    Operation operation =
        operations.all().stream().filter(o -> o.name().equals(name)).findFirst().orElseThrow();
    Progress progress =
        new Progress() {
          @Override
          public void report(double fraction, String message) {
            reports.add(message);
          }

          @Override
          public void onCancel(Consumer<String> action) {
            var unused = callerGone.thenAccept(action);
          }
        };
    try {
      return (CompletableFuture<?>) operation.run(parse(json), progress);
    } catch (TendonException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  void awaitStep(int step) {
    SimulatedRobot.until(
        () -> reports.stream().anyMatch(report -> report.startsWith("step " + step + " ")));
  }

  static String data(CompletableFuture<?> answer) {
    return Json.text(Futures.await(answer, SimulatedRobot.PATIENCE)).replace('"', '\'');
  }

  static String failure(ErrorCode code, CompletableFuture<?> answer) {
    TendonException failure = assertThrows(TendonException.class, () -> data(answer));
    assertThat(failure.code()).as(failure.getMessage()).isEqualTo(code);
    return failure.getMessage();
  }

  @Override
  public void close() {
    operations.close(SimulatedRobot.PATIENCE);
    timer.shutdownNow();
    workers.shutdownNow();
    node.close();
  }
}
