package dev.tendon.simulator.serve;

import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimLine;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Serves a bus on loopback as a raw TCP serial server does: at one fixed baud rate, to one client.
 * A new client takes the place of the old.
 */
public final class TcpServer implements SimServer {
  private static final byte[] LOOPBACK = {127, 0, 0, 1};
  private static final int BUFFER_BYTES = 1 << 14;
  private static final long MILLISECOND = 1_000_000;
  private static final long IDLE_MILLIS = 1000;

  private final SimBus bus;
  private final int baud;
  private final AtomicInteger deaths = new AtomicInteger();
  private volatile boolean silent;
  private volatile boolean telnet;
  private int port;
  private @Nullable Listener listener;

  private TcpServer(SimBus bus, int port, int baud) {
    this.bus = bus;
    this.port = port;
    this.baud = baud;
  }

  /** Serves servos at whatever rate they have. Port 0 takes a free port. */
  public static TcpServer start(SimBus bus, int port) throws IOException {
    return start(bus, port, SimLine.ANY_BAUD);
  }

  /** Serves the servos that run at {@code baud}. */
  public static TcpServer start(SimBus bus, int port, int baud) throws IOException {
    TcpServer server = new TcpServer(bus, port, baud);
    server.replug();
    return server;
  }

  public synchronized int port() {
    return port;
  }

  @Override
  public String address() {
    return "127.0.0.1:" + port();
  }

  /**
   * Dies without closing, or comes back. Connections from before it came back stay open and dead,
   * so a client has to notice and connect again.
   */
  public void setSilent(boolean silent) {
    if (this.silent != silent) {
      deaths.incrementAndGet();
      this.silent = silent;
    }
  }

  /** Whether clients that connect from now on meet telnet instead of a raw stream. */
  public void setTelnet(boolean telnet) {
    this.telnet = telnet;
  }

  @Override
  public synchronized void replug() throws IOException {
    if (listener != null) {
      return;
    }
    ServerSocketChannel socket = ServerSocketChannel.open();
    try {
      socket.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      socket
          .bind(new InetSocketAddress(InetAddress.getByAddress(LOOPBACK), port))
          .configureBlocking(false);
      port = socket.socket().getLocalPort();
      listener = new Listener(socket);
    } catch (BindException e) {
      throw new IOException(
          "cannot listen on port " + port + " (" + e.getMessage() + "); choose another port", e);
    } finally {
      if (listener == null) {
        socket.close();
      }
    }
  }

  @Override
  public synchronized void unplug() {
    if (listener != null) {
      listener.close();
      listener = null;
    }
  }

  private record Client(
      SocketChannel socket, SimLine line, @Nullable Telnet telnet, int deathsBefore) {}

  private final class Listener {
    private final ServerSocketChannel socket;
    private final Selector selector;
    private final ByteBuffer in = ByteBuffer.allocate(BUFFER_BYTES);
    private final ByteBuffer out = ByteBuffer.allocate(2 * BUFFER_BYTES);
    private final Consumer<SelectionKey> onReady = this::ready;
    private final Pump pump;
    private @Nullable Client client;

    Listener(ServerSocketChannel socket) throws IOException {
      this.socket = socket;
      selector = Selector.open();
      socket.register(selector, SelectionKey.OP_ACCEPT);
      pump = new Pump("tendon-sim-tcp", () -> {}, this::step);
    }

    void close() {
      pump.stop(selector::wakeup);
      dropClient();
      try (socket) {
        selector.close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private void step() {
      Client served = client;
      long wait = served == null ? Long.MAX_VALUE : served.line().nanosUntilDue(System.nanoTime());
      try {
        if (served == null || wait > 2 * MILLISECOND) {
          selector.select(onReady, Math.min(wait / MILLISECOND - 1, IDLE_MILLIS));
        } else if (wait > Pump.SPIN_NANOS) {
          LockSupport.parkNanos(wait - Pump.SPIN_NANOS);
        } else {
          Pump.spinUntilDue(served.line());
          reply(served);
        }
      } catch (IOException e) {
        dropClient();
      }
    }

    private void ready(SelectionKey key) {
      try {
        if (key.channel().equals(socket)) {
          accept();
        } else if (client != null && key.isValid()) {
          receive(client);
        }
      } catch (IOException e) {
        dropClient();
      }
    }

    private void accept() throws IOException {
      SocketChannel accepted = socket.accept();
      if (accepted == null) {
        return;
      }
      dropClient();
      Client fresh =
          new Client(accepted, new SimLine(bus, baud), telnet ? new Telnet() : null, deaths.get());
      client = fresh;
      accepted.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
      accepted.register(selector, SelectionKey.OP_READ);
      if (fresh.telnet() != null && alive(fresh)) {
        accepted.write(ByteBuffer.wrap(Telnet.greeting()));
      }
    }

    private void receive(Client from) throws IOException {
      long arrived = System.nanoTime();
      int count = from.socket().read(in.clear());
      Telnet filter = from.telnet();
      if (count < 0) {
        dropClient();
      } else if (alive(from)) {
        from.line()
            .receive(
                in.array(),
                0,
                filter == null ? count : filter.unescape(in.array(), count),
                arrived);
      }
    }

    /** What does not fit, because the client is not reading, is lost. */
    private void reply(Client to) throws IOException {
      int count = to.line().take(in.array(), 0, BUFFER_BYTES, System.nanoTime());
      out.clear();
      if (to.telnet() == null) {
        out.put(in.array(), 0, count);
      } else {
        Telnet.escape(in.array(), count, out);
      }
      if (alive(to)) {
        to.socket().write(out.flip());
      }
    }

    private boolean alive(Client which) {
      return !silent && which.deathsBefore() == deaths.get();
    }

    private void dropClient() {
      Client old = client;
      client = null;
      try {
        if (old != null) {
          old.socket().close();
        }
      } catch (IOException e) {
        // The connection is gone either way.
      }
    }
  }
}
