package dev.tendon.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.model.Catalog;
import dev.tendon.descriptors.Catalogs;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/** A host for tests, with a bit-by-bit codec of its own and a clock that it moves itself. */
public final class Host {
  public static final Catalog CATALOG =
      Catalogs.fromPaths(List.of(Path.of(System.getProperty("tendon.root"), "bundles/models")));
  public static final HexFormat HEX = HexFormat.ofDelimiter(" ").withUpperCase();
  static final String PRO = "1=H54-200-S500-R";
  static final String P = "1=PH54-200-S500-R";
  static final String X = "1=XM430-W350";
  static final int NO_REPLY = -1;

  final ManualClock clock = new ManualClock();
  final SimBus bus = new SimBus(clock);
  final SimLine line = new SimLine(bus, 57_600);
  final SimServo servo;

  Host(String servos) {
    servo = bus.add(CATALOG, servos).get(0);
  }

  public static byte[] packet(int id, int instruction, int... parameters) {
    String body =
        HEX.formatHex(
            bytes(IntStream.concat(IntStream.of(instruction), IntStream.of(parameters)).toArray()));
    byte[] stuffed = HEX.parseHex(body.replace("FF FF FD", "FF FF FD FD"));
    ByteBuffer packet =
        ByteBuffer.allocate(stuffed.length + 9).order(java.nio.ByteOrder.LITTLE_ENDIAN);
    packet.put(bytes(0xFF, 0xFF, 0xFD, 0, id)).putShort((short) (stuffed.length + 2)).put(stuffed);
    int crc = 0;
    for (int bit = 0; bit < 8 * packet.position(); bit++) {
      boolean carry = ((crc >> 15 ^ packet.get(bit / 8) >> (7 - bit % 8)) & 1) == 1;
      crc = (crc << 1 ^ (carry ? 0x8005 : 0)) & 0xFFFF;
    }
    return packet.putShort((short) crc).array();
  }

  static String status(int id, int... errorAndData) {
    return HEX.formatHex(packet(id, 0x55, errorAndData));
  }

  String exchange(byte[] request) {
    line.receive(request, 0, request.length, clock.getAsLong());
    return drain(clock.getAsLong());
  }

  String drain(long now) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    byte[] buffer = new byte[4096];
    for (int count; (count = line.take(buffer, 0, buffer.length, now)) > 0; ) {
      all.write(buffer, 0, count);
    }
    return HEX.formatHex(all.toByteArray());
  }

  String send(int id, int instruction, int... parameters) {
    return exchange(packet(id, instruction, parameters));
  }

  /** The error byte of the reply. */
  int command(int id, int instruction, int... parameters) {
    byte[] reply = HEX.parseHex(send(id, instruction, parameters));
    return reply.length == 0 ? NO_REPLY : reply[8] & 0xFF;
  }

  int write(int address, int size, long value) {
    return command(1, 0x03, span(address, size, value));
  }

  /** Writes address, size and value triples that must all succeed. */
  void set(long... triples) {
    for (int i = 0; i < triples.length; i += 3) {
      assertThat(write((int) triples[i], (int) triples[i + 1], triples[i + 2]))
          .as("write at %d", triples[i])
          .isZero();
    }
  }

  /** A signed value from servo 1. */
  long read(int address, int size) {
    String reply = send(1, 0x02, address & 0xFF, address >> 8, size, 0);
    byte[] bytes = HEX.parseHex(reply.replace("FF FF FD FD", "FF FF FD"));
    assertThat(bytes).hasSize(11 + size);
    long value = bytes[8 + size];
    for (int i = size - 2; i >= 0; i--) {
      value = value << 8 | (bytes[9 + i] & 0xFF);
    }
    return value;
  }

  void pass(long millis) {
    clock.advance(Duration.ofMillis(millis));
  }

  static int[] span(int address, int size, long value) {
    return IntStream.concat(
            IntStream.of(address & 0xFF, address >> 8),
            IntStream.range(0, size).map(i -> (int) (value >> (8 * i)) & 0xFF))
        .toArray();
  }

  private static byte[] bytes(int... values) {
    byte[] bytes = new byte[values.length];
    for (int i = 0; i < values.length; i++) {
      bytes[i] = (byte) values[i];
    }
    return bytes;
  }
}
