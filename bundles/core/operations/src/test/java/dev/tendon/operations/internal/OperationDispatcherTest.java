package dev.tendon.operations.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Safety;
import dev.tendon.async.Futures;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OperationDispatcherTest {
  private final OperationDispatcher dispatcher = new OperationDispatcher();
  private final Latch latch = new Latch();
  private final CompletableFuture<Object> gate = new CompletableFuture<>();
  private final List<String> ran = new CopyOnWriteArrayList<>();

  @BeforeEach
  void offer() {
    dispatcher.setSafety(latch);
    dispatcher.addOperation(plugin("hold", Operation.Lane.ORDERED, () -> gate));
    dispatcher.addOperation(plugin("long", Operation.Lane.LONG, gate::join));
    dispatcher.addOperation(plugin("probe", Operation.Lane.ORDERED, () -> latch.stopped));
  }

  @AfterEach
  void close() {
    gate.complete("done");
    dispatcher.close();
  }

  @Test
  void orderedCallsWaitForEachOtherButNotForLongOnes() {
    CompletableFuture<Object> slow = call("long");
    assertThat(result(call("probe"))).isEqualTo(false);
    assertThat(slow).isNotDone();
    CompletableFuture<Object> held = hold();
    CompletableFuture<Object> behind = call("probe");
    assertThat(call("heartbeat")).isCompleted();
    assertThat(behind).isNotDone();
    gate.complete("done");
    assertThat(List.of(result(slow), result(held), result(behind)))
        .containsExactly("done", "done", false);
  }

  @Test
  void the257thWaitingCallIsBusyAtOnceAndStopStillPasses() {
    var unused = hold();
    List<CompletableFuture<Object>> waiting =
        Stream.generate(() -> call("probe")).limit(256).toList();
    CompletableFuture<Object> extra = call("probe");
    assertThat(extra).isDone();
    assertThat(failure(extra)).startsWith("busy: 256 requests are waiting");
    assertThat(call("stop")).isDone();
    assertThat(latch.stopped).isTrue();
    assertThat(waiting).noneMatch(CompletableFuture::isDone);
    dispatcher.close();
    assertThat(waiting).allSatisfy(call -> assertThat(failure(call)).startsWith("cancelled"));
    assertThat(failure(call("probe"))).startsWith("cancelled");
  }

  @Test
  void aShutdownLetsNoWaitingCallStart() {
    CompletableFuture<Object> held = hold();
    List<CompletableFuture<Object>> waiting =
        Stream.generate(() -> call("probe")).limit(100).toList();
    CompletableFuture<Boolean> answeredWhenTheLaneCameFree =
        held.handle((result, failure) -> waiting.stream().allMatch(CompletableFuture::isDone));
    dispatcher.close();
    assertThat(answeredWhenTheLaneCameFree).isCompletedWithValue(true);
    assertThat(ran).doesNotContain("probe");
  }

  @Test
  void callsThatAStopOvertookMeetTheLatchAndCannotClearIt() {
    var unused = hold();
    CompletableFuture<Object> earlyClear = call("clear_stop");
    CompletableFuture<Object> early = call("probe");
    CompletableFuture<Object> earlyLong = call("long");
    unused = call("stop");
    unused = call("clear_stop");
    CompletableFuture<Object> late = call("probe");
    gate.complete("done");
    assertThat(failure(earlyClear)).startsWith("stopped");
    assertThat(result(early)).isEqualTo(true);
    assertThat(failure(earlyLong)).startsWith("stopped");
    assertThat(result(late)).isEqualTo(false);
  }

  @Test
  void aClearStopWithNothingAheadOfItActsBeforeTheCallReturns() {
    CompletableFuture<Object> running = call("long");
    result(call("probe"));
    for (int round = 0; round < 50; round++) {
      var unused = call("stop");
      assertThat(result(call("probe"))).isEqualTo(true);
      assertThat(call("clear_stop")).isCompleted();
      assertThat(latch.stopped).isFalse();
    }
    assertThat(running).isNotDone();
  }

  @Test
  void aCallMadeUnderTheLatchMeetsItThoughAClearStopFollows() {
    var unused = call("stop");
    unused = hold();
    CompletableFuture<Object> early = call("probe");
    CompletableFuture<Object> clear = call("clear_stop");
    assertThat(clear).isNotDone();
    gate.complete("done");
    assertThat(result(early)).isEqualTo(true);
    result(clear);
    assertThat(latch.stopped).isFalse();
  }

  @Test
  void anOvertakenCallIsRefusedIfTheLatchWasClearedAnotherWay() {
    var unused = hold();
    CompletableFuture<Object> early = call("probe");
    latch.stop("missed heartbeat").join();
    latch.clearStop();
    gate.complete("done");
    assertThat(failure(early)).startsWith("stopped");
    assertThat(ran).containsExactly("hold");
  }

  @Test
  void stopTakesAnyArgumentsAndIsKeptForALatchThatIsAway() {
    dispatcher.unsetSafety(latch);
    assertThat(
            failure(
                dispatcher.call("stop", Map.of("nonsense", 1, "reason", List.of()), (f, m) -> {})))
        .startsWith("busy");
    dispatcher.setSafety(latch);
    assertThat(latch.stopped).isTrue();
  }

  @Test
  void aBadPluginHarmsNothing() {
    dispatcher.addOperation(plugin("stop", Operation.Lane.URGENT, () -> "displaced"));
    dispatcher.addOperation(plugin("Bad/Name", Operation.Lane.URGENT, () -> null));
    dispatcher.addOperation(plugin("odd", Operation.Lane.ORDERED, () -> List.of(new Object())));
    dispatcher.addOperation(
        plugin(
            "throws",
            Operation.Lane.ORDERED,
            () -> {
              throw new NoSuchMethodError("gone");
            }));
    assertThat(failure(call("throws"))).startsWith("internal_error").contains("gone");
    assertThat(failure(call("odd"))).startsWith("internal_error");
    assertThat(failure(call("stop"))).startsWith("busy: the stop is latched");
    assertThat(ran).doesNotContain("stop");
    assertThat(dispatcher.summaries()).doesNotContainKey("Bad/Name");
  }

  @Test
  void aCallThatHangsTimesOutAndFreesTheQueue() {
    try (OperationDispatcher impatient = new OperationDispatcher(Duration.ofMillis(50))) {
      impatient.addOperation(plugin("hang", Operation.Lane.ORDERED, () -> gate));
      assertThat(failure(impatient.call("hang", Map.of(), (f, m) -> {}))).startsWith("timeout");
      assertThat(failure(impatient.call("hang", Map.of(), (f, m) -> {}))).startsWith("timeout");
    }
  }

  @Test
  void theCallsOfAWithdrawnPluginAreAnswered() {
    Operation plugin = plugin("leaving", Operation.Lane.LONG, () -> gate);
    dispatcher.addOperation(plugin);
    CompletableFuture<Object> call = call("leaving");
    dispatcher.removeOperation(plugin);
    assertThat(failure(call)).startsWith("cancelled");
    assertThat(failure(call("leaving"))).startsWith("unknown_operation");
  }

  @Test
  void slipsGetASuggestionAndAnAbsentRobotIsBusy() {
    assertThat(failure(call("rebot")))
        .isEqualTo("unknown_operation: unknown operation 'rebot'; did you mean 'reboot'?");
    assertThat(failure(dispatcher.call("scan", Map.of("baud", 1), (f, m) -> {})))
        .startsWith("bad_request")
        .contains("'bauds'");
    assertThat(failure(call("scan"))).startsWith("busy: dev.tendon.devices");
  }

  private CompletableFuture<Object> hold() {
    CompletableFuture<Object> held = call("hold");
    await().pollInterval(Duration.ofMillis(5)).until(() -> ran.contains("hold"));
    return held;
  }

  private CompletableFuture<Object> call(String name) {
    return dispatcher.call(name, Map.of(), (fraction, message) -> {});
  }

  private static Object result(CompletableFuture<Object> call) {
    return Futures.await(call, Duration.ofSeconds(20));
  }

  private static String failure(CompletableFuture<Object> call) {
    return (String)
        result(
            call.handle(
                (ok, thrown) ->
                    thrown instanceof TendonException e
                        ? e.code().key() + ": " + e.getMessage()
                        : "no refusal: " + thrown));
  }

  private Operation plugin(String name, Operation.Lane lane, Supplier<Object> work) {
    return new Operation() {
      @Override
      public String name() {
        return name;
      }

      @Override
      public String summary() {
        return "a plugin";
      }

      @Override
      public Lane lane() {
        return lane;
      }

      @Override
      public Object run(Map<String, Object> arguments, Progress progress) {
        ran.add(name);
        return work.get();
      }
    };
  }

  private final class Latch implements Safety {
    volatile boolean stopped;

    @Override
    public State state() {
      return new State(stopped, false, null);
    }

    @Override
    public CompletableFuture<Void> stop(String reason) {
      stopped = true;
      return dispatcher.stop(reason);
    }

    @Override
    public void clearStop() {
      stopped = false;
    }

    @Override
    public void heartbeat() {}
  }
}
