package dev.tendon.events.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tendon.api.Event;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class EventHubTest {
  private final EventHub hub = new EventHub();
  private final List<String> heard = new CopyOnWriteArrayList<>();

  @AfterEach
  void close() {
    hub.close();
  }

  @Test
  void aListenerThatThrowsHarmsNoOther() {
    hub.addListener(
        event -> {
          throw new NoClassDefFoundError("gone");
        });
    hub.addListener(event -> heard.add(event.message()));
    hub.publish(new Event("note", null, "a"));
    hub.publish(new Event("note", null, "b"));
    hub.close();
    assertThat(heard).containsExactly("a", "b");
  }

  @Test
  void aStuckListenerCostsTheOldestEventsAndNeverThePublisher() {
    Semaphore gate = new Semaphore(0);
    hub.addListener(
        event -> {
          heard.add(event.message());
          gate.acquireUninterruptibly();
        });
    hub.publish(new Event("note", null, "first"));
    await().until(() -> heard.size() == 1);
    for (int i = 0; i < EventHub.MOST_WAITING + 5; i++) {
      hub.publish(new Event("note", null, "n" + i));
    }
    assertThat(hub.recent()).hasSize(100).last().extracting(Event::message).isEqualTo("n1028");
    gate.release(10_000);
    await().until(() -> heard.contains("n1028"));
    assertThat(heard.get(1)).startsWith("5 events were dropped");
    assertThat(heard.get(2)).isEqualTo("n5");
  }

  @Test
  void anEventIsLoggedAsOneLine() {
    assertThat(EventHub.line(new Event("servo_offline", "elbow", "no\r\nreply")))
        .isEqualTo("servo_offline elbow: no reply");
  }
}
