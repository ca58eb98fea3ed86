package dev.tendon.motion.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Safety;
import dev.tendon.async.Futures;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Values;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** The operations on a fake robot, in a time that the test steps. */
abstract class OperationsFixture {
  final FakeRobot robot = new FakeRobot();
  final List<Double> fractions = new ArrayList<>();

  /** Completed with a reason when the caller goes. */
  final CompletableFuture<String> callerGone = new CompletableFuture<>();

  Executor disk = Runnable::run;
  Executor workers = Runnable::run;
  final List<Operation> planned = new ArrayList<>();
  @TempDir Path home;
  MotionOperations operations;

  /** Starts afresh on the same home, as after a crash. */
  @BeforeEach
  void start() {
    operations =
        new MotionOperations(
            home,
            () -> robot.nowMs * 1_000_000,
            write -> disk.execute(write),
            work -> workers.execute(work));
    operations.useRobot(robot.robot());
    operations.useSafety(FakeRobot.stub(Safety.class, Map.of("state", none -> robot.latch)));
  }

  /** Takes JSON with single quotes. */
  CompletableFuture<?> call(String name, String json) {
    Operation operation =
        Stream.concat(operations.all().stream(), planned.stream())
            .filter(o -> o.name().equals(name))
            .findFirst()
            .orElseThrow();
    try {
      Object result =
          operation.run(
              Values.object(Json.parse(json.replace('\'', '"')), "the request"),
              new Progress() {
                @Override
                public void report(double fraction, String message) {
                  fractions.add(fraction);
                }

                @Override
                public void onCancel(Consumer<String> action) {
                  var unused = callerGone.thenAccept(action);
                }
              });
      return result instanceof CompletableFuture<?> later
          ? later
          : CompletableFuture.completedFuture(result);
    } catch (TendonException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** Lets time pass, with {@code eachCycle} setting the joints. */
  void pass(double seconds, Runnable eachCycle) {
    for (long i = 0; i < Math.round(seconds / 0.02); i++) {
      eachCycle.run();
      robot.cycle();
      operations.motions.poll();
      operations.recorders.poll();
    }
  }

  static String data(CompletableFuture<?> answer) {
    return Json.text(Futures.await(answer, Duration.ZERO)).replace('"', '\'');
  }

  static String refused(ErrorCode code, CompletableFuture<?> answer) {
    assertThat(answer).isDone();
    TendonException failure = assertThrows(TendonException.class, () -> data(answer));
    assertThat(failure.code()).as(failure.getMessage()).isEqualTo(code);
    return failure.getMessage();
  }
}
