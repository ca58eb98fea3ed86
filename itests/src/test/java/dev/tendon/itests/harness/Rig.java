package dev.tendon.itests.harness;

import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.serve.PtyServer;
import dev.tendon.simulator.serve.TcpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Makes what a test needs, and always ends it: what a test made after that test, and what a
 * {@code @BeforeAll} made after the class. When a test fails, the nodes' logs are shown.
 *
 * <pre>{@code
 * @RegisterExtension static final Rig rig = new Rig();
 *
 * SimBus bus = rig.bus("1=H54-200-S500-R");
 * Node node = rig.node().run("--serial", rig.pty(bus).address());
 * node.mqtt().awaitOnline("main-1").set("main-1", "{\"torque\": true}").ok();
 * }</pre>
 */
public final class Rig implements BeforeEachCallback, AfterEachCallback, AfterAllCallback {
  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  private int shared;

  /** A node that has not been started yet. */
  public Node node() {
    return own(new Node(folder()));
  }

  /** Simulated servos in this JVM, listed as for {@code --servos}. */
  public SimBus bus(String servos) {
    return SimBus.of(Tendon.catalog(), servos);
  }

  public PtyServer pty(SimBus bus) throws IOException {
    return own(PtyServer.start(bus, folder().resolve("tty")));
  }

  public TcpServer tcp(SimBus bus) throws IOException {
    return own(TcpServer.start(bus, Tendon.freePort()));
  }

  /** Mosquitto, open to all unless further lines of configuration say otherwise. */
  public Server mosquitto(String... configuration) throws IOException {
    String mosquitto = Tools.require("mosquitto");
    int port = Tendon.freePort();
    // Started by root, it would change to a user who cannot read the test's files.
    List<String> lines =
        new ArrayList<>(
            List.of(
                "user " + System.getProperty("user.name"),
                "set_tcp_nodelay true",
                "listener " + port + " 127.0.0.1"));
    lines.addAll(List.of(configuration));
    if (lines.stream().noneMatch(line -> line.matches("(allow_anonymous|password_file) .*"))) {
      lines.add("allow_anonymous true");
    }
    return server(
        port, mosquitto, "-c", Files.write(folder().resolve("mosquitto.conf"), lines).toString());
  }

  /** ser2net, serving a pseudo-terminal as raw TCP. */
  public Server ser2net(PtyServer pty, int baud) throws IOException {
    return ser2net(pty, baud, "tcp");
  }

  /** ser2net with another accepter, such as {@code telnet,tcp}. */
  public Server ser2net(PtyServer pty, int baud, String accepter) throws IOException {
    String ser2net = Tools.require("ser2net");
    int port = Tendon.freePort();
    String configuration =
        """
        connection: &servos
          accepter: %s(nodelay),127.0.0.1,%d
          connector: serialdev(nouucplock),%s,%dn81,local
          options:
            chardelay: false
            kickolduser: true
        """
            .formatted(accepter, port, Path.of(pty.address()).toRealPath(), baud);
    Path file = Files.writeString(folder().resolve("ser2net.yaml"), configuration);
    return server(port, ser2net, "-n", "-d", "-c", file.toString());
  }

  /** Any server that listens on this loopback port. */
  public Server server(int port, String... command) {
    return own(new Server(port, command));
  }

  public Probe probe(String url, String node) {
    return own(new Probe(url, node, new MqttConnectOptions()));
  }

  public Program start(ProcessBuilder command) {
    return own(Program.start(command));
  }

  /** An empty folder with a space in its name. It stays, for reading after a failure. */
  public Path folder() {
    try {
      Path scratch = Files.createDirectories(Tendon.root().resolve("itests/target/scratch"));
      return Files.createTempDirectory(scratch, "rig ");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Has the rig close something. */
  public <T extends AutoCloseable> T own(T resource) {
    open.push(resource);
    return resource;
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    shared = open.size();
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    finish(context, shared);
  }

  @Override
  public void afterAll(ExtensionContext context) throws Exception {
    finish(context, 0);
  }

  private void finish(ExtensionContext context, int kept) throws Exception {
    if (context.getExecutionException().isPresent()) {
      open.stream()
          .filter(part -> part instanceof Node || part instanceof Server || part instanceof Program)
          .forEach(part -> System.err.println("=== " + context.getDisplayName() + " ran " + part));
    }
    closeDownTo(kept);
  }

  private void closeDownTo(int kept) throws Exception {
    if (open.size() > kept) {
      try {
        open.pop().close();
      } finally {
        closeDownTo(kept);
      }
    }
  }
}
