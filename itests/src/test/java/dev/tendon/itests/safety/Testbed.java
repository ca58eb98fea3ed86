package dev.tendon.itests.safety;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.model.Role;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Waits;
import dev.tendon.simulator.LineFault;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import dev.tendon.simulator.serve.PtyServer;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A node that the tests of a class share. Each test plugs in servos of its own, so it starts from
 * factory settings without waiting for a node to start.
 */
final class Testbed {
  static final String PRO = "H54-200-S500-R";
  static final String P = "PH54-200-S500-R";
  static final String X = "XM430-W350";

  private static final int BAUD = 1_000_000;

  final SimBus bus;
  final PtyServer pty;
  final Node node;
  private final String[] flags;
  private final Map<Axis, String> axes = new LinkedHashMap<>();
  private String otherBuses = "";
  private String otherSettings = "";

  Testbed(Rig rig, String... flags) throws IOException {
    this.flags = flags.clone();
    // With a servo to find from the start, the node spends no time searching.
    bus = rig.bus("1=" + X);
    bus.setBaud(BAUD);
    pty = rig.pty(bus);
    node = rig.node();
    start();
  }

  /** Starts the node, after killing it if it runs. */
  void start() {
    node.yaml(yaml()).run(flags).mqtt().awaitOnline("main-1");
    axes.keySet().forEach(axis -> mqtt().awaitOnline(axis.name));
  }

  Probe mqtt() {
    return node.mqtt();
  }

  Axis plug(String model) {
    return plug(model, "", servo -> {});
  }

  /** Plugs in a servo that has been prepared, with further keys for its entry in the file. */
  Axis plug(String model, String keys, Consumer<SimServo> prepare) {
    Axis axis = add(model, keys, prepare);
    node.yaml(yaml());
    awaitOnline(axis);
    return axis;
  }

  List<Axis> plugAll(String... models) {
    List<Axis> added = Stream.of(models).map(model -> add(model, "", servo -> {})).toList();
    node.yaml(yaml());
    added.forEach(this::awaitOnline);
    return added;
  }

  /** Saves other keys for a servo, and waits until they are in force. */
  void configure(Axis axis, String keys) {
    axes.put(axis, keys);
    apply();
  }

  /** Saves top-level lines, in place of those given before. */
  void configure(String lines) {
    otherSettings = lines;
    apply();
  }

  /** Saves an entry of {@code buses} beside {@code main}, in place of the one given before. */
  void configureBus(String entry) {
    otherBuses = entry;
    apply();
  }

  String yaml() {
    StringBuilder text = new StringBuilder("buses:\n");
    text.append(
        "  main: {serial: '%s', baud: %d}\n  %s\n".formatted(pty.address(), BAUD, otherBuses));
    text.append(axes.isEmpty() ? "" : "servos:\n");
    axes.forEach(
        (axis, keys) ->
            text.append("  %s: {bus: main, id: %d, %s}\n".formatted(axis.name, axis.id, keys)));
    return text + otherSettings + "\n";
  }

  /** Sends a request, and returns what waits for its response. */
  Supplier<Message> begin(String op, String members) {
    String transaction = UUID.randomUUID().toString();
    mqtt()
        .publish("request/" + op, "{\"transaction\": \"%s\", %s}".formatted(transaction, members));
    return () ->
        mqtt().awaitAny("response/" + op, answer -> transaction.equals(answer.at("transaction")));
  }

  Message awaitEvent(String type, Predicate<Message> wanted) {
    return mqtt().awaitAny("event", event -> type.equals(event.at("type")) && wanted.test(event));
  }

  /** Saves a JAR in {@code deploy/}, and waits until it runs. */
  void deploy(String file, byte[] jar) {
    awaitNewEvent("bundle_deployed", () -> node.save("deploy/" + file, jar));
  }

  void undeploy(String file) {
    awaitNewEvent(
        "bundle_removed",
        () -> assertThat(node.home().resolve("deploy/" + file).toFile().delete()).isTrue());
  }

  /** Waits until the node has read a servo afresh, as it can only while its bus works. */
  void awaitAnswering() {
    String transaction = UUID.randomUUID().toString();
    Waits.until(
        () -> "a better answer than " + mqtt().latest("response/read"),
        () -> {
          // A request that is sent during a swap may be lost, so it is sent again and again.
          mqtt()
              .publish(
                  "request/read",
                  "{\"transaction\": \"%s\", \"servo\": \"main-1\", \"registers\": \"id\"}"
                      .formatted(transaction));
          Thread.sleep(50);
          return mqtt().all("response/read").stream()
              .anyMatch(
                  answer ->
                      transaction.equals(answer.at("transaction"))
                          && "ok".equals(answer.at("status")));
        });
  }

  /** Holds back the next reply, and all behind it. */
  void stallReplies(Duration time) {
    bus.faults().setLateness(time);
    bus.faults().once(LineFault.LATE_REPLY);
  }

  /** Gives the node time to do what it should not, by the wire's count and not by the clock. */
  void awaitPackets(int count) {
    long before = bus.packetCount();
    Waits.until(() -> count + " packets", () -> bus.packetCount() >= before + count);
  }

  /** Leaves the node free to move, with every servo reachable and limp. */
  void tidy() throws IOException {
    pty.replug();
    for (Axis axis : axes.keySet()) {
      axis.servo.setSilent(false);
      axis.servo.poke(Role.TORQUE_ENABLE, 0);
    }
    if (!otherSettings.isEmpty() || !otherBuses.isEmpty()) {
      otherBuses = "";
      configure("");
    }
    axes.keySet().forEach(axis -> mqtt().awaitOnline(axis.name));
    mqtt().request("clear_stop", "{}").ok();
  }

  private Axis add(String model, String keys, Consumer<SimServo> prepare) {
    int id = bus.servos().size() + 1;
    bus.atomically(
        () -> {
          SimServo servo = bus.add(Tendon.catalog(), id + "=" + model).get(0);
          servo.setBaud(BAUD);
          prepare.accept(servo);
        });
    Axis axis = new Axis(this, bus.servo(id));
    bus.addListener(axis.track);
    axes.put(axis, keys);
    return axis;
  }

  private void awaitOnline(Axis axis) {
    mqtt().awaitOnline(axis.name).await("servo/" + axis.name + "/state");
  }

  private void apply() {
    awaitNewEvent("config_applied", () -> node.yaml(yaml()));
  }

  private void awaitNewEvent(String type, Runnable cause) {
    Supplier<Long> count =
        () -> mqtt().all("event").stream().filter(event -> type.equals(event.at("type"))).count();
    long before = count.get();
    cause.run();
    Waits.until(
        () -> type + "; the last event was " + mqtt().latest("event"), () -> count.get() > before);
  }
}
