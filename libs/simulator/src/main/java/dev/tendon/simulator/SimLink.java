package dev.tendon.simulator;

import dev.tendon.api.wire.Link;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.atomic.AtomicBoolean;

/** A link to a bus in the same JVM. */
final class SimLink implements Link {
  /** A waiting read notices this soon that the adapter was unplugged. */
  private static final long LONGEST_PARK_NANOS = 20_000_000;

  private final SimBus bus;
  private final SimLine line;
  private final long plug;
  private final AtomicBoolean closed = new AtomicBoolean();

  SimLink(SimBus bus, int baud, long plug) {
    this.bus = bus;
    this.plug = plug;
    line = new SimLine(bus, baud);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    requireConnected();
    line.receive(bytes, offset, length, bus.lineClock.getAsLong());
  }

  @Override
  public int read(byte[] bytes, int offset, int length, long deadlineNanos) throws IOException {
    while (true) {
      requireConnected();
      long now = bus.lineClock.getAsLong();
      int count = line.take(bytes, offset, length, now);
      long left = deadlineNanos - now;
      if (count > 0 || left <= 0) {
        return count;
      }
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException("interrupted while waiting for the simulated bus");
      }
      bus.lineWait.accept(Math.min(Math.min(left, line.nanosUntilDue(now)), LONGEST_PARK_NANOS));
    }
  }

  @Override
  public boolean baudAdjustable() {
    return true;
  }

  @Override
  public boolean setBaud(int baud) throws IOException {
    requireConnected();
    line.setBaud(baud);
    return true;
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      bus.linkClosed();
    }
  }

  private void requireConnected() throws IOException {
    if (closed.get()) {
      throw new IOException("the link to the simulated bus is closed");
    } else if (plug != bus.plug()) {
      throw new IOException("the simulated adapter was unplugged; plug it in again");
    }
  }
}
