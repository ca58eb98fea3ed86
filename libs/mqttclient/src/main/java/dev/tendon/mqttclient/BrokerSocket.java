package dev.tendon.mqttclient;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.SocketOption;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.SocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a broker, for one Paho client: without delays, with TLS where the URL asks for
 * it, and with packets of bounded length. Call {@link #open}, then connect a client made for {@link
 * #PAHO_URI} through {@link #factory}. Closing it, from any thread, ends whatever is under way.
 */
final class BrokerSocket implements AutoCloseable {
  /** Paho wants an address, but is handed a socket that is connected already. */
  static final String PAHO_URI = "tcp://127.0.0.1:1";

  private static final Pattern URL = Pattern.compile("(tcp|ssl)://\\[?(.+?)]?:(\\d{1,5})");
  // Small, so that on a slow network old readings are shed instead of queued in the kernel.
  private static final int SEND_BUFFER_BYTES = 64 << 10;

  private final String url;
  private final BrokerSettings settings;
  private final Consumer<ReceivedMessage> listener;
  private final Socket tcp = new Socket();
  private final CountDownLatch spoken = new CountDownLatch(1);
  private volatile Socket carrier = tcp;
  private volatile long heardAt = System.nanoTime();

  /** {@code url} is {@code tcp://HOST:PORT} or {@code ssl://HOST:PORT}. */
  BrokerSocket(String url, BrokerSettings settings, Consumer<ReceivedMessage> listener) {
    this.listener = listener;
    this.url = url;
    this.settings = settings;
  }

  /**
   * Connects, and shakes hands for TLS, allowing {@code timeout} for each.
   *
   * @throws TendonException with the cause and the cure
   */
  void open(Duration timeout) {
    Matcher parts = URL.matcher(url);
    if (!parts.matches()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "a broker's URL must look like tcp://HOST:1883 or ssl://HOST:8883");
    }
    try {
      tcp.setTcpNoDelay(true);
      tcp.setSendBufferSize(SEND_BUFFER_BYTES);
      tcp.connect(
          new InetSocketAddress(parts.group(2), Integer.parseInt(parts.group(3))),
          (int) timeout.toMillis());
      if (parts.group(1).equals("ssl")) {
        tcp.setSoTimeout((int) timeout.toMillis());
        carrier = Tls.secure(tcp, parts.group(2), settings);
        tcp.setSoTimeout(0);
      }
    } catch (IOException | GeneralSecurityException | TendonException e) {
      close();
      throw explain(0, e);
    }
  }

  /**
   * One line on why connecting failed.
   *
   * @param reasonCode that of Paho's exception, or 0
   */
  TendonException explain(int reasonCode, Throwable failure) {
    return new TendonException(
        ErrorCode.OFFLINE,
        "cannot connect to the broker "
            + url
            + ": "
            + Causes.of(reasonCode, failure, url.startsWith("ssl"), settings));
  }

  /** When the broker last sent a byte, by {@link System#nanoTime}. */
  long heardAt() {
    return heardAt;
  }

  SocketFactory factory() {
    return new ConnectedSocketFactory();
  }

  /** Closes the TCP socket under any TLS, whose own close could wait for a silent broker. */
  @Override
  public void close() {
    try {
      tcp.close();
    } catch (IOException e) {
      // There is nothing left to lose on it.
    }
  }

  private final class Incoming extends FilterInputStream {
    // Without it, a broker that leaves Nagle's algorithm on holds commands back for 40 ms.
    private final @Nullable SocketOption<?> quickAck =
        tcp.supportedOptions().stream()
            .filter(option -> option.name().equals("TCP_QUICKACK"))
            .findAny()
            .orElse(null);

    Incoming() throws IOException {
      super(carrier.getInputStream());
    }

    @Override
    @SuppressWarnings("unchecked") // TCP_QUICKACK is a switch.
    public int read(byte[] into, int offset, int length) throws IOException {
      // Paho leaks a thread if its reader fails before its CONNECT has been written.
      try {
        var unused = spoken.await(10, TimeUnit.SECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException();
      }
      if (quickAck != null) {
        tcp.setOption((SocketOption<Boolean>) quickAck, true);
      }
      int count = in.read(into, offset, length);
      heardAt = System.nanoTime();
      return count;
    }

    @Override
    public long skip(long count) throws IOException {
      byte[] dropped = new byte[(int) Math.min(count, 8192)];
      return Math.max(0, read(dropped, 0, dropped.length));
    }
  }

  private final class Outgoing extends FilterOutputStream {
    Outgoing() throws IOException {
      super(carrier.getOutputStream());
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      spoken.countDown();
      out.write(bytes, offset, length);
    }
  }

  /** What Paho sees. */
  private final class Connected extends Socket {
    private final InputStream in =
        new MqttPacketReader(new BufferedInputStream(new Incoming(), 32 << 10), listener);
    private final OutputStream out = new Outgoing();

    Connected() throws IOException {}

    @Override
    public void connect(SocketAddress ignored, int timeout) {}

    @Override
    public void setSoTimeout(int ignored) {}

    @Override
    public InputStream getInputStream() {
      return in;
    }

    @Override
    public OutputStream getOutputStream() {
      return out;
    }

    @Override
    public synchronized void close() {
      BrokerSocket.this.close();
    }
  }

  private final class ConnectedSocketFactory extends SocketFactory {
    @Override
    public Socket createSocket() throws IOException {
      return new Connected();
    }

    @Override
    public Socket createSocket(String host, int port) throws IOException {
      return createSocket();
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress local, int localPort)
        throws IOException {
      return createSocket();
    }

    @Override
    public Socket createSocket(InetAddress host, int port) throws IOException {
      return createSocket();
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort)
        throws IOException {
      return createSocket();
    }
  }
}
