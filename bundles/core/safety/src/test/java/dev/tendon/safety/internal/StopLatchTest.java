package dev.tendon.safety.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.robot.Safety;
import dev.tendon.files.AtomicFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StopLatchTest {
  @TempDir Path home;
  private final AtomicLong now = new AtomicLong();
  private final Properties process = new Properties();
  private final List<Event> events = new CopyOnWriteArrayList<>();
  private final List<String> told = new CopyOnWriteArrayList<>();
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
          told.add(latch.state().stopped() + " " + Files.exists(file()));
          return confirmed;
        });
    CompletableFuture<Void> stop = latch.stop("asked");
    assertThat(told).containsExactly("asked", "true false");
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
  void aStopThatCannotBeSavedIsReportedAndSurvivesASwap() throws IOException {
    start(0);
    Files.writeString(home.resolve("data"), "in the way");
    latch.stop("asked").join();
    assertThat(events).extracting(Event::type).contains("stop_not_saved");
    latch.close();
    Files.delete(home.resolve("data"));
    start(0);
    assertThat(latch.state().reason()).isEqualTo("asked");
    await().until(() -> Files.exists(file()));
  }

  @Test
  void aStoppableThatThrowsKeepsNoOtherFromStopping() {
    start(0);
    latch.addStoppable(
        reason -> {
          throw new IllegalStateException("broken");
        });
    latch.addStoppable(this::record);
    assertThatThrownBy(() -> latch.stop("asked").join()).hasRootCauseMessage("broken");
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
    latch = new StopLatch(settings(heartbeatMs), sink, now::get, process);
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
