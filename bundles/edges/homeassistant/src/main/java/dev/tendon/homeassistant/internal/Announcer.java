package dev.tendon.homeassistant.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.robot.Robot;
import dev.tendon.mqttclient.NodeBroker;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The bundle's one thread. It follows the MQTT bridge from broker to broker, and announces there.
 */
final class Announcer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Announcer.class);
  private static final long TICK_MS = 250;
  private static final long LONGEST_PAUSE_MS = 5000;
  // A failover or a rename costs a few failures that nobody needs to hear of.
  private static final int QUIET_FAILURES = 5;

  /** The rest of the node, as it is at the moment. */
  interface Node {
    Settings settings();

    @Nullable Robot robot();

    /** Stands for the bridge's present stay on a broker; null while it has none. */
    @Nullable Object bridge();

    /** Returns true if discovery is off, and the announcer must then end. */
    boolean retireIfOff();
  }

  /** What a connection is good for. */
  private record Stay(String name, BrokerSettings broker, boolean on, @Nullable Object bridge) {}

  private final Node node;
  private final AnnouncedNames names;
  private final String version;
  private final Thread thread = new Thread(this::run, "tendon-homeassistant");
  private volatile @Nullable DiscoveryClient client;
  private volatile boolean closed;
  private int failures;

  Announcer(Node node, AnnouncedNames names, String version) {
    this.node = node;
    this.names = names;
    this.version = version;
  }

  void start() {
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() {
    closed = true;
    DiscoveryClient current = client;
    if (current != null) {
      current.abort();
    }
    thread.interrupt();
    try {
      thread.join(5000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      while (!closed && !(names.all().isEmpty() && node.retireIfOff())) {
        Stay stay = stay();
        if (stay.bridge() != null) {
          attempt(stay);
        }
        Thread.sleep(Math.min(TICK_MS * (1 + failures), LONGEST_PAUSE_MS));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Stay stay() {
    Settings now = node.settings();
    return new Stay(now.node(), NodeBroker.of(now), now.homeAssistant(), node.bridge());
  }

  private boolean lasts(Stay stay) {
    return !closed && stay().equals(stay);
  }

  private void attempt(Stay stay) throws InterruptedException {
    List<String> urls = stay.broker().urls();
    String url = urls.get(failures % urls.size());
    try (DiscoveryClient broker = new DiscoveryClient(url, stay.broker())) {
      client = broker;
      if (lasts(stay)) {
        broker.connect();
        serve(stay, broker);
      }
    } catch (RuntimeException e) {
      if (lasts(stay) && ++failures == QUIET_FAILURES) {
        LOG.warn(
            "Home Assistant's discovery fails: {}. Tendon keeps trying",
            e.getMessage(),
            e instanceof TendonException ? null : e);
      }
    } finally {
      client = null;
    }
  }

  private void serve(Stay stay, DiscoveryClient broker) throws InterruptedException {
    DiscoveryClient.Found found = broker.look(stay.name());
    if (!found.online()) {
      // Of several brokers that are no cluster, only the bridge's is of any use.
      throw new TendonException(ErrorCode.OFFLINE, "the broker does not show the node online");
    }
    for (String name : names.all()) {
      boolean own = name.equals(stay.name());
      if (lasts(stay) && !(own && stay.on())) {
        DiscoveryClient.Found left = own ? found : broker.look(name);
        // A former name that is online belongs to another node, as after copying a home folder.
        if (own || !left.online()) {
          left.servoByTopic().keySet().forEach(topic -> broker.retain(topic, ""));
        }
        names.remove(name);
      }
    }
    if (stay.on() && lasts(stay)) {
      names.add(stay.name());
      announce(stay, broker, new Announcements(found.servoByTopic(), System::nanoTime));
    }
  }

  private void announce(Stay stay, DiscoveryClient broker, Announcements announcements)
      throws InterruptedException {
    Entities entities = new Entities(stay.name(), version);
    EntityPlanner census = new EntityPlanner(entities, System::nanoTime);
    broker.listenForBirth();
    while (lasts(stay)) {
      if (broker.heardBirth()) {
        announcements.repeat();
      }
      announcements.changes(census.take(node.robot(), node.settings())).forEach(broker::retain);
      broker.requireConnected();
      failures = 0;
      Thread.sleep(TICK_MS);
    }
  }
}
