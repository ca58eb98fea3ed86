package dev.tendon.safety.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.robot.Safety;
import dev.tendon.async.Futures;
import dev.tendon.files.AtomicFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StopLatchTest {
  private static final LatchFile.Replacer FULL =
      (file, content) -> {
        throw new IOException("No space left on device");
      };

  @TempDir Path home;
  private final AtomicLong now = new AtomicLong();
  private final Map<String, String> process = new ConcurrentHashMap<>();
  private final List<Event> events = new CopyOnWriteArrayList<>();
  private final List<String> told = new CopyOnWriteArrayList<>();
  private volatile LatchFile.Replacer disk = AtomicFiles::write;
  private Duration diskPatience = Duration.ofMinutes(1);
  private Duration stopPatience = Duration.ofMinutes(1);
  private StopLatch latch;

  @AfterEach
  void close() {
    latch.close();
  }

  @Test
  void latchesBeforeTellingAndAnswersOnceConfirmedAndSaved() {
    start(0);
    CompletableFuture<Void> confirmed = new CompletableFuture<>();
    latch.addStoppable(
        reason -> {
          told.add(latch.state().stopped() + " " + latch.state().stops() + " " + saved());
          return confirmed;
        });
    CompletableFuture<Void> stop = latch.stop("asked");
    assertThat(told).containsExactly("asked", "true 1 null");
    assertThat(stop).isNotDone();
    confirmed.complete(null);
    stop.join();
    assertThat(file()).hasContent("{\"version\":1,\"stopped\":true,\"reason\":\"asked\"}");
  }

  @Test
  void holdsAcrossRestartsUntilCleared() {
    start(0);
    latch.stop("first").join();
    latch.stop("second").join();
    assertThat(told).containsExactly("first", "second");
    restart(0);
    assertThat(latch.state()).isEqualTo(new Safety.State(true, false, "first"));
    latch.clearStop();
    restart(0);
    assertThat(latch.state()).isEqualTo(new Safety.State(false, false, null));
    assertThat(events)
        .extracting(Event::type)
        .containsExactly("stopped", "stopped", "stop_cleared");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "{\"vers", "[]", "{\"version\":2,\"stopped\":false}", "{\"version\":1}"})
  void anUnreadableFileMeansStopped(String content) throws IOException {
    AtomicFiles.write(file(), content.getBytes(StandardCharsets.UTF_8));
    start(0);
    assertThat(latch.state().stopped()).isTrue();
    assertThat(latch.state().reason()).contains("stop.json cannot be read");
  }

  @Test
  void countsEveryStopAndMissedBeatAcrossClearsAndSwaps() {
    start(500);
    latch.heartbeat();
    latch.stop("first").join();
    latch.stop("while latched").join();
    pass(501);
    latch.clearStop();
    assertThat(latch.state().stops()).isEqualTo(3);
    latch.close();
    start(500);
    assertThat(latch.state().stops()).isEqualTo(3);
  }

  @Test
  void aClearThatAStopOvertookChangesNothing() {
    start(0);
    latch.stop("first").join();
    Safety.State asked = latch.state();
    latch.stop("second").join();
    assertThat(latch.clearStopUnlessOvertaken(asked)).isFalse();
    assertThat(latch.state().stopped()).isTrue();
    assertThat(latch.clearStopUnlessOvertaken(latch.state())).isTrue();
    assertThat(latch.state().stopped()).isFalse();
  }

  @Test
  void aStopThatCannotBeSavedWarnsSurvivesASwapAndIsSavedOnceItCanBe() {
    // With no data/ yet, there is nothing to overwrite either.
    disk = FULL;
    start(0);
    latch.stop("asked").join();
    assertThat(latch.saveWarning().join()).get(STRING).contains("would lose the stop");
    assertThat(events).extracting(Event::type).containsExactly("stopped", "stop_not_saved");
    latch.close();
    start(0);
    assertThat(latch.state().reason()).isEqualTo("asked");
    assertThat(latch.saveWarning().join()).isPresent();

    disk = AtomicFiles::write;
    await().until(() -> events.get(events.size() - 1).type().equals("stop_saved"));
    assertThat(latch.saveWarning().join()).isEmpty();
    assertThat(saved()).isEqualTo("asked");
  }

  @Test
  void anExitSavesWhatTheDiskWouldNotTakeBefore() {
    disk = FULL;
    start(0);
    latch.stop("asked").join();
    disk = AtomicFiles::write;
    restart(0);
    assertThat(latch.state().reason()).isEqualTo("asked");
  }

  @Test
  void aStopAndItsClearSurviveRestartsOnADiskThatStaysFull() {
    start(0);
    disk = FULL;
    latch.stop("a reason of some length").join();
    assertThat(latch.saveWarning().join())
        .get(STRING)
        .contains("No space", "find the stop latched");
    restart(0);
    assertThat(latch.state().reason()).isEqualTo("a reason of some length");

    latch.clearStop();
    assertThat(latch.saveWarning().join()).get(STRING).contains("find the stop cleared");
    restart(0);
    assertThat(latch.state().stopped()).isFalse();
    assertThat(file()).isNotEmptyFile();
  }

  @Test
  void anEmptyFileKeepsAStopWhereTheDiskWasFullFromTheStart() throws IOException {
    Files.createDirectory(home.resolve("data"));
    disk = FULL;
    start(0);
    assertThat(latch.state().stopped()).isFalse();
    latch.stop("asked").join();
    restart(0);
    assertThat(latch.state().stopped()).isTrue();
  }

  @Test
  void aStalledDiskHoldsUpNoAnswerAndGetsTheLastChange() {
    diskPatience = Duration.ofMillis(20);
    start(0);
    latch.stop("first").join();
    await().until(() -> "first".equals(saved()));
    CompletableFuture<Void> resumed = new CompletableFuture<>();
    disk =
        (file, content) -> {
          resumed.join();
          AtomicFiles.write(file, content);
        };
    try {
      latch.clearStop();
      assertThat(latch.saveWarning().join()).get(STRING).contains("slow");
      assertThat(latch.stop("second")).isCompleted();
      assertThat(latch.saveWarning().join()).isPresent();
    } finally {
      resumed.complete(null);
    }
    await().until(() -> latch.saveWarning().join().isEmpty());
    assertThat(saved()).isEqualTo("second");
  }

  @Test
  void aClearThatCannotBeSavedWarnsAndSurvivesASwap() throws IOException {
    // A folder in the file's place can be neither read nor replaced.
    Files.createDirectories(file().resolve("in the way"));
    start(0);
    latch.clearStop();
    assertThat(latch.saveWarning().join()).get(STRING).contains("would bring the stop back");
    latch.close();
    start(0);
    assertThat(latch.state().stopped()).isFalse();
  }

  @Test
  void anUnreachedServoIsNotHiddenByAStoppableThatFailsOrHangs() {
    stopPatience = Duration.ofMillis(20);
    start(0);
    Object names = Map.of("unconfirmed", List.of("wheel"));
    latch.addStoppable(reason -> CompletableFuture.failedFuture(new IllegalStateException("odd")));
    latch.addStoppable(reason -> new CompletableFuture<>());
    latch.addStoppable(
        reason ->
            CompletableFuture.failedFuture(
                new TendonException(ErrorCode.OFFLINE, "wheel is silent", names)));

    TendonException failure = failureOfAStop();
    assertThat(failure.code()).isEqualTo(ErrorCode.OFFLINE);
    assertThat(failure.data()).hasValue(names);
    assertThat(failure.getMessage())
        .startsWith("wheel is silent")
        .contains("odd", "no confirmation");
  }

  @Test
  void aStopThatReachesAClosedLatchIsHandedOnAndNotConfirmed() {
    start(0);
    latch.close();
    assertThat(failureOfAStop().code()).isEqualTo(ErrorCode.BUSY);
    latch.saveWarning().join();
    start(0);
    assertThat(latch.state()).isEqualTo(new Safety.State(true, false, "asked", 1));
  }

  @Test
  void aStoppableThatThrowsKeepsNoOtherFromStopping() {
    start(0);
    latch.addStoppable(
        reason -> {
          throw new IllegalStateException("broken");
        });
    latch.addStoppable(this::record);
    assertThat(failureOfAStop()).hasMessageContaining("broken");
    assertThat(told).hasSize(2);
    assertThat(latch.state().stopped()).isTrue();
  }

  @Test
  void aMissedBeatStopsAndMotionThenNeedsBothAClearAndABeat() {
    start(500);
    pass(10_000);
    assertThat(latch.state().awaitingHeartbeat()).isTrue();
    latch.heartbeat();
    pass(500);
    latch.heartbeat();
    assertThat(latch.state()).isEqualTo(new Safety.State(false, false, null));
    pass(501);
    await().until(() -> told.contains("no heartbeat for 500 ms"));
    latch.clearStop();
    assertThat(latch.state().stopped()).isFalse();
    assertThat(latch.state().awaitingHeartbeat()).isTrue();
    latch.heartbeat();
    assertThat(latch.state().awaitingHeartbeat()).isFalse();
  }

  @Test
  void aLateBeatDoesNotHideTheMiss() {
    start(500);
    latch.heartbeat();
    pass(501);
    latch.heartbeat();
    assertThat(latch.state().stopped()).isTrue();
  }

  @Test
  void neitherASwapNorNewSettingsGainTime() {
    start(500);
    latch.heartbeat();
    pass(200);
    latch.close();
    start(500);
    pass(200);
    latch.setSettings(settings(500));
    assertThat(latch.state()).isEqualTo(new Safety.State(false, false, null));
    pass(101);
    await().until(() -> latch.state().stopped());
  }

  @Test
  void aRestartAwaitsTheFirstBeatAgain() {
    start(500);
    latch.heartbeat();
    restart(500);
    assertThat(latch.state().stopped()).isFalse();
    assertThat(latch.state().awaitingHeartbeat()).isTrue();
  }

  private void start(int heartbeatMs) {
    Events sink =
        new Events() {
          @Override
          public void publish(Event event) {
            events.add(event);
          }

          @Override
          public List<Event> recent() {
            return events;
          }
        };
    latch =
        new StopLatch(
            process,
            now::get,
            (file, content) -> disk.replace(file, content),
            diskPatience,
            stopPatience);
    latch.bindEvents(sink);
    latch.setSettings(settings(heartbeatMs));
    latch.start();
    latch.addStoppable(this::record);
  }

  private void restart(int heartbeatMs) {
    latch.close();
    process.clear();
    start(heartbeatMs);
  }

  private CompletableFuture<Void> record(String reason) {
    told.add(reason);
    return CompletableFuture.completedFuture(null);
  }

  private void pass(long millis) {
    now.addAndGet(millis * 1_000_000);
  }

  private TendonException failureOfAStop() {
    return assertThrows(
        TendonException.class, () -> Futures.await(latch.stop("asked"), Duration.ofSeconds(20)));
  }

  private String saved() {
    return new LatchFile(home, disk).load();
  }

  private Path file() {
    return home.resolve("data/stop.json");
  }

  private Settings settings(int heartbeatMs) {
    BrokerSettings broker = new BrokerSettings(List.of(), null, null, null, null);
    return new Settings(
        home,
        "robot",
        20,
        "127.0.0.1",
        0,
        0,
        List.of(),
        null,
        broker,
        List.of(),
        List.of(),
        false,
        heartbeatMs,
        false);
  }
}
