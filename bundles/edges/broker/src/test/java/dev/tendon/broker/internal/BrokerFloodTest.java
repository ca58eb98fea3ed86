package dev.tendon.broker.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.activemq.artemis.core.server.Queue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BrokerFloodTest {
  private static final String SET = "tendon/arm/servo/a/set";

  private final List<RawClient> clients = new ArrayList<>();
  private int port;
  private RunningBroker broker;

  @BeforeEach
  void start() throws Exception {
    port = EmbeddedBrokerTest.freePort();
    broker = RunningBroker.start(new BrokerBinding("127.0.0.1", port, null));
  }

  @AfterEach
  void stop() throws IOException {
    for (RawClient client : clients) {
      client.close();
    }
    broker.close();
  }

  @ParameterizedTest
  @CsvSource({"4," + SET, "5," + SET, "4,tendon/arm/controller/base/set"})
  void aLongFloodLosesStaleGoalsAndNothingElse(int version, String topic) throws IOException {
    int count = 300_000;
    IntFunction<String> payload =
        i ->
            i % 100_000 == 50_000
                ? "{\"torque\": " + i + "}"
                : i % 100 == 1 ? "{\"transaction\": " + i + "}" : "{\"position_raw\": " + i + "}";
    RawClient node = client(4);
    node.subscribe(topic);
    RawClient flooder = client(version);
    var unused = inBackground(() -> flooder.publishAtOnce(topic, count, payload));

    List<String> received = new ArrayList<>();
    do {
      received.add(node.receive().text());
    } while (!received.get(received.size() - 1).equals(payload.apply(count - 1)));

    assertThat(received).hasSizeLessThan(count / 2);
    assertThat(received.subList(0, ClientQueue.LONGEST_WHOLE_BURST))
        .isEqualTo(IntStream.range(0, ClientQueue.LONGEST_WHOLE_BURST).mapToObj(payload).toList());
    assertThat(received.stream().filter(text -> !text.contains("position")).toList())
        .isEqualTo(
            IntStream.range(0, count)
                .mapToObj(payload)
                .filter(text -> !text.contains("position"))
                .toList());
  }

  @Test
  void dozensOfFloodingClientsLeaveAThreadForAStop() throws IOException {
    RawClient node = client(4);
    node.subscribe("tendon/arm/request/stop");
    RawClient operator = client(4);
    List<RawClient> flooders = new ArrayList<>();
    for (int i = 0; i < 24; i++) {
      flooders.add(client(4));
    }
    AtomicInteger flooding = new AtomicInteger();
    for (RawClient flooder : flooders) {
      var unused =
          inBackground(
              () -> {
                flooder.publishAcknowledged("noise", new byte[1]);
                flooder.publishAtOnce("noise", 5000, i -> "x");
                flooding.incrementAndGet();
                while (true) {
                  flooder.publishAtOnce("noise", 5000, i -> "x");
                }
              });
    }
    await().until(() -> flooding.get() == flooders.size());

    operator.publish("tendon/arm/request/stop", "now");
    assertThat(node.receive().text()).isEqualTo("now");
  }

  @Test
  void aWaitingStopSurvivesAFullBroker() throws Exception {
    RawClient node = new RawClient(port, 4);
    clients.add(node);
    assertThat(node.connect(0, "tendon-0123456789ab-stp")).isZero();
    node.subscribe("tendon/arm/request/stop");
    Queue stops = broker.server().locateQueue("tendon-0123456789ab-stp.tendon.arm.request.stop");
    stops.pause();
    RawClient other = client(4);
    // Larger than each retained message, and so the first to go but for its queue.
    other.publish("tendon/arm/request/stop", new byte[200_000]);
    for (int i = 0; i < 300; i++) {
      other.retain("hoard/" + i, "x".repeat(100_000));
    }
    stops.resume();
    assertThat(node.receive().payload()).hasSize(200_000);
  }

  private RawClient client(int version) throws IOException {
    RawClient client = RawClient.connected(port, version);
    clients.add(client);
    return client;
  }

  private interface Publishing {
    void run() throws IOException;
  }

  private static CompletableFuture<?> inBackground(Publishing work) {
    return CompletableFuture.runAsync(
        () -> {
          try {
            work.run();
          } catch (IOException e) {
            // A closed socket is how a flood ends.
          }
        },
        task -> new Thread(task).start());
  }
}
