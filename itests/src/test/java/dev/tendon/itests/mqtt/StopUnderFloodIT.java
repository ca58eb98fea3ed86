package dev.tendon.itests.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.config.BrokerSettings;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Waits;
import dev.tendon.mqttclient.MqttConnection;
import dev.tendon.mqttclient.ReceivedMessage;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * One client floods a node while another stops it, again and again. {@code -Dtendon.stops=N} sets
 * how often. The delays are printed, and never asserted.
 */
class StopUnderFloodIT {
  private static final int STOPS = Integer.getInteger("tendon.stops", 20);
  private static final String PREFIX = "tendon/robot/";
  private static final String GOAL = "servo/main-1/set";
  // So long that a node which falls behind has lost its connections by the end of it.
  private static final long FLOOD_BEFORE_STOPS_NANOS = TimeUnit.SECONDS.toNanos(4);
  private static final int SLOWEST_RAW = 1000;
  private static final int SPEEDS = 15_000;

  @RegisterExtension static final Rig rig = new Rig();

  private final SimBus bus = rig.bus("1=H54-200-S500-R");
  private final BlockingQueue<Answer> answers = new LinkedBlockingQueue<>();
  private final BlockingQueue<Long> zeroSpeedsAt = new LinkedBlockingQueue<>();
  private final AtomicLong goals = new AtomicLong();
  private final Map<Long, Long> sentAtBySpeed = new ConcurrentHashMap<>();
  private final List<Long> goalAges = new CopyOnWriteArrayList<>();

  private record Answer(Message message, long nanos) {}

  @Test
  void everyStopPassesAFloodOfGoalsOnMosquitto() throws Exception {
    stopUnderFlood(true, true);
  }

  @Test
  void everyStopPassesAFloodOfReadsOnMosquitto() throws Exception {
    stopUnderFlood(true, false);
  }

  @Test
  void everyStopPassesAFloodOfGoalsOnTheEmbeddedBroker() throws Exception {
    stopUnderFlood(false, true);
  }

  @Test
  void everyStopPassesAFloodOfReadsOnTheEmbeddedBroker() throws Exception {
    stopUnderFlood(false, false);
  }

  private void stopUnderFlood(boolean mosquitto, boolean ofGoals) throws Exception {
    Node node = startWithAWheel(mosquitto);
    String url = node.brokerUrl();
    MqttConnection operator = connect(url);
    String read = "{\"servo\": \"main-1\", \"registers\": [\"present_position\"]}";
    long start = System.nanoTime();
    Flooder flood =
        rig.own(
            ofGoals
                ? new Flooder(url, PREFIX + GOAL, this::nextGoal)
                : new Flooder(url, PREFIX + "request/read", () -> read));
    Waits.until(() -> "the flood", () -> System.nanoTime() - start > FLOOD_BEFORE_STOPS_NANOS);

    List<Long> toWire = new CopyOnWriteArrayList<>();
    List<Long> toAnswer = new CopyOnWriteArrayList<>();
    SimServo wheel = bus.servo(1);
    for (int i = 0; i < STOPS; i++) {
      if (!ofGoals) {
        send(operator, GOAL, nextGoal());
      }
      Waits.until(() -> "the wheel to turn", () -> wheel.shaftRpm() > 0);
      zeroSpeedsAt.clear();
      long sentAt = System.nanoTime();
      Answer stopped = request(operator, "stop", i);
      stopped.message().ok();
      assertThat(wheel.shaftRpm()).as("the wheel's speed after stop %d", i).isZero();
      assertThat(wheel.get("goal_velocity")).isZero();
      toWire.add(zeroSpeedsAt.remove() - sentAt);
      toAnswer.add(stopped.nanos() - sentAt);
      request(operator, "clear_stop", i).message().ok();
    }

    assertThat(flood.isFlooding()).isTrue();
    assertThat(node.log()).doesNotContain("Lost the broker");
    System.out.printf(
        Locale.ROOT,
        "%s, %.0f %s a second: %d stops; to the wire %s; to the answer %s; a goal's age %s%n",
        mosquitto ? "Mosquitto" : "Embedded",
        flood.sent() * 1e9 / (System.nanoTime() - start),
        ofGoals ? "goals" : "reads",
        STOPS,
        summary(toWire),
        summary(toAnswer),
        summary(goalAges));
  }

  private Node startWithAWheel(boolean mosquitto) throws IOException {
    bus.setBaud(1_000_000);
    bus.setPaced(true);
    String address = rig.pty(bus).address();
    Node node =
        mosquitto
            ? rig.node()
                .measured()
                .run("--serial", address, "--baud", "1000000", "--broker", rig.mosquitto().url())
            : rig.node().measured().run("--serial", address, "--baud", "1000000");
    // Closed before the flood, which it would record.
    try (Probe setup = rig.probe(node.brokerUrl(), "robot")) {
      setup.awaitOnline("main-1").set("main-1", "{\"mode\": \"velocity\", \"torque\": true}").ok();
    }
    bus.addListener(
        new SimListener() {
          @Override
          public void written(SimServo servo, long nanos, String register, long value) {
            if (register.equals("goal_velocity")) {
              noteSpeed(value);
            }
          }
        });
    return node;
  }

  /** Each has a speed of its own, by which its age is known when it reaches the servo. */
  private String nextGoal() {
    long speed = SLOWEST_RAW + goals.incrementAndGet() % SPEEDS;
    sentAtBySpeed.put(speed, System.nanoTime());
    return "{\"velocity_raw\": " + speed + "}";
  }

  private void noteSpeed(long raw) {
    Long sentAt = sentAtBySpeed.get(raw);
    if (raw == 0) {
      zeroSpeedsAt.add(System.nanoTime());
    } else if (sentAt != null) {
      goalAges.add(System.nanoTime() - sentAt);
    }
  }

  private MqttConnection connect(String url) {
    BrokerSettings broker = new BrokerSettings(List.of(url), null, null, null, null);
    MqttConnection operator = rig.own(new MqttConnection(url, broker, "op", PREFIX, this::hear));
    operator.await(operator.connect(Tendon.PATIENCE), Tendon.PATIENCE);
    assertThat(operator.subscribe(Tendon.PATIENCE, "response/stop", "response/clear_stop"))
        .isTrue();
    return operator;
  }

  private void hear(ReceivedMessage answer) {
    String text = new String(answer.payload(), StandardCharsets.UTF_8);
    answers.add(new Answer(new Message(answer.topic(), text, false), System.nanoTime()));
  }

  /** Sent once, and at QoS 0: nothing here tries again. */
  private Answer request(MqttConnection operator, String op, int number)
      throws InterruptedException {
    String transaction = op + " " + number;
    send(operator, "request/" + op, "{\"transaction\": \"" + transaction + "\"}");
    Answer answer = answers.poll(Tendon.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    assertThat(answer).as("the answer to %s", transaction).isNotNull();
    assertThat(answer.message().string("transaction")).isEqualTo(transaction);
    return answer;
  }

  private static void send(MqttConnection operator, String topic, String payload) {
    var unused = operator.publish(topic, payload.getBytes(StandardCharsets.UTF_8), 0, false);
  }

  private static String summary(List<Long> nanos) {
    double[] ms = nanos.stream().mapToDouble(each -> each / 1e6).sorted().toArray();
    return String.format(
        Locale.ROOT,
        "%.1f / %.1f / %.1f ms (median / 99th percentile / max)",
        ms[ms.length / 2],
        ms[(int) Math.ceil(ms.length * 0.99) - 1],
        ms[ms.length - 1]);
  }
}
