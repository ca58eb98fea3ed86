package dev.tendon.devices.internal.line;

import dev.tendon.api.robot.LineTap;
import dev.tendon.api.wire.Link;
import java.io.IOException;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Shows a link's bytes to whoever is watching, and costs nothing while nobody is. */
final class TappedLink implements Link {
  private static final Logger LOG = LoggerFactory.getLogger(TappedLink.class);

  private final Link link;
  private final List<LineTap> taps;

  TappedLink(Link link, List<LineTap> taps) {
    this.link = link;
    this.taps = taps;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    link.write(bytes, offset, length);
    show(true, bytes, offset, length);
  }

  @Override
  public int read(byte[] bytes, int offset, int length, long deadlineNanos) throws IOException {
    int count = link.read(bytes, offset, length, deadlineNanos);
    show(false, bytes, offset, count);
    return count;
  }

  private void show(boolean sent, byte[] bytes, int offset, int length) {
    if (length == 0 || taps.isEmpty()) {
      return;
    }
    for (LineTap tap : List.copyOf(taps)) {
      try {
        tap.bytes(sent, bytes, offset, length);
      } catch (RuntimeException e) {
        taps.remove(tap);
        LOG.warn("A line tap failed, and was removed", e);
      }
    }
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
  public List<String> warnings() {
    return link.warnings();
  }

  @Override
  public void close() throws IOException {
    link.close();
  }
}
