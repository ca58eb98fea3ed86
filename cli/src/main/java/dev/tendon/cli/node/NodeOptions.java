package dev.tendon.cli.node;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The flags of a node. They stay text here, since the settings loader checks them like the file.
 */
final class NodeOptions {
  @Option(names = "--serial", paramLabel = "PATH", description = "The serial port of bus main.")
  @Nullable String serial;

  @Option(
      names = "--tcp",
      paramLabel = "HOST:PORT",
      description = "A raw TCP serial server as bus main.")
  @Nullable String tcp;

  @Option(
      names = "--sim",
      paramLabel = "SERVOS",
      description = "Simulated servos as bus main, such as 1=H54-200-S500-R,2-4=XM430-W350.")
  @Nullable String sim;

  @Option(
      names = "--baud",
      paramLabel = "N",
      description = "The servos' baud rate. Default: found by trying, 57600 first.")
  @Nullable String baud;

  @Option(
      names = "--rate",
      paramLabel = "HZ|max",
      description = "The bus cycle. Default: 100, or what the wire allows if less.")
  @Nullable String rate;

  @Option(
      names = "--publish-rate",
      paramLabel = "HZ|max",
      description = "State and frame messages. Default: 20.")
  @Nullable String publishRate;

  @Option(
      names = "--broker",
      paramLabel = "URL[,URL]",
      description =
          "An outside MQTT broker, such as tcp://localhost:1883. Default: the embedded one.")
  @Nullable String broker;

  @Option(
      names = "--mqtt-port",
      paramLabel = "N",
      description = "The embedded broker's port. Default: 1883.")
  @Nullable String mqttPort;

  @Option(
      names = "--http-port",
      paramLabel = "N",
      description = "The dashboard's port. Default: 8080.")
  @Nullable String httpPort;

  @Option(
      names = "--bind",
      paramLabel = "ADDRESS",
      description = "Where to listen. Default: 127.0.0.1; any other needs a login in tendon.yaml.")
  @Nullable String bind;

  @Option(
      names = "--node",
      paramLabel = "NAME",
      description = "The node's name in its topics. Default: robot.")
  @Nullable String node;

  @Option(
      names = "--home",
      paramLabel = "DIR",
      description =
          "Holds tendon.yaml, deploy/ and data/. Default: ~/.tendon, or a temporary folder for the demo.")
  @Nullable String home;

  @Nullable ArmExample example;

  /** The flags that were given, by name, less {@code home}. */
  Map<String, String> flags() {
    Map<String, String> flags = new LinkedHashMap<>();
    BiConsumer<String, @Nullable String> add =
        (name, value) -> {
          if (value != null) {
            flags.put(name, value);
          }
        };
    add.accept("serial", serial);
    add.accept("tcp", tcp);
    add.accept("sim", sim);
    add.accept("baud", baud);
    add.accept("rate", rate);
    add.accept("publish-rate", publishRate);
    add.accept("broker", broker);
    add.accept("mqtt-port", mqttPort);
    add.accept("http-port", httpPort);
    add.accept("bind", bind);
    add.accept("node", node);
    add.accept("example", example == null ? null : example.folder().toString());
    return flags;
  }
}
