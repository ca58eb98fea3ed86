package dev.tendon.itests.mqtt;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Publishes at QoS 0 as fast as the broker reads. An MQTT library would be the slower side. */
final class Flooder implements AutoCloseable {
  private static final int BATCH = 100;

  private final Socket socket;
  private final AtomicLong sent = new AtomicLong();
  private final Thread thread;

  /** {@code payload} is asked once for each batch, just before it is sent. */
  Flooder(String url, String topic, Supplier<String> payload) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), URI.create(url).getPort());
    // MQTT 3.1.1, a clean session, no keep-alive.
    byte[] options = {4, 2, 0, 0};
    socket
        .getOutputStream()
        .write(packet(0x10, text("MQTT"), options, text("flood" + socket.getLocalPort())));
    if (socket.getInputStream().readNBytes(4)[3] != 0) {
      throw new IOException("The broker refuses the flooder");
    }
    thread = new Thread(() -> flood(topic, payload), "flooder");
    thread.setDaemon(true);
    thread.start();
  }

  long sent() {
    return sent.get();
  }

  boolean isFlooding() {
    return thread.isAlive();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private void flood(String topic, Supplier<String> payload) {
    ByteArrayOutputStream batch = new ByteArrayOutputStream();
    try {
      while (true) {
        byte[] packet = packet(0x30, text(topic), payload.get().getBytes(StandardCharsets.UTF_8));
        batch.reset();
        for (int i = 0; i < BATCH; i++) {
          batch.writeBytes(packet);
        }
        batch.writeTo(socket.getOutputStream());
        sent.addAndGet(BATCH);
      }
    } catch (IOException e) {
      // A closed socket is how the flood ends.
    }
  }

  /** For bodies under 128 bytes. */
  private static byte[] packet(int type, byte[]... parts) {
    ByteArrayOutputStream packet = new ByteArrayOutputStream();
    packet.writeBytes(new byte[] {(byte) type, 0});
    for (byte[] part : parts) {
      packet.writeBytes(part);
    }
    byte[] bytes = packet.toByteArray();
    bytes[1] = (byte) (bytes.length - 2);
    return bytes;
  }

  private static byte[] text(String ascii) {
    return ("\0" + (char) ascii.length() + ascii).getBytes(StandardCharsets.US_ASCII);
  }
}
