package dev.tendon.mqttclient;

import dev.tendon.text.Limits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;

/**
 * Reads a broker's packets, hands each message to a listener, and leaves Paho only the others. Paho
 * would allocate whatever length a message claims, die of some characters in its topic, and let
 * acknowledgements overtake it on the way to a second thread.
 */
final class MqttPacketReader extends InputStream {
  private static final int PUBLISH = 3;
  private static final int RETAIN_BIT = 0x01;
  private static final int QOS_BITS = 0x06;
  private static final int TAIL_BYTES = 4096;
  private static final int MAX_OTHER_BYTES = 4096;

  private final DataInputStream source;
  private final Consumer<ReceivedMessage> listener;
  private InputStream packet = InputStream.nullInputStream();

  MqttPacketReader(InputStream source, Consumer<ReceivedMessage> listener) {
    this.source = new DataInputStream(source);
    this.listener = listener;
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
    while (packet.available() == 0) {
      packet = new ByteArrayInputStream(next());
    }
    return packet;
  }

  /** Reads one packet, and returns what Paho is to see of it. */
  private byte[] next() throws IOException {
    ByteArrayOutputStream whole = new ByteArrayOutputStream(5);
    int first = source.readUnsignedByte();
    whole.write(first);
    int length = 0;
    for (int shift = 0, digit = 0x80; digit >= 0x80; shift += 7) {
      require(shift <= 21);
      digit = source.readUnsignedByte();
      whole.write(digit);
      length |= (digit & 0x7F) << shift;
    }
    if (first >> 4 == PUBLISH) {
      return deliver(first, length);
    }
    require(length <= MAX_OTHER_BYTES);
    whole.writeBytes(bytes(length));
    return whole.toByteArray();
  }

  private byte[] deliver(int first, int length) throws IOException {
    byte[] topic = bytes(source.readUnsignedShort());
    byte[] id = bytes((first & QOS_BITS) == 0 ? 0 : 2);
    int size = length - 2 - topic.length - id.length;
    require(size >= 0);
    byte[] payload = new byte[Math.min(size, Limits.MAX_BYTES + 1)];
    int tail = payload.length < size ? TAIL_BYTES : 0;
    source.readFully(payload, 0, payload.length - tail);
    source.skipNBytes(size - payload.length);
    source.readFully(payload, payload.length - tail, tail);
    String name = MqttConnection.sanitize(new String(topic, StandardCharsets.UTF_8));
    try {
      listener.accept(new ReceivedMessage(name, payload, (first & RETAIN_BIT) != 0));
    } catch (RuntimeException e) {
      // Any other exception would end Paho's reader and leave the connection looking alive.
      throw new IOException(e);
    }
    // A broker may raise the QoS. An empty message with the same ID makes Paho acknowledge it.
    return id.length == 0 ? id : new byte[] {(byte) first, 5, 0, 1, '-', id[0], id[1]};
  }

  private byte[] bytes(int count) throws IOException {
    byte[] bytes = new byte[count];
    source.readFully(bytes);
    return bytes;
  }

  private static void require(boolean wellFormed) throws IOException {
    if (!wellFormed) {
      throw new ProtocolException("not MQTT");
    }
  }
}
