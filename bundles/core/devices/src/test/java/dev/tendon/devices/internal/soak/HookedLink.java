package dev.tendon.devices.internal.soak;

import dev.tendon.api.wire.Link;
import java.io.IOException;

/** A link that runs a hook before each read and write, and records what the node sends. */
record HookedLink(Link link, Runnable hook, Findings findings) implements Link {
  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    hook.run();
    findings.sent(bytes, offset, length);
    link.write(bytes, offset, length);
  }

  @Override
  public int read(byte[] bytes, int offset, int length, long deadlineNanos) throws IOException {
    hook.run();
    return link.read(bytes, offset, length, deadlineNanos);
  }

  @Override
  public boolean baudAdjustable() {
    return link.baudAdjustable();
  }

  @Override
  public boolean setBaud(int baud) throws IOException {
    return link.setBaud(baud);
  }

  @Override
  public void close() throws IOException {
    link.close();
  }
}
