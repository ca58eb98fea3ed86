package dev.tendon.mqtt.internal;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;

/** A network between the bridge and its broker, whose connections a test can hold up or cut. */
final class Relay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final List<Line> lines = new CopyOnWriteArrayList<>();

  private volatile boolean stallNew;

  Relay(int brokerPort) throws IOException {
    inBackground(
        () -> {
          while (true) {
            Line line =
                new Line(
                    listener.accept(), new Socket(InetAddress.getLoopbackAddress(), brokerPort));
            if (stallNew) {
              line.stall();
            }
            lines.add(line);
            inBackground(() -> line.copy(line.bridge, line.broker));
            inBackground(() -> line.copy(line.broker, line.bridge));
          }
        });
  }

  String url() {
    return "tcp://127.0.0.1:" + listener.getLocalPort();
  }

  /** The bridge's first connection for commands. */
  Line in() {
    return lines.get(0);
  }

  /** The bridge's first connection for publications and heartbeats. */
  Line out() {
    return lines.get(1);
  }

  /** The bridge's first connection for stops. */
  Line stop() {
    return lines.get(2);
  }

  void stallNewConnections() {
    stallNew = true;
  }

  void reviveAll() {
    stallNew = false;
    lines.forEach(Line::revive);
  }

  int connections() {
    return lines.size();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Line line : lines) {
      line.cut();
    }
  }

  static final class Line {
    private final Socket bridge;
    private final Socket broker;
    private volatile CountDownLatch gate = new CountDownLatch(0);

    Line(Socket bridge, Socket broker) throws IOException {
      this.bridge = bridge;
      this.broker = broker;
      bridge.setTcpNoDelay(true);
      broker.setTcpNoDelay(true);
    }

    void stall() {
      gate = new CountDownLatch(1);
    }

    void revive() {
      gate.countDown();
    }

    void cut() throws IOException {
      bridge.close();
      broker.close();
      revive();
    }

    private void copy(Socket from, Socket to) throws Exception {
      try (to) {
        byte[] bytes = new byte[1 << 16];
        for (int count = 0; count >= 0; gate.await()) {
          to.getOutputStream().write(bytes, 0, count);
          count = from.getInputStream().read(bytes);
        }
      }
    }
  }

  private interface Work {
    void run() throws Exception;
  }

  private static void inBackground(Work work) {
    Thread thread =
        new Thread(
            () -> {
              try {
                work.run();
              } catch (Exception e) {
                // A closed socket is how the work ends.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }
}
