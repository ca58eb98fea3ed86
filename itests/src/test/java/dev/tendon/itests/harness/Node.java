package dev.tendon.itests.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.jspecify.annotations.Nullable;

/** A node as a process, with a home and ports of its own, which it keeps when it is run again. */
public final class Node implements AutoCloseable {
  public static final String READY = "Tendon is ready.";
  private static final Pattern ADDRESS = Pattern.compile("MQTT +(\\S+), topics under tendon/(.+)/");
  private static final int LOG_LINES_SHOWN = 80;

  // bin/tendon has all code compiled early, which pays in a long run and costs a third of a start.
  // Here that holds for Tendon's own code alone, and loading classes sets off no collection.
  private static final String QUICK_START =
      "-XX:CompileThresholdScaling=1 -XX:CompileCommand=quiet"
          + " -XX:CompileCommand=CompileThresholdScaling,dev.tendon.*::*,0.1"
          + " -XX:MetaspaceSize=128m";

  private final Path home;
  private final int mqttPort = Tendon.freePort();
  private final int httpPort = Tendon.freePort();
  private boolean measured;
  private @Nullable Program program;
  private @Nullable Probe probe;

  Node(Path home) {
    this.home = home;
  }

  public Path home() {
    return home;
  }

  public int mqttPort() {
    return mqttPort;
  }

  public int httpPort() {
    return httpPort;
  }

  /** Saves {@code tendon.yaml}, before or during a run. */
  public Node yaml(String text) {
    return save("tendon.yaml", text.getBytes(StandardCharsets.UTF_8));
  }

  /** Saves a file, such as {@code deploy/x.jar}, in the home. */
  public Node save(String name, byte[] content) {
    try {
      Files.createDirectories(home.resolve(name).getParent());
      Files.write(home.resolve(name), content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return this;
  }

  /** Leaves {@code tendon run} the shipped JVM options, for a test whose times are published. */
  public Node measured() {
    measured = true;
    return this;
  }

  /** Starts {@code tendon run} and waits for its ready line. Servos may come online later. */
  public Node run(String... flags) {
    launch(command("run", flags)).awaitOutput(READY);
    return this;
  }

  /** Starts {@code tendon demo} and waits for its ready line. */
  public Node demo(String... flags) {
    launch(command("demo", flags)).awaitOutput(READY);
    return this;
  }

  /** {@code run}, {@code demo} or {@code shell} with this node's home and ports. */
  public ProcessBuilder command(String name, String... flags) {
    ProcessBuilder command = Tendon.command(name);
    command.command().addAll(List.of(flags));
    if (name.equals("run") && !measured) {
      command.environment().putIfAbsent("TENDON_JAVA_OPTS", QUICK_START);
    }
    Map.of("--home", home, "--mqtt-port", mqttPort, "--http-port", httpPort)
        .forEach(
            (flag, value) -> {
              if (!command.command().contains(flag)) {
                command.command().addAll(List.of(flag, value.toString()));
              }
            });
    return command;
  }

  /** Starts a {@link #command} without waiting, after killing any earlier run. */
  public Program launch(ProcessBuilder command) {
    close();
    program = Program.start(command);
    return program;
  }

  /** The process: its terminal output, its input, signals and exit. */
  public Program program() {
    return Objects.requireNonNull(program, "the node has not been started");
  }

  /** The broker that the ready node uses, or the first of several. */
  public String brokerUrl() {
    return announced(1).split(",", -1)[0];
  }

  public String name() {
    return announced(2);
  }

  /** A probe on the ready node's topics, the same one throughout a run. */
  public Probe mqtt() {
    if (probe == null) {
      probe = new Probe(brokerUrl(), name(), new MqttConnectOptions());
    }
    return probe;
  }

  /** A client command, such as {@code watch}, aimed at this node. */
  public ProcessBuilder client(String... arguments) {
    ProcessBuilder command = Tendon.command(arguments);
    command.command().addAll(2, List.of("--broker", brokerUrl(), "--node", name()));
    return command;
  }

  /** Runs a client command to its end. */
  public Result cli(String... arguments) {
    return Program.run(client(arguments));
  }

  /** The log file, over all runs. */
  public String log() {
    Path file = home.resolve("data/log/tendon.log");
    try {
      return Files.exists(file) ? new String(Files.readAllBytes(file), StandardCharsets.UTF_8) : "";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Kills the node, as {@code kill -9} does. */
  @Override
  public void close() {
    if (probe != null) {
      probe.close();
      probe = null;
    }
    if (program != null) {
      program.close();
    }
  }

  @Override
  public String toString() {
    List<String> log = log().lines().toList();
    return program
        + "--- the end of its log:\n"
        + String.join("\n", log.subList(Math.max(0, log.size() - LOG_LINES_SHOWN), log.size()));
  }

  private String announced(int group) {
    Matcher address = ADDRESS.matcher(program().awaitOutput("topics under").out());
    assertThat(address.find()).as("an address in %s", program).isTrue();
    return address.group(group);
  }
}
