package dev.tendon.operations.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.async.Futures;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleEvent;

@SuppressWarnings("FutureReturnValueIgnored") // The plugins hand their futures over as objects.
class OperationDispatcherTest {
  private final TendonException ended = new TendonException(ErrorCode.CANCELLED, "it has ended");

  private final OperationDispatcher dispatcher = new OperationDispatcher();
  private final Latch latch = new Latch();
  private final CompletableFuture<Object> gate = new CompletableFuture<>();
  private final List<String> ran = new CopyOnWriteArrayList<>();

  private final CompletableFuture<String> told = new CompletableFuture<>();
  private Operation listener;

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
                dispatcher.call(
                    "stop", Map.of("nonsense", 1, "reason", List.of()), (f, m) -> {}, null)))
        .startsWith("busy");
    dispatcher.setSafety(latch);
    assertThat(latch.stopped).isTrue();
  }

  @Test
  void aStopWhileTheLatchIsAwayOvertakesTheCallsThatWait() {
    var unused = hold();
    CompletableFuture<Object> early = call("probe");
    dispatcher.unsetSafety(latch);
    CompletableFuture<Object> earlyClear = call("clear_stop");
    unused = call("stop");
    CompletableFuture<Object> late = call("operations");
    gate.complete("done");
    assertThat(failure(early)).startsWith("stopped");
    assertThat(failure(earlyClear)).startsWith("stopped");
    assertThat(result(late)).isInstanceOf(List.class);
  }

  @Test
  void aSwapOfTheLatchAloneOvertakesNoCall() {
    var unused = call("stop");
    unused = hold();
    dispatcher.unsetSafety(latch);
    CompletableFuture<Object> clear = call("clear_stop");
    dispatcher.setSafety(latch);
    gate.complete("done");
    result(clear);
    assertThat(latch.stopped).isFalse();
  }

  @Test
  void anUnconfirmedStopKeepsItsCodeAndNamesAndSaysOnceToCutThePower() {
    dispatcher.setRobot(stub(Robot.class, arguments -> null));
    latch.warning = "the disk is full";
    for (String cause : List.of("wheel is silent", "wheel is silent; cut the power")) {
      latch.confirmed =
          CompletableFuture.failedFuture(
              new TendonException(
                  ErrorCode.OFFLINE, cause, Map.of("unconfirmed", List.of("wheel"))));
      CompletableFuture<Object> stop = call("stop");
      assertThat(failure(stop))
          .startsWith("offline: ")
          .contains("wheel is silent", "the disk is full")
          .containsOnlyOnce("cut the power");
      assertThat(assertThrows(TendonException.class, () -> result(stop)).data())
          .hasValue(Map.of("unconfirmed", List.of("wheel"), "warning", "the disk is full"));
    }
  }

  @Test
  void aStopOrAClearThatIsNotSavedSucceedsWithAWarning() {
    dispatcher.setRobot(stub(Robot.class, arguments -> null));
    assertThat(result(call("stop"))).isNull();
    latch.warning = "the disk is full";
    assertThat(result(call("stop"))).isEqualTo(Map.of("warning", "the disk is full"));
    assertThat(result(call("clear_stop"))).isEqualTo(Map.of("warning", "the disk is full"));
  }

  @Test
  void whenACallerGoesItsWaitingCallsNeverStartAndItsRunningOnesAnswerOnceEnded() {
    CompletableFuture<String> gone = new CompletableFuture<>();
    Progress caller = caller(gone);
    CompletableFuture<Object> running = listening(Operation.Lane.ORDERED, caller, null);
    CompletableFuture<Object> waiting = dispatcher.call("probe", Map.of(), caller, null);
    gone.complete("the broker is lost");

    assertThat(failure(waiting)).isEqualTo("cancelled: probe never started: the broker is lost");
    assertThat(told).isCompletedWithValue("the broker is lost");
    assertThat(running).isNotDone();
    gate.completeExceptionally(ended);
    assertThat(failure(running)).isEqualTo("cancelled: it has ended");
    result(call("operations"));
    assertThat(ran).isEmpty();
  }

  @Test
  void aStopRunsThoughItsCallerHasGone() {
    var unused =
        dispatcher.call("stop", Map.of(), caller(CompletableFuture.completedFuture("lost")), null);
    assertThat(latch.stopped).isTrue();
  }

  @Test
  void aCallerThatCompletesItsFutureCancelsTheWorkWhichKeepsItsTurn() {
    CompletableFuture<Object> running = listening(Operation.Lane.ORDERED, (f, m) -> {}, null);
    running.complete("never mind");
    assertThat(told).isDone();
    CompletableFuture<Object> clear = call("clear_stop");
    assertThat(clear).isNotDone();
    gate.completeExceptionally(ended);
    result(clear);
  }

  @Test
  void theCallsOfABundleThatStopsAreCancelled() {
    Bundle plugin = stub(Bundle.class, arguments -> "org.example.plugin");
    Bundle other = stub(Bundle.class, arguments -> "org.example.other");
    var unused = listening(Operation.Lane.LONG, (f, m) -> {}, plugin);
    dispatcher.cancelCallsOfStoppingBundle(new BundleEvent(BundleEvent.STOPPING, other));
    assertThat(told).isNotDone();
    dispatcher.cancelCallsOfStoppingBundle(new BundleEvent(BundleEvent.STOPPING, plugin));
    assertThat(told.join()).contains("org.example.plugin");
  }

  @Test
  void aShutdownLetsWorkEndAndGiveItsOwnAnswer() {
    CompletableFuture<Object> running = listening(Operation.Lane.LONG, (f, m) -> {}, null);
    var unused = told.thenRun(() -> gate.completeExceptionally(ended));
    dispatcher.close();
    assertThat(failure(running)).isEqualTo("cancelled: it has ended");
  }

  @Test
  void withdrawnWorkThatIsToldButDoesNotEndMayStillBeRunning() {
    CompletableFuture<Object> running = listening(Operation.Lane.LONG, (f, m) -> {}, null);
    dispatcher.removeOperation(listener);
    assertThat(told.join()).contains("withdrawn");
    assertThat(failure(running)).startsWith("cancelled").contains("may still be running");
  }

  @Test
  void aStartThatAStopOvertookNeverReachesTheController() {
    List<Object> started = new CopyOnWriteArrayList<>();
    dispatcher.setControllers(stub(Controllers.class, arguments -> started.add(arguments[0])));
    var unused = hold();
    CompletableFuture<Object> early = start("early");
    unused = call("stop");
    CompletableFuture<Object> underTheLatch = start("latched");
    // As a plugin may, past the queue.
    latch.clearStop();
    CompletableFuture<Object> late = start("late");
    gate.complete("done");
    assertThat(failure(early)).startsWith("stopped");
    assertThat(failure(underTheLatch)).startsWith("stopped");
    result(late);
    assertThat(started).containsExactly("late");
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
      assertThat(failure(impatient.call("hang", Map.of(), (f, m) -> {}, null)))
          .startsWith("timeout");
      assertThat(failure(impatient.call("hang", Map.of(), (f, m) -> {}, null)))
          .startsWith("timeout");
    }
  }

  @Test
  void theCallsOfAWithdrawnPluginAreAnswered() {
    Operation plugin = plugin("leaving", Operation.Lane.LONG, () -> gate);
    dispatcher.addOperation(plugin);
    CompletableFuture<Object> call = call("leaving");
    await().pollInterval(Duration.ofMillis(5)).until(() -> ran.contains("leaving"));
    dispatcher.removeOperation(plugin);
    assertThat(failure(call)).startsWith("cancelled").contains("may still be running");
    assertThat(failure(call("leaving"))).startsWith("unknown_operation");
  }

  @Test
  void typosGetASuggestionAndAnAbsentRobotIsBusy() {
    assertThat(failure(call("rebot")))
        .isEqualTo("unknown_operation: unknown operation 'rebot'; did you mean 'reboot'?");
    assertThat(failure(dispatcher.call("scan", Map.of("baud", 1), (f, m) -> {}, null)))
        .startsWith("bad_request")
        .contains("'bauds'");
    assertThat(failure(call("scan"))).startsWith("busy: dev.tendon.devices");
  }

  /** Starts work that notes its cancellation in {@code told}, and ends with the gate. */
  private CompletableFuture<Object> listening(Operation.Lane lane, Progress caller, Bundle bundle) {
    CompletableFuture<Void> begun = new CompletableFuture<>();
    listener =
        new Plugin(
            "listen",
            "a plugin",
            lane,
            progress -> {
              progress.onCancel(told::complete);
              begun.complete(null);
              return gate;
            });
    dispatcher.addOperation(listener);
    CompletableFuture<Object> call = dispatcher.call("listen", Map.of(), caller, bundle);
    Futures.await(begun, Duration.ofSeconds(20));
    return call;
  }

  private static Progress caller(CompletableFuture<String> gone) {
    return new Progress() {
      @Override
      public void report(double fraction, String message) {}

      @Override
      public void onCancel(Consumer<String> action) {
        var unused = gone.thenAccept(action);
      }
    };
  }

  private CompletableFuture<Object> start(String controller) {
    return dispatcher.call("start_controller", Map.of("name", controller), (f, m) -> {}, null);
  }

  /** A service whose methods all give one answer. */
  private static <T> T stub(Class<T> type, Function<Object[], Object> answer) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) ->
                method.getName().equals("equals")
                    ? self == arguments[0]
                    : answer.apply(arguments)));
  }

  private CompletableFuture<Object> hold() {
    CompletableFuture<Object> held = call("hold");
    await().pollInterval(Duration.ofMillis(5)).until(() -> ran.contains("hold"));
    return held;
  }

  private CompletableFuture<Object> call(String name) {
    return dispatcher.call(name, Map.of(), (fraction, message) -> {}, null);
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
    return new Plugin(
        name,
        "a plugin",
        lane,
        progress -> {
          ran.add(name);
          return work.get();
        });
  }

  private record Plugin(String name, String summary, Lane lane, Function<Progress, Object> work)
      implements Operation {
    @Override
    public Object run(Map<String, Object> arguments, Progress progress) {
      return work.apply(progress);
    }
  }

  private static final class Latch implements Safety {
    final AtomicLong stops = new AtomicLong();
    volatile boolean stopped;
    volatile String warning;
    volatile CompletableFuture<Void> confirmed = CompletableFuture.completedFuture(null);

    @Override
    public State state() {
      return new State(stopped, false, null, stops.get());
    }

    @Override
    public CompletableFuture<Void> stop(String reason) {
      stopped = true;
      stops.incrementAndGet();
      return confirmed;
    }

    @Override
    public CompletableFuture<Optional<String>> saveWarning() {
      return CompletableFuture.completedFuture(Optional.ofNullable(warning));
    }

    @Override
    public void clearStop() {
      stopped = false;
    }

    @Override
    public void heartbeat() {}
  }
}
