package dev.tendon.motion.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Values;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** The operations on a fake robot, in a time that the test steps. */
abstract class OperationsFixture {
  final FakeRobot robot = new FakeRobot();
  final List<Double> fractions = new ArrayList<>();
  @TempDir Path home;
  MotionOperations operations;

  @BeforeEach
  void start() {
    operations = new MotionOperations(home, () -> robot.nowMs * 1_000_000);
    operations.use(robot.robot());
  }

  /** Takes JSON with single quotes. */
  CompletableFuture<?> call(String name, String json) {
    Operation operation =
        operations.all().stream().filter(o -> o.name().equals(name)).findFirst().orElseThrow();
    try {
      Object result =
          operation.run(
              Values.object(Json.parse(json.replace('\'', '"')), "the request"),
              (fraction, message) -> fractions.add(fraction));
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
      operations.motions.look();
      operations.takes.look();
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
