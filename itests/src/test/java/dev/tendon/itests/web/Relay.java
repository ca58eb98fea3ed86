package dev.tendon.itests.web;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A network between browser and node that can go silent without closing anything. */
final class Relay implements AutoCloseable {
  private final ServerSocket entrance = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private volatile boolean silent;

  Relay(int target) throws IOException {
    threads.execute(
        () -> {
          try {
            while (true) {
              Socket browser = entrance.accept();
              Socket node = new Socket(InetAddress.getLoopbackAddress(), target);
              sockets.addAll(List.of(browser, node));
              threads.execute(() -> carry(browser, node));
              threads.execute(() -> carry(node, browser));
            }
          } catch (IOException closed) {
            // The test is over.
          }
        });
  }

  int port() {
    return entrance.getLocalPort();
  }

  /** What is sent meanwhile arrives late, as TCP would have it. */
  void setSilent(boolean silent) {
    this.silent = silent;
  }

  @Override
  public void close() throws IOException {
    entrance.close();
    threads.shutdownNow();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private void carry(Socket from, Socket to) {
    try (to) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[8192];
      for (int count; (count = from.getInputStream().read(buffer)) > 0; ) {
        while (silent) {
          Thread.sleep(10);
        }
        to.getOutputStream().write(buffer, 0, count);
      }
    } catch (IOException | InterruptedException ended) {
      // Closing the other end passes that on.
    }
  }
}
