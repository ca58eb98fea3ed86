package dev.tendon.cli.bench;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.model.Role;
import dev.tendon.cli.client.RemoteNode;
import dev.tendon.formats.json.Json;
import dev.tendon.settings.BrokerUrls;
import dev.tendon.settings.SettingsLoader;
import dev.tendon.simulator.ServoSpec;
import dev.tendon.text.Values;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Simulators, and a node in a temporary home. Closing it ends them all. */
final class BenchRig implements AutoCloseable {
  private static final Duration SEARCH = Duration.ofSeconds(30);
  private static final Duration SETTLING = Duration.ofMillis(1500);
  private static final Duration ANSWER = Duration.ofSeconds(10);
  private static final long RETURN_DELAY_UNIT_NANOS = 2000;

  private final Options options;
  private final String name = "bench-" + Integer.toHexString(ThreadLocalRandom.current().nextInt());
  private final Path home;
  private final BrokerSettings broker;
  private final List<Child> simulators = new CopyOnWriteArrayList<>();
  private final int mqttPort;
  private final int httpPort;
  private volatile @Nullable Child node;

  BenchRig(Options options) throws IOException {
    this.options = options;
    try (ServerSocket mqtt = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        ServerSocket http = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      mqttPort = mqtt.getLocalPort();
      httpPort = http.getLocalPort();
    }
    String url = options.broker != null ? options.broker : "tcp://127.0.0.1:" + mqttPort;
    broker = new BrokerSettings(BrokerUrls.parse(url).subList(0, 1), null, null, null, null);
    home = Files.createTempDirectory("tendon-bench-");
  }

  String nodeName() {
    return name;
  }

  BrokerSettings broker() {
    return broker;
  }

  /** The first bus's port, as a peer opens it. */
  String port() {
    return options.tcp != null ? options.tcp : serialPort(0);
  }

  private String serialPort(int bus) {
    return options.serial != null ? options.serial : home.resolve("tty" + bus).toString();
  }

  private String simulatedServos() {
    return Objects.requireNonNullElse(options.servos, Options.DEFAULT_SERVOS);
  }

  void start() throws IOException {
    Integer baud = options.baud;
    if (baud == null && options.simulated()) {
      baud = Options.DEFAULT_BAUD;
    }
    Map<String, String> flags = new LinkedHashMap<>();
    flags.put(options.tcp != null ? "tcp" : "serial", port());
    flags.put("rate", options.rate);
    flags.put("publish-rate", options.publishRate);
    flags.put("node", name);
    flags.put("http-port", Integer.toString(httpPort));
    if (baud != null) {
      flags.put("baud", baud.toString());
    }
    if (options.broker == null) {
      flags.put("mqtt-port", Integer.toString(mqttPort));
    } else {
      flags.put("broker", broker.urls().get(0));
      new RemoteNode(broker, name, ANSWER).close();
    }
    SettingsLoader.load(home, flags);
    if (options.simulated()) {
      startSimulators(Objects.requireNonNull(baud));
    }
    ProbeJar.write(Files.createDirectory(home.resolve("deploy")).resolve("probe.jar"));
    List<String> run = new ArrayList<>(List.of("run", "--home=" + home));
    flags.forEach((flag, value) -> run.add("--" + flag + "=" + value));
    Child started = new Child("Tendon is ready", run);
    node = started;
    started.awaitReady();
  }

  private void startSimulators(int baud) throws IOException {
    Map<String, Object> further = new LinkedHashMap<>();
    for (int bus = 0; bus < options.buses; bus++) {
      simulators.add(
          new Child(
              "Simulator ready",
              List.of(
                  "sim",
                  "--paced",
                  "--return-delay=0",
                  "--home=" + home,
                  "--pty=" + serialPort(bus),
                  "--baud=" + baud,
                  "--servos=" + simulatedServos())));
      further.put(
          bus == 0 ? "main" : "more" + bus,
          Map.of("serial", serialPort(bus), "baud", baud, "rate", options.rate));
    }
    Files.writeString(home.resolve(SettingsLoader.FILE_NAME), Json.text(Map.of("buses", further)));
    simulators.forEach(Child::awaitReady);
  }

  RemoteNode connect() {
    return new RemoteNode(broker, name, ANSWER);
  }

  static @Nullable Object probe(RemoteNode remote, String step) {
    return ask(remote, "bench_probe", Map.of("step", step));
  }

  static @Nullable Object ask(RemoteNode remote, String operation, Map<String, Object> arguments) {
    return remote.request(operation, arguments, (fraction, message) -> {});
  }

  /** Waits for all simulated servos, or on another port until no more turn up. */
  List<MeasuredServo> awaitServos(RemoteNode remote) {
    int expected =
        options.simulated() ? options.buses * ServoSpec.parse(simulatedServos()).size() : -1;
    remote.subscribe("bus/main/state");
    long start = System.nanoTime();
    long changed = start;
    int count = 0;
    while (true) {
      Map<String, Map<String, Object>> heard = remote.listen(Duration.ofMillis(100));
      List<?> found = servos(remote);
      long now = System.nanoTime();
      changed = found.size() == count ? changed : now;
      count = found.size();
      if (count == expected || (expected < 0 && count > 0 && now - changed > SETTLING.toNanos())) {
        return found.stream()
            .map(facts -> measuredServo(remote, Values.object(facts, "a servo")))
            .toList();
      }
      if (now - start > SEARCH.toNanos()) {
        Object reason = heard.getOrDefault("bus/main/state", Map.of()).get("reason");
        throw new TendonException(
            ErrorCode.OFFLINE,
            "found "
                + count
                + " servos of a known model: "
                + Objects.requireNonNullElse(reason, "see `tendon doctor`"));
      }
    }
  }

  private static List<?> servos(RemoteNode remote) {
    try {
      return Values.list(probe(remote, "servos"), "servos");
    } catch (TendonException e) {
      if (e.code() != ErrorCode.UNKNOWN_OPERATION && e.code() != ErrorCode.OFFLINE) {
        throw e;
      }
      return List.of();
    }
  }

  private static MeasuredServo measuredServo(RemoteNode remote, Map<String, Object> facts) {
    if (!Values.flag(facts.get("has_return_delay"), "has_return_delay")) {
      return MeasuredServo.of(facts, 0);
    }
    String servo = String.valueOf(facts.get("name"));
    String register = Role.RETURN_DELAY_TIME.key();
    Object read = ask(remote, "read", Map.of("servo", servo, "registers", List.of(register)));
    Object delay = Values.object(Values.object(read, "read").get(servo), servo).get(register);
    return MeasuredServo.of(facts, Values.raw(delay, register) * RETURN_DELAY_UNIT_NANOS);
  }

  /** What a bus sent between the probe's last start and stop. */
  List<SentPacket> sentOn(String bus) throws IOException {
    return SentPacket.parseAll(ByteBuffer.wrap(Files.readAllBytes(home.resolve(bus + ".packets"))));
  }

  /** Cuts or mends the data wire of a servo on the first simulated bus. */
  void silence(MeasuredServo servo, boolean silent) throws IOException {
    simulators.get(0).type("silent " + servo.id() + (silent ? " on" : " off"));
  }

  /** Frees the ports, and takes the node's retained topics off an outside broker. */
  synchronized void stopNode() {
    Child running = node;
    if (running != null) {
      node = null;
      running.close();
      if (options.broker != null) {
        try (Traffic traffic = new Traffic(broker, name)) {
          traffic.clearRetained();
        }
      }
    }
  }

  @Override
  public synchronized void close() {
    try {
      stopNode();
    } finally {
      simulators.forEach(Child::close);
      removeHome();
    }
  }

  private void removeHome() {
    try (Stream<Path> files = Files.exists(home) ? Files.walk(home) : Stream.empty()) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
