package dev.tendon.itests.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;

/** A real server on a loopback port, which a test can end and start again. */
public final class Server implements AutoCloseable {
  private final List<String> command;
  private final int port;
  private Program program;

  Server(int port, String... command) {
    this.command = List.of(command);
    this.port = port;
    this.program = launch();
  }

  public int port() {
    return port;
  }

  /** {@code HOST:PORT}, as {@code --tcp} takes it. */
  public String address() {
    return "127.0.0.1:" + port;
  }

  /** As {@code --broker} takes it. */
  public String url() {
    return "tcp://" + address();
  }

  /** The process, for its output or a signal: {@code STOP} makes it go silent. */
  public Program program() {
    return program;
  }

  public void kill() {
    program.close();
  }

  /** Kills the server if it runs, and starts it again on the same port. */
  public void restart() {
    kill();
    program = launch();
  }

  @Override
  public void close() {
    kill();
  }

  @Override
  public String toString() {
    return program.toString();
  }

  private Program launch() {
    Program started = Program.start(new ProcessBuilder(command));
    try {
      Waits.until(() -> "port " + port + " of " + started, () -> !started.isAlive() || listening());
      assertThat(started.isAlive()).as("%s", started).isTrue();
      return started;
    } catch (AssertionError e) {
      started.close();
      throw e;
    }
  }

  private boolean listening() {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }
}
