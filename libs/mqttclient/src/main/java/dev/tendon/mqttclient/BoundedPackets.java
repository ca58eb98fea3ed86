package dev.tendon.mqttclient;

import dev.tendon.text.Limits;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/**
 * A broker's packets, made safe for Paho, which allocates whatever length a packet claims and dies
 * of some characters in a topic. An oversized payload is cut to one byte over the limit, keeping
 * both of its ends, so that its reader can refuse it and still find its transaction.
 */
final class BoundedPackets extends InputStream {
  private static final int PUBLISH = 3;
  private static final int TAIL_BYTES = 4096;
  private static final int MAX_OTHER_BYTES = 4096;

  private final DataInputStream source;
  private InputStream packet = InputStream.nullInputStream();

  BoundedPackets(InputStream source) {
    this.source = new DataInputStream(source);
  }

  @Override
  public int read() throws IOException {
    return current().read();
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    return length == 0 ? 0 : current().read(into, offset, length);
  }

  private InputStream current() throws IOException {
    if (packet.available() == 0) {
      packet = InputStream.nullInputStream();
      packet = next();
    }
    return packet;
  }

  private InputStream next() throws IOException {
    int first = source.readUnsignedByte();
    int length = 0;
    for (int shift = 0, digit = 0x80; digit >= 0x80; shift += 7) {
      require(shift <= 21);
      digit = source.readUnsignedByte();
      length |= (digit & 0x7F) << shift;
    }
    if (first >> 4 != PUBLISH) {
      require(length <= MAX_OTHER_BYTES);
      return fill(start(first, length), length);
    }
    byte[] topic = new byte[source.readUnsignedShort()];
    source.readFully(topic);
    int idBytes = (first & 0x06) == 0 ? 0 : 2;
    int rest = length - 2 - topic.length;
    require(rest >= idBytes);
    topic =
        BrokerSocket.carriable(new String(topic, StandardCharsets.UTF_8))
            .getBytes(StandardCharsets.UTF_8);
    int kept = Math.min(rest, idBytes + Limits.MAX_BYTES + 1);
    ByteBuffer out =
        start(first, 2 + topic.length + kept).putShort((short) topic.length).put(topic);
    if (kept == rest) {
      return fill(out, rest);
    }
    fill(out, kept - TAIL_BYTES);
    source.skipNBytes(rest - kept);
    return fill(out, TAIL_BYTES);
  }

  private static ByteBuffer start(int first, int length) {
    ByteBuffer out = ByteBuffer.allocate(5 + length).put((byte) first);
    int rest = length;
    for (; rest >= 0x80; rest >>= 7) {
      out.put((byte) (rest | 0x80));
    }
    return out.put((byte) rest);
  }

  /** Appends {@code count} bytes from the source, and returns the packet so far. */
  @SuppressWarnings("ByteBufferBackingArray") // It comes from allocate.
  private InputStream fill(ByteBuffer out, int count) throws IOException {
    source.readFully(out.array(), out.position(), count);
    out.position(out.position() + count);
    return new ByteArrayInputStream(out.array(), 0, out.position());
  }

  private static void require(boolean wellFormed) throws IOException {
    if (!wellFormed) {
      throw new ProtocolException("not MQTT");
    }
  }
}
