package dev.tendon.itests.swap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.formats.json.Json;
import dev.tendon.itests.harness.Jars;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Waits;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.SimBus;
import dev.tendon.text.Values;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/**
 * A node with a serial bus and a TCP bus. On each, servo 1 holds an angle and servo 2 is a wheel.
 */
final class Cart {
  static final String SERVOS = "1-2=H54-200-S500-R";
  private static final long ASK_AGAIN_NANOS = TimeUnit.MILLISECONDS.toNanos(80);

  final Node node;
  final Side serial;
  final Side tcp;

  /** One bus, judged by what its servos were sent and did. */
  record Side(String name, SimBus bus, Journal journal, double heldAt) {
    static Side holding(String name, SimBus bus) {
      // As an earlier run would have left them.
      bus.servo(1).turnByHand(30);
      bus.servo(1).poke("goal_position", bus.servo(1).get("present_position"));
      bus.servo(1).poke("torque_enable", 1);
      bus.servo(2).poke("operating_mode", 1);
      bus.servo(2).poke("torque_enable", 1);
      return new Side(name, bus, bus.journal(), bus.servo(1).shaftPosition());
    }

    void assertHeld() {
      assertThat(journal.writes())
          .as("writes on %s", name)
          .allSatisfy(
              write -> {
                assertThat(write.register()).isNotEqualTo("operating_mode");
                switch (write.register()) {
                  case "torque_enable" -> assertThat(write.value()).isEqualTo(1);
                  case "goal_position" ->
                      assertThat((double) write.value()).isCloseTo(heldAt, within(1.0));
                  default -> {}
                }
              });
      assertThat(bus.servo(1).get("torque_enable")).isEqualTo(1);
      assertThat(bus.servo(1).shaftPosition()).isCloseTo(heldAt, within(1.0));
    }

    void assertWheelStopped() {
      Waits.eventually(() -> assertThat(bus.servo(2).shaftRpm()).as("wheel on %s", name).isZero());
      assertThat(journal.values(2, "goal_velocity")).isNotEmpty().containsOnly(0L);
      assertThat(bus.servo(2).get("torque_enable")).isEqualTo(1);
    }

    void assertWheelUntouched() {
      assertThat(journal.values(2, "goal_velocity")).as("goals on %s", name).isEmpty();
      assertThat(bus.servo(2).shaftRpm()).isPositive();
    }

    void awaitCycles() {
      long before = bus.packetCount();
      Waits.until(() -> "packets on " + name, () -> bus.packetCount() > before + 10);
    }
  }

  Cart(Rig rig) throws IOException {
    serial = Side.holding("main", rig.bus(SERVOS));
    tcp = Side.holding("far", rig.bus(SERVOS));
    // A swap is no exit, so even with on_exit: release the load must stay held.
    node =
        rig.node()
            .yaml(
                "buses:\n  main: {serial: '%s'}\n  far: {tcp: '%s'}\nsafety: {on_exit: release}\n"
                    .formatted(rig.pty(serial.bus()).address(), rig.tcp(tcp.bus()).address()));
  }

  List<Side> sides() {
    return List.of(serial, tcp);
  }

  /** Sets both wheels turning, and starts the journals afresh. */
  void drive() {
    awaitAnswering();
    for (Side side : sides()) {
      node.mqtt().set(side.name() + "-2", "{\"velocity_rpm\": 10}").ok();
      Waits.eventually(() -> assertThat(side.bus().servo(2).shaftRpm()).isPositive());
      side.journal().clear();
    }
  }

  /** Waits until all four servos answer under their default names. */
  void awaitAnswering() {
    Map<String, List<String>> ids = new HashMap<>();
    List.of("main-1", "main-2", "far-1", "far-2").forEach(servo -> ids.put(servo, List.of("id")));
    ask("read", Map.of("servos", ids), any -> true);
  }

  /** Saves JARs in {@code deploy/}, and waits until each runs in that version. */
  void deploy(Map<String, byte[]> jars, String version) {
    jars.forEach((name, jar) -> node.save(fileOf(name), jar));
    jars.keySet().forEach(name -> awaitRunning(name, version, fileOf(name)));
  }

  /** Deploys a copy of a shipped bundle, byte for byte. */
  void deployCopy(String name) throws IOException {
    deploy(Map.of(name, Jars.shipped(name)), Tendon.version());
  }

  void undeploy(String name) throws IOException {
    Files.delete(node.home().resolve(fileOf(name)));
    awaitRunning(name, Tendon.version(), "shipped");
  }

  static String fileOf(String name) {
    return "deploy/" + name + ".jar";
  }

  void awaitRunning(String name, String version, String source) {
    Map<String, String> wanted = Map.of("version", version, "source", source, "state", "active");
    awaitListed(name, entry -> entry.entrySet().containsAll(wanted.entrySet()));
  }

  /**
   * Waits until the {@code bundles} operation has one entry for a bundle, and that is as wanted.
   */
  void awaitListed(String name, Predicate<Map<String, Object>> wanted) {
    ask(
        "bundles",
        Map.of(),
        response -> {
          List<Map<String, Object>> entries =
              Values.list(response.at("data"), "data").stream()
                  .map(entry -> Values.object(entry, "entry"))
                  .filter(entry -> ("dev.tendon." + name).equals(entry.get("name")))
                  .toList();
          return entries.size() == 1 && wanted.test(entries.get(0));
        });
  }

  /** Asks until the answer is as wanted, since a request that is sent during a swap may be lost. */
  private void ask(String op, Map<String, Object> arguments, Predicate<Message> wanted) {
    Probe mqtt = node.mqtt();
    mqtt.clear();
    String transaction = UUID.randomUUID().toString();
    Map<String, Object> request = new HashMap<>(arguments);
    request.put("transaction", transaction);
    AtomicLong askedAt = new AtomicLong(System.nanoTime() - ASK_AGAIN_NANOS);
    Waits.until(
        () -> "another answer to " + op + " than " + mqtt.latest("response/" + op),
        () -> {
          if (System.nanoTime() - askedAt.get() >= ASK_AGAIN_NANOS) {
            mqtt.publish("request/" + op, Json.text(request));
            askedAt.set(System.nanoTime());
          }
          return mqtt.latest("response/" + op)
              .filter(m -> transaction.equals(m.at("transaction")) && "ok".equals(m.at("status")))
              .filter(wanted)
              .isPresent();
        });
  }
}
