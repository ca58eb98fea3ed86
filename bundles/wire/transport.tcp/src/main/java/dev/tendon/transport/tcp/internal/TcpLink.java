package dev.tendon.transport.tcp.internal;

import dev.tendon.api.wire.Link;
import dev.tendon.ports.TelnetGreeting;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketOption;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A connection to a serial server. */
final class TcpLink implements Link {
  /**
   * Seconds idle, seconds between probes, and probes. They go by name because a container need not
   * export {@code jdk.net}, and a system need not have them.
   */
  private static final Map<String, Integer> KEEP_ALIVE =
      Map.of("TCP_KEEPIDLE", 1, "TCP_KEEPINTERVAL", 1, "TCP_KEEPCOUNT", 3);

  /** Small, so that old goals cannot pile up behind a stalled connection and run later. */
  private static final int SEND_BUFFER_SIZE = 8192;

  private static final int BUFFER_SIZE = 16_384;
  private static final long MILLISECOND = 1_000_000;
  private static final long PARK_NANOS = 100_000;
  private static final long STUCK_NANOS = 1000 * MILLISECOND;

  /** After so long without a byte back, what is still unsent is stale. */
  private static final long STALE_NANOS = 500 * MILLISECOND;

  private final TcpAddress endpoint;
  private final SocketChannel channel;
  private final Selector selector;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(BUFFER_SIZE);
  private final TelnetGreeting greeting = new TelnetGreeting();
  private @Nullable SocketOption<?> quickAck;
  private boolean unanswered;
  private long unansweredSince;

  TcpLink(TcpAddress endpoint, SocketChannel channel) throws IOException {
    this.endpoint = endpoint;
    this.channel = channel;
    channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
    channel.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
    channel.setOption(StandardSocketOptions.SO_SNDBUF, SEND_BUFFER_SIZE);
    for (SocketOption<?> option : channel.supportedOptions()) {
      Integer value = KEEP_ALIVE.get(option.name());
      if (value != null) {
        set(option, value);
      } else if (option.name().equals("TCP_QUICKACK")) {
        quickAck = option;
      }
    }
    channel.configureBlocking(false);
    selector = Selector.open();
    try {
      channel.register(selector, SelectionKey.OP_READ);
    } catch (IOException e) {
      selector.close();
      throw e;
    }
  }

  private <T> void set(SocketOption<T> option, Object value) throws IOException {
    channel.setOption(option, option.type().cast(value));
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    long start = System.nanoTime();
    if (!unanswered) {
      unanswered = true;
      unansweredSince = start;
    }
    try {
      for (int done = 0; done < length; ) {
        buffer.clear().put(bytes, offset + done, Math.min(length - done, BUFFER_SIZE)).flip();
        done += channel.write(buffer);
        if (buffer.hasRemaining()) {
          if (System.nanoTime() - start > STUCK_NANOS) {
            throw new IOException("it takes no more bytes");
          }
          LockSupport.parkNanos(MILLISECOND);
        }
      }
    } catch (IOException e) {
      throw lost(e);
    }
  }

  @Override
  public int read(byte[] bytes, int offset, int length, long deadlineNanos) throws IOException {
    int count;
    try {
      count = length == 0 ? 0 : receive(Math.min(length, BUFFER_SIZE), deadlineNanos);
    } catch (IOException e) {
      throw lost(e);
    }
    buffer.get(0, bytes, offset, count);
    unanswered &= count == 0;
    for (int i = 0; i < count && !greeting.decided(); i++) {
      greeting.add(bytes[offset + i]);
    }
    if (greeting.seen()) {
      throw new IOException(endpoint + ": " + TelnetGreeting.DIAGNOSIS);
    }
    return count;
  }

  private int receive(int length, long deadline) throws IOException {
    buffer.clear().limit(length);
    if (quickAck != null && !unanswered && deadline - System.nanoTime() > 0) {
      // A reply is coming in pieces. Many servers hold the next one back until the last is
      // acknowledged, which the system would put off for 40 ms.
      set(quickAck, true);
    }
    while (true) {
      long left = deadline - System.nanoTime();
      // A selector counts in whole milliseconds. The rest of the wait is polled.
      if (left >= MILLISECOND && selector.isOpen()) {
        selector.select(ready -> {}, left / MILLISECOND);
      }
      int count = channel.read(buffer);
      if (count < 0) {
        throw new EOFException("it closed the connection, perhaps for another client");
      }
      if (count > 0 || left <= 0) {
        return count;
      }
      if (left < MILLISECOND) {
        LockSupport.parkNanos(Math.min(left, PARK_NANOS));
      }
    }
  }

  private IOException lost(IOException cause) {
    return new IOException(
        "Lost serial server %s (%s); check the server and the network"
            .formatted(endpoint, reason(cause)),
        cause);
  }

  static String reason(IOException failure) {
    return Objects.requireNonNullElse(failure.getMessage(), "connection closed");
  }

  @Override
  public boolean baudAdjustable() {
    return false;
  }

  @Override
  public boolean setBaud(int baud) {
    return false;
  }

  @Override
  public void close() throws IOException {
    try (channel;
        selector) {
      if (channel.isOpen() && unanswered && System.nanoTime() - unansweredSince > STALE_NANOS) {
        // After an orderly close the system would keep trying, and deliver old goals minutes later.
        channel.setOption(StandardSocketOptions.SO_LINGER, 0);
      }
    }
  }
}
