package dev.tendon.broker.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.activemq.artemis.core.postoffice.QueueBinding;
import org.apache.activemq.artemis.core.remoting.impl.netty.NettyAcceptor;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunningBrokerTest {
  private static int port;
  private static RunningBroker broker;

  @BeforeAll
  static void start() throws Exception {
    port = EmbeddedBrokerTest.freePort();
    broker = RunningBroker.start(new BrokerBinding("127.0.0.1", port, null));
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 5})
  void retainedMessagesReachWildcardSubscribersLiveAndLater(int version) throws IOException {
    String tree = "retained" + version;
    try (RawClient publisher = RawClient.connected(port, version);
        RawClient early = RawClient.connected(port, version);
        RawClient late = RawClient.connected(port, version)) {
      early.subscribe(tree + "/#");
      publisher.retain(tree + "/gone", "x");
      publisher.retain(tree + "/gone", "");
      publisher.retain(tree + "/a.b/c", "kept");
      assertThat(early.receive().retained()).isFalse();

      late.subscribe(tree + "/#");
      assertThat(late.receive())
          .extracting(
              RawClient.Received::topic, RawClient.Received::text, RawClient.Received::retained)
          .containsExactly(tree + "/a.b/c", "kept", true);
      publisher.publish(tree + "/end", "end");
      assertThat(late.receive().text()).isEqualTo("end");
    }
  }

  @Test
  void aSubscriptionThatRacesRetainedMessagesMissesNone() throws Exception {
    List<String> names = IntStream.range(0, 10).mapToObj(n -> "topic" + n).toList();
    for (int round = 0; round < 150; round++) {
      String tree = "race" + round + "/";
      try (RawClient publisher = RawClient.connected(port, 4);
          RawClient subscriber = RawClient.connected(port, 4)) {
        publisher.retain(tree + names.get(round % names.size()), "old");
        for (String name : names) {
          publisher.retainWithoutWaiting(tree + name, "new");
        }
        subscriber.subscribe(tree + "#");
        publisher.publish(tree + "end", "end");

        Map<String, String> newest = new HashMap<>();
        while (!newest.containsKey("end")) {
          RawClient.Received message = subscriber.receive();
          newest.put(message.topic().substring(tree.length()), message.text());
        }
        assertThat(names).as(tree).allMatch(name -> "new".equals(newest.get(name)));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 5})
  void anUnsubscribeThatRacesDeliveriesIsAnsweredAndSparesOtherSubscriptions(int version)
      throws IOException {
    String tree = "leaving" + version + "/";
    try (RawClient publisher = RawClient.connected(port, version);
        RawClient subscriber = RawClient.connected(port, version)) {
      // Artemis gives up on its deadlock after 30 s.
      subscriber.socket.setSoTimeout(20_000);
      for (int topic = 0; topic < 50; topic++) {
        publisher.retain(tree + "busy/" + topic, "x");
      }
      subscriber.subscribe(tree + "kept");
      subscriber.unsubscribe("$share/malformed");
      for (int round = 0; round < 200; round++) {
        subscriber.subscribe(tree + "busy/#");
        subscriber.unsubscribe(tree + "busy/#");
      }

      publisher.publish(tree + "busy/0", "unwanted");
      publisher.publish(tree + "kept", "end");
      RawClient.Received message = subscriber.receive();
      while (message.retained()) {
        message = subscriber.receive();
      }
      assertThat(message.text()).isEqualTo("end");
    }
  }

  @Test
  void aWillGoesOutOnlyForAClientThatVanishes() throws IOException {
    try (RawClient watcher = RawClient.connected(port, 4)) {
      watcher.subscribe("will/#");
      for (int i = 0; i < 20; i++) {
        try (RawClient hasty = new RawClient(port, 4)) {
          assertThat(hasty.connect(0x04, "hasty" + i, "will/hasty", "died")).isZero();
          hasty.publish("will/words", "last " + i);
          hasty.send(0xE0);
        }
        assertThat(watcher.receive().text()).isEqualTo("last " + i);
      }
      try (RawClient dying = new RawClient(port, 4)) {
        assertThat(dying.connect(0x04, "dying", "will/dying", "died")).isZero();
      }
      assertThat(watcher.receive().topic()).isEqualTo("will/dying");
    }
    NettyAcceptor acceptor =
        (NettyAcceptor) broker.server().getRemotingService().getAcceptor(Artemis.ACCEPTOR);
    await().untilAsserted(() -> assertThat(acceptor.getConnections()).isEmpty());
  }

  @Test
  void silenceEndsOnlyAClientThatAskedForAKeepAlive() throws IOException {
    try (RawClient patient = RawClient.connected(port, 4);
        RawClient silent = new RawClient(port, 4)) {
      patient.subscribe("silent");
      silent.keepAliveSeconds = 1;
      assertThat(silent.connect(0x04, "silent", "silent", "timed out")).isZero();
      assertThat(patient.receive().text()).isEqualTo("timed out");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "GET /mqtt HTTP/1.1\r\nUpgrade: websocket\r\n\r\n",
        "ARTEMIS and more",
        "AMQP and more"
      })
  void otherProtocolsAreHungUpOn(String greeting) throws IOException {
    try (RawClient stranger = new RawClient(port, 4)) {
      stranger.socket.getOutputStream().write(greeting.getBytes(StandardCharsets.UTF_8));
      assertThat(stranger.isHungUpOn()).isTrue();
    }
  }

  @Test
  void theUsualManagementAddressIsAnOrdinaryTopic() throws IOException {
    try (RawClient client = RawClient.connected(port, 4)) {
      client.subscribe("activemq/#");
      RawClient.connected(port, 4).close();
      client.publish("activemq/management", "[]");
      assertThat(client.receive().topic()).isEqualTo("activemq/management");
    }
  }

  @Test
  void anOversizedMessageIsCutForANodeAndRefusedElsewhere() throws IOException {
    try (RawClient node = RawClient.connected(port, 4);
        RawClient sender = RawClient.connected(port, 4)) {
      node.subscribe("tendon/big/set");
      sender.publish("tendon/big/set", new byte[8 << 20]);
      sender.publish("tendon/big/set", "next");
      assertThat(node.receive().payload().length).isBetween((1 << 20) + 1, 2 << 20);
      assertThat(node.receive().text()).isEqualTo("next");

      sender.publish("other", new byte[PacketGate.MAX_PACKET_BYTES - 6]);
      assertThat(sender.isHungUpOn()).isTrue();
    }
  }

  @Test
  void aSubscriberThatDoesNotReadCostsBoundedMemoryAndNobodyElseAMessage() throws IOException {
    try (RawClient slow = RawClient.connected(port, 4);
        RawClient quick = RawClient.connected(port, 4)) {
      slow.subscribe("flood");
      quick.subscribe("flood");
      for (int i = 0; i < 400; i++) {
        quick.publish("flood", ByteBuffer.allocate(200_000).putInt(i).array());
        assertThat(ByteBuffer.wrap(quick.receive().payload()).getInt()).isEqualTo(i);
      }
      assertThat(heldBytes()).isLessThan(26 << 20);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 5})
  void aSubscriberThatReadsButNeverAcknowledgesIsDisconnected(int version) throws IOException {
    String topic = "hoard" + version;
    try (RawClient hoarder = RawClient.connected(port, version);
        RawClient publisher = RawClient.connected(port, version)) {
      hoarder.subscribe(topic, 1);
      CompletableFuture<Void> hungUpOn =
          CompletableFuture.runAsync(hoarder::drain, task -> new Thread(task).start());
      await()
          .pollInSameThread()
          .pollInterval(Duration.ofMillis(1))
          .atMost(Duration.ofSeconds(30))
          .until(
              () -> {
                publisher.publishAcknowledged(topic, new byte[200_000]);
                return hungUpOn.isDone();
              });
      assertThat(hungUpOn).isCompleted();
      await().untilAsserted(() -> assertThat(heldBytes()).isLessThan(26 << 20));
    }
  }

  private static long heldBytes() {
    return broker
        .server()
        .getPostOffice()
        .getAllBindings()
        .mapToLong(binding -> ((QueueBinding) binding).getQueue().getPersistentSize())
        .sum();
  }

  @Test
  void manyTopicsLeaveFewAddressesAndSpareRetainedMessages() throws IOException {
    try (RawClient client = RawClient.connected(port, 4);
        RawClient watcher = RawClient.connected(port, 4)) {
      client.retain("many/kept", "kept");
      watcher.subscribe("many/+/n");
      for (int i = 0; i < 5000; i++) {
        client.publish("many/" + i + "/n", "" + i);
      }
      for (int i = 0; i < 5000; i++) {
        assertThat(watcher.receive().text()).isEqualTo("" + i);
      }
      assertThat(broker.server().getPostOffice().getAddresses())
          .filteredOn(address -> !address.toString().startsWith("$sys.mqtt.retain."))
          .hasSizeLessThan(3200);
      client.publish("many/0/n", "again");
      assertThat(watcher.receive().text()).isEqualTo("again");
      client.subscribe("many/kept");
      assertThat(client.receive().text()).isEqualTo("kept");
    }
  }

  @Test
  void theBridgeGetsItsInputsInOrderWithoutItsOwnReadings() throws IOException {
    try (RawClient bridge = new RawClient(port, 4)) {
      assertThat(bridge.connect(0, "tendon-0123456789ab-in")).isZero();
      bridge.subscribe("tendon/arm/#");
      List<String> inputs = List.of("set", "request/stop", "servo/a/set/state", "servo/state/set");
      for (String input : inputs) {
        bridge.publish("tendon/arm/bus/main/frame", "{}");
        bridge.publish("tendon/arm/servo/a/state", "{}");
        bridge.publish("tendon/arm/response/set", "{}");
        bridge.publish("tendon/arm/" + input, "{}");
      }
      for (String input : inputs) {
        assertThat(bridge.receive().topic()).isEqualTo("tendon/arm/" + input);
      }
    }
  }
}
