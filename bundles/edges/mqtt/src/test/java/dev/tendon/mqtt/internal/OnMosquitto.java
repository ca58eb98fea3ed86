package dev.tendon.mqtt.internal;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/**
 * Gives each test a broker, a client, and a node behind a relay. They mostly wait, so they run side
 * by side.
 */
@Execution(ExecutionMode.CONCURRENT)
abstract class OnMosquitto {
  private final Deque<AutoCloseable> owned = new ArrayDeque<>();
  @TempDir Path folder;
  Mosquitto broker;
  Relay relay;
  Client client;
  StandInNode node;

  @BeforeEach
  void setUp() throws Exception {
    broker = own(new Mosquitto(folder));
    relay = own(new Relay(broker.port));
    client = own(new Client(broker.url()));
    node = own(new StandInNode(relay.url()));
  }

  @AfterEach
  void tearDown() throws Exception {
    while (!owned.isEmpty()) {
      owned.pop().close();
    }
  }

  <T extends AutoCloseable> T own(T resource) {
    owned.push(resource);
    return resource;
  }
}
