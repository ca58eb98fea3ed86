package dev.tendon.protocol2.internal;

import static dev.tendon.protocol2.internal.Bytes.hex;
import static dev.tendon.protocol2.internal.Bytes.join;
import static dev.tendon.protocol2.internal.ScriptedBus.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;
import dev.tendon.protocol2.internal.ScriptedBus.Request;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

class PropertiesTest {
  /** Data rich in the bytes that stuffing is about. */
  @Provide
  Arbitrary<byte[]> awkward() {
    return Arbitraries.of("FF", "FD", "00", "55", "FF FF FD", "FF FF FD 00", "FF FF FD FD")
        .list()
        .ofMinSize(1)
        .ofMaxSize(250)
        .map(pieces -> hex(String.join(" ", pieces)));
  }

  /** Noise, headers that promise anything, and sound packets that nobody asked for. */
  @Provide
  Arbitrary<byte[]> hostile() {
    Arbitrary<Integer> ids = Arbitraries.of(0, 1, 2, 3, 252, 253, 254, 255);
    Arbitrary<byte[]> noise = Arbitraries.bytes().array(byte[].class).ofMaxSize(40);
    Arbitrary<Integer> lengths =
        Arbitraries.oneOf(
            Arbitraries.integers().between(0, 70), Arbitraries.integers().between(0, 65_535));
    Arbitrary<byte[]> headers =
        ids.flatMap(id -> lengths.map(length -> join(Bytes.header(id, length), Bytes.of(0x55))));
    Arbitrary<byte[]> packets =
        ids.flatMap(
            id ->
                noise.map(
                    body ->
                        Bytes.withCrc(
                            join(Bytes.header(id, body.length + 3), Bytes.of(0x55), body))));
    return Arbitraries.oneOf(noise, headers, packets, awkward())
        .list()
        .ofMaxSize(30)
        .map(pieces -> join(pieces.toArray(byte[][]::new)));
  }

  @Property(seed = "1", tries = 200)
  void anyDataIsReadExactly(
      @ForAll("awkward") byte[] data, @ForAll @IntRange(min = 1, max = 64) int chunk)
      throws IOException {
    ScriptedBus bus = new ScriptedBus(1_000_000);
    bus.chunk = chunk;
    bus.nextIs(Bytes.status(1, 0, data));
    assertThat(ScriptedBus.data(bus.read(1, 0, data.length))).isEqualTo(data);
    bus.nextIs(
        Bytes.withCrc(join(Bytes.header(0xFE, data.length + 5), Bytes.of(0x55, 0, 2), data)));
    Transfer part = new Transfer().aim(2, 0, data.length);
    bus.session.readGroup(List.of(part), true);
    assertThat(ScriptedBus.data(part)).isEqualTo(data);
  }

  @Property(seed = "2", tries = 100)
  void anyDataIsWrittenExactlyWithinTheSizeLimit(
      @ForAll("awkward") byte[] piece, @ForAll @IntRange(min = 1, max = 6) int copies)
      throws IOException {
    byte[] data = join(Collections.nCopies(copies, piece).toArray(byte[][]::new));
    ScriptedBus bus = new ScriptedBus(1_000_000);
    bus.session.write(ScriptedBus.carrying(0, 100, data), false);
    bus.session.writeGroup(
        IntStream.range(1, 9).mapToObj(id -> ScriptedBus.carrying(id, 100, data)).toList());
    bus.session.writeGroup(
        IntStream.range(9, 17).mapToObj(id -> ScriptedBus.carrying(id, 100 + id, data)).toList());
    bus.session.flush();

    byte[][] tables = new byte[17][data.length + 200];
    bus.requests.forEach(request -> apply(request, tables));
    assertThat(bus.requests).allMatch(request -> request.size() <= 1024);
    for (int id = 0; id < tables.length; id++) {
      int address = id < 9 ? 100 : 100 + id;
      assertThat(tables[id]).isEqualTo(join(new byte[address], data, new byte[200 - address]));
    }
  }

  private static void apply(Request request, byte[][] tables) {
    byte[] bytes = hex(request.parameters());
    if (request.code() == 0x03) {
      System.arraycopy(bytes, 2, tables[request.id()], Bytes.u16(bytes, 0), bytes.length - 2);
      return;
    }
    boolean sync = request.code() == 0x83;
    for (int at = sync ? 4 : 0; at < bytes.length; ) {
      int span = sync ? 0 : at + 1;
      int dataAt = at + (sync ? 1 : 5);
      int length = Bytes.u16(bytes, span + 2);
      System.arraycopy(bytes, dataAt, tables[bytes[at]], Bytes.u16(bytes, span), length);
      at = dataAt + length;
    }
  }

  @Property(seed = "3", tries = 1000)
  void noInputCrashesOrWedgesASession(
      @ForAll("hostile") byte[] input,
      @ForAll @IntRange(max = 4) int call,
      @ForAll @IntRange(min = 1, max = 5000) int chunk)
      throws IOException {
    ScriptedBus bus = new ScriptedBus(1_000_000);
    bus.chunk = chunk;
    bus.nextIs(input);
    long start = bus.now;
    switch (call) {
      case 0 -> bus.ping(1, true);
      case 1 -> bus.set(1, 7, 2);
      case 2 -> bus.session.pingAll(() -> bus.now - start > 10 * MS);
      default -> bus.cycle(call == 3, 1, 2, 3);
    }
    assertThat(bus.now - start).isLessThan(80 * MS);
    while (bus.read(new byte[4096], 0, 4096, bus.now) > 0) {
      bus.now++;
    }
    bus.cycle(false, 1, 2, 3);
    assertThat(bus.cycle(true, 1, 2, 3)).allMatch(bus::isFresh);
  }

  @Property(seed = "4", tries = 100)
  void noMixOfFaultsYieldsAWrongValue(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    ScriptedBus bus = new ScriptedBus(1_000_000);
    bus.echo = random.nextBoolean();
    bus.chunk = random.nextBoolean() ? 4096 : 1 + random.nextInt(30);
    for (int step = 0; step < 200; step++) {
      if (random.nextInt(3) == 0) {
        injectFault(bus, random);
      }
      int id = 1 + random.nextInt(3);
      List<Transfer> read = List.of();
      switch (random.nextInt(6)) {
        case 0 -> {
          Transfer ping = bus.ping(id, random.nextBoolean());
          if (ping.outcome() == Outcome.OK) {
            assertThat(hex(ScriptedBus.data(ping))).isEqualTo("08 D3 1C");
          }
        }
        case 1 -> assertThat(bus.set(id, 562, 1)).isNotEqualTo(Outcome.CLASH);
        case 2 -> read = List.of(bus.read(id, 600, 1 + random.nextInt(4)));
        default -> read = bus.cycle(random.nextBoolean(), id, id % 3 + 1);
      }
      assertThat(read)
          .allMatch(transfer -> transfer.outcome() != Outcome.OK || bus.isFresh(transfer));
      bus.now += random.nextInt(3) * MS;
    }
    bus.servos.addAll(List.of(1, 2, 3));
    for (int i = 0; i < 10; i++) {
      bus.now += 1000 * MS;
      bus.cycle(false, 1, 2, 3);
    }
    assertThat(bus.cycle(false, 1, 2, 3)).allMatch(bus::isFresh);
  }

  private static void injectFault(ScriptedBus bus, Random random) {
    int id = 1 + random.nextInt(3);
    switch (random.nextInt(6)) {
      case 0 -> bus.stall(random.nextInt(600) * MS);
      case 1 -> bus.servos.remove(id);
      case 2 -> bus.servos.addAll(List.of(1, 2, 3));
      default -> bus.next(replies -> damage(join(replies), random));
    }
  }

  private static byte[] damage(byte[] bytes, Random random) {
    if (bytes.length == 0) {
      return bytes;
    }
    int at = random.nextInt(bytes.length);
    return switch (random.nextInt(3)) {
      case 0 -> Bytes.flip(bytes, at, 1 + random.nextInt(255));
      case 1 -> Bytes.without(bytes, at);
      default -> Arrays.copyOf(bytes, at);
    };
  }
}
