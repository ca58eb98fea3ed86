package dev.tendon.broker.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;

/** Speaks MQTT byte by byte, so that a test decides when it reads and how it hangs up. */
final class RawClient implements Closeable {
  private static final AtomicInteger IDS = new AtomicInteger();

  final Socket socket;
  byte keepAliveSeconds;
  private final DataInputStream in;
  private final byte[] properties;
  private final Queue<Received> early = new ArrayDeque<>();

  @SuppressWarnings("ArrayRecordComponent") // Never compared as a whole.
  record Received(String topic, byte[] payload, boolean retained) {
    String text() {
      return new String(payload, StandardCharsets.UTF_8);
    }
  }

  /** {@code version} is 4 for MQTT 3.1.1, or 5. */
  RawClient(int port, int version) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(30_000);
    socket.setTcpNoDelay(true);
    in = new DataInputStream(socket.getInputStream());
    properties = new byte[version - 4];
  }

  static RawClient connected(int port, int version) throws IOException {
    RawClient client = new RawClient(port, version);
    assertThat(client.connect(0, "client" + IDS.incrementAndGet())).isZero();
    return client;
  }

  /** Returns the broker's return code. The fields follow the order of the CONNECT payload. */
  int connect(int flags, String... fields) throws IOException {
    ByteArrayOutputStream payload = new ByteArrayOutputStream();
    for (String field : fields) {
      payload.writeBytes(text(field));
    }
    byte[] header = {(byte) (4 + properties.length), (byte) (flags | 2), 0, keepAliveSeconds};
    send(0x10, text("MQTT"), header, properties, payload.toByteArray());
    return expect(0x20)[1];
  }

  void subscribe(String filter) throws IOException {
    subscribe(filter, 0);
  }

  /** Nothing that arrives is ever acknowledged. */
  void subscribe(String filter, int qos) throws IOException {
    send(0x82, new byte[] {0, 1}, properties, text(filter), new byte[] {(byte) qos});
    expect(0x90);
  }

  void unsubscribe(String filter) throws IOException {
    send(0xA2, new byte[] {0, 1}, properties, text(filter));
    expect(0xB0);
  }

  void publish(String topic, String payload) throws IOException {
    publish(topic, payload.getBytes(StandardCharsets.UTF_8));
  }

  void publish(String topic, byte[] payload) throws IOException {
    send(0x30, text(topic), properties, payload);
  }

  /** In one write, which is faster than any broker. */
  void publishAtOnce(String topic, int count, IntFunction<String> payload) throws IOException {
    ByteArrayOutputStream packets = new ByteArrayOutputStream();
    for (int i = 0; i < count; i++) {
      packets.writeBytes(
          packet(0x30, text(topic), properties, payload.apply(i).getBytes(StandardCharsets.UTF_8)));
    }
    packets.writeTo(socket.getOutputStream());
  }

  void publishAcknowledged(String topic, byte[] payload) throws IOException {
    send(0x32, text(topic), new byte[] {0, 1}, properties, payload);
    expect(0x40);
  }

  /** Publishes at QoS 1, and waits for the acknowledgement. */
  void retain(String topic, String payload) throws IOException {
    send(
        0x33, text(topic), new byte[] {0, 1}, properties, payload.getBytes(StandardCharsets.UTF_8));
    expect(0x40);
  }

  void retainWithoutWaiting(String topic, String payload) throws IOException {
    send(0x31, text(topic), properties, payload.getBytes(StandardCharsets.UTF_8));
  }

  Received receive() throws IOException {
    return early.isEmpty() ? message(in.readUnsignedByte()) : early.remove();
  }

  private Received message(int first) throws IOException {
    assertThat(first >> 4).isEqualTo(3);
    byte[] body = body();
    int topicLength = ByteBuffer.wrap(body).getShort();
    return new Received(
        new String(body, 2, topicLength, StandardCharsets.UTF_8),
        Arrays.copyOfRange(body, 2 + topicLength + properties.length, body.length),
        (first & 1) == 1);
  }

  void send(int first, byte[]... parts) throws IOException {
    socket.getOutputStream().write(packet(first, parts));
  }

  private static byte[] packet(int first, byte[]... parts) {
    ByteArrayOutputStream packet = new ByteArrayOutputStream();
    packet.write(first);
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    for (; length >= 0x80; length >>= 7) {
      packet.write(length | 0x80);
    }
    packet.write(length);
    Arrays.stream(parts).forEach(packet::writeBytes);
    return packet.toByteArray();
  }

  boolean isHungUpOn() throws IOException {
    try {
      return in.read() < 0;
    } catch (SocketException reset) {
      return true;
    }
  }

  /** Reads and drops everything until the broker hangs up. */
  void drain() {
    try {
      in.transferTo(OutputStream.nullOutputStream());
    } catch (SocketException reset) {
      // A hang-up too.
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private byte[] expect(int type) throws IOException {
    int first = in.readUnsignedByte();
    for (; first >> 4 == 3; first = in.readUnsignedByte()) {
      early.add(message(first));
    }
    assertThat(first).isEqualTo(type);
    return body();
  }

  private byte[] body() throws IOException {
    int length = 0;
    for (int shift = 0, digit = 0x80; digit >= 0x80; shift += 7) {
      digit = in.readUnsignedByte();
      length |= (digit & 0x7F) << shift;
    }
    return in.readNBytes(length);
  }

  private static byte[] text(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    return ByteBuffer.allocate(2 + bytes.length).putShort((short) bytes.length).put(bytes).array();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
