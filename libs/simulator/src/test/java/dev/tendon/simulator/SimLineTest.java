package dev.tendon.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.wire.Link;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SimLineTest {
  private static final byte[] PING = Host.packet(1, 0x01);
  private static final String PONG = Host.status(1, 0, 0x08, 0xD3, 53);

  @ParameterizedTest
  @EnumSource(LineFault.class)
  void aFaultHarmsOneExchange(LineFault fault) {
    Host host = new Host(Host.PRO);
    host.bus.faults().once(fault);
    String reply = host.exchange(PING);
    host.pass(100);
    String rest = host.drain(host.clock.getAsLong());
    switch (fault) {
      case FLIP_REPLY -> assertThat(reply).hasSameSizeAs(PONG).isNotEqualTo(PONG);
      case DROP_REPLY_BYTE -> assertThat(Host.HEX.parseHex(reply)).hasSize(13);
      case HALF_REPLY -> assertThat(PONG).startsWith(reply).isNotEqualTo(reply);
      case LOSE_REPLY, LOSE_REQUEST, DROP_REQUEST_BYTE -> assertThat(reply + rest).isEmpty();
      case NOISE -> assertThat(reply).endsWith(" " + PONG);
      case SINGLE_BYTES ->
          assertThat(List.of(reply, rest)).containsExactly("FF", PONG.substring(3));
      case LATE_REPLY -> assertThat(List.of(reply, rest)).containsExactly("", PONG);
      case ECHO -> assertThat(reply).isEqualTo(Host.HEX.formatHex(PING) + " " + PONG);
      case FLIP_REQUEST -> assertThat(reply).isIn("", Host.status(1, 3));
    }
    assertThat(host.exchange(PING)).isEqualTo(PONG);
    assertThat(host.bus.faults().count(fault)).isEqualTo(1);
  }

  @Test
  void faultsFollowTheirSeedAndShare() {
    assertThat(noisyPings(7)).isEqualTo(noisyPings(7)).isNotEqualTo(noisyPings(8));
    assertThat(noisyPings(7).stream().filter(PONG::equals).count()).isBetween(860L, 940L);
  }

  private static List<String> noisyPings(long seed) {
    Host host = new Host(Host.PRO);
    host.bus.faults().seed(seed);
    host.bus.faults().set(LineFault.FLIP_REPLY, 0.1);
    return Stream.generate(() -> host.exchange(PING)).limit(1000).toList();
  }

  @Test
  void servosThatShareAnIdCollideOrTakeTurns() {
    Host host = new Host(Host.PRO + "," + Host.PRO);
    assertThat(host.exchange(PING)).hasSameSizeAs(PONG).isNotEqualTo(PONG);
    host.bus.faults().setTwinsTakeTurns(true);
    assertThat(host.exchange(PING)).isEqualTo(PONG + " " + PONG);
  }

  @Test
  void aWriteWhoseReplyIsLostStillTakesEffect() {
    Host host = new Host(Host.PRO);
    host.servo.loseNextWriteReply();
    assertThat(host.write(7, 1, 4)).isEqualTo(Host.NO_REPLY);
    assertThat(host.command(4, 0x03, 7, 0, 1)).isZero();
  }

  @ParameterizedTest
  @CsvSource({"1, true", "2, false"})
  void aPauseInsideARequestDropsIt(int millis, boolean answered) {
    Host host = new Host(Host.PRO);
    host.exchange(Arrays.copyOf(PING, 6));
    host.pass(millis);
    assertThat(host.exchange(Arrays.copyOfRange(PING, 6, 10))).isEqualTo(answered ? PONG : "");
  }

  @Test
  void aRateChangeThatRacesABroadcastWriteDoesNotLoseIt() {
    Host host = new Host(Host.PRO);
    host.line.sampleBaud(1_000_000);
    assertThat(host.exchange(PING)).isEmpty();
    host.send(0xFE, 0x83, 8, 0, 1, 0, 1, 3);
    assertThat(host.exchange(PING)).isEqualTo(PONG);
  }

  @ParameterizedTest
  @CsvSource({"0, 875000", "250, 6875000"})
  void aPacedReadTakesTheWiresTime(int returnDelay, long nanos) {
    // 26 bytes out and 12 replies of 27 bytes, at 2.5 us a byte.
    Host host = twelveAt4Mbps(returnDelay);
    assertThat(host.exchange(syncReadOfTwelve())).isEmpty();
    assertThat(host.line.nanosUntilDue(0)).isEqualTo(nanos);
    assertThat(host.drain(nanos - 1)).isEmpty();
    assertThat(Host.HEX.parseHex(host.drain(nanos))).hasSize(324);
  }

  @Test
  void aBusyLineMakesNoGarbage() {
    Host host = twelveAt4Mbps(0);
    byte[] read = syncReadOfTwelve();
    byte[] buffer = new byte[1024];
    byte[][] writes = {
      Host.packet(0xFE, 0x83, 0x54, 2, 4, 0, 1, 0, 9, 9, 0),
      Host.packet(0xFE, 0x83, 0x54, 2, 4, 0, 1, 0, 0, 1, 0)
    };
    host.servo.poke("operating_mode", 4);
    host.servo.poke("torque_enable", 1);
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = 0;
    long received = 0;
    for (int cycle = 0; cycle < 3000; cycle++) {
      before = cycle == 1000 ? threads.getCurrentThreadAllocatedBytes() : before;
      long now = cycle * 1_000_000L;
      host.line.receive(writes[cycle % 2], 0, writes[0].length, now);
      host.line.receive(read, 0, read.length, now);
      received += host.line.take(buffer, 0, buffer.length, now + 999_999);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(2000 * 8);
    assertThat(received).isGreaterThanOrEqualTo(3000 * 324);
  }

  private static Host twelveAt4Mbps(int returnDelay) {
    Host host = new Host("1-12=H54-200-S500-R");
    host.bus.setBaud(4_000_000);
    host.line.setBaud(4_000_000);
    host.bus.servos().forEach(servo -> servo.poke("return_delay_time", returnDelay));
    host.bus.setPaced(true);
    return host;
  }

  private static byte[] syncReadOfTwelve() {
    return Host.packet(
        0xFE,
        0x82,
        IntStream.concat(IntStream.of(0x62, 2, 16, 0), IntStream.rangeClosed(1, 12)).toArray());
  }

  @Property(tries = 40, seed = "1")
  void noPacketBreaksTheBus(@ForAll long seed) {
    Random random = new Random(seed);
    Host host = new Host("1=H54-200-S500-R,2=XM430-W350,3=PH42-020-S300-R,3=XL330-M288");
    int[] codes = {1, 2, 3, 3, 3, 4, 5, 6, 8, 0x10, 0x20, 0x55, 0x82, 0x83, 0x8A, 0x92, 0x93, 0x9A};
    Stream.of(LineFault.values()).forEach(fault -> host.bus.faults().set(fault, 0.05));
    for (int i = 0; i < 500; i++) {
      int[] parameters =
          IntStream.range(0, random.nextInt(14))
              .map(unused -> random.nextInt(random.nextBoolean() ? 4 : 256))
              .toArray();
      host.send(
          random.nextBoolean() ? 0xFE : random.nextInt(4),
          codes[random.nextInt(codes.length)],
          parameters);
      host.pass(200);
    }
    host.bus.faults().clear();
    host.drain(host.clock.getAsLong());
    host.bus.servos().forEach(host.bus::remove);
    host.bus.add(Host.CATALOG, Host.PRO);
    assertThat(host.exchange(PING)).isEqualTo(PONG);
  }

  @Test
  void aLinkKeepsItsDeadlineAndBreaksWhenUnplugged() throws IOException {
    SimBus bus = SimBus.of(Host.CATALOG, Host.PRO);
    byte[] buffer = new byte[64];
    try (Link link = bus.open(57_600)) {
      long deadline = System.nanoTime() + 5_000_000;
      assertThat(link.read(buffer, 0, 64, deadline)).isZero();
      assertThat(System.nanoTime() - deadline).isNotNegative();
      link.write(PING, 0, PING.length);
      assertThat(link.read(buffer, 0, 64, deadline)).isEqualTo(14);
      bus.unplug();
      assertThatThrownBy(() -> bus.open(57_600)).isInstanceOf(IOException.class);
      bus.replug();
      assertThatThrownBy(() -> link.write(PING, 0, PING.length)).hasMessageContaining("unplugged");
    }
    assertThat(bus.openLinks()).isZero();
  }

  @Test
  void theJournalKeepsOnlyTheLatest() {
    Host host = new Host(Host.PRO);
    host.exchange(PING);
    Journal journal = host.bus.journal();
    host.write(563, 1, 1);
    assertThat(journal.packets()).containsExactly(new Journal.Packet(0, 1, 3, List.of(0x33, 2, 1)));
    IntStream.range(0, Journal.CAPACITY)
        .forEach(unused -> host.line.receive(PING, 0, PING.length, 0));
    assertThat(journal.packets(Packets.WRITE)).isEmpty();
    assertThat(journal.packets()).hasSize(Journal.CAPACITY);
  }
}
