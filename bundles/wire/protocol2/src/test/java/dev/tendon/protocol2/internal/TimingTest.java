package dev.tendon.protocol2.internal;

import static dev.tendon.protocol2.internal.ScriptedBus.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session.Counter;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** All in virtual time. */
class TimingTest {
  private final ScriptedBus bus = new ScriptedBus(4_000_000);

  private void runFor(long nanos) throws IOException {
    for (long start = bus.now; bus.now - start < nanos; bus.now += 10 * MS) {
      bus.cycle(false, 1, 2, 3);
    }
  }

  @Test
  void anAdapterThatHoldsBytesForSixteenMillisecondsNeverTimesOut() throws IOException {
    bus.latency = 17 * MS;
    runFor(5000 * MS);
    assertThat(bus.session.count(Counter.TIMEOUTS)).isZero();
    assertThat(bus.session.latencyNanos()).isBetween(15 * MS, 17 * MS);
  }

  @Test
  void theAllowanceFallsOnAQuickLineAlsoAfterAStall() throws IOException {
    assertThat(bus.session.timeoutNanos(1, 30)).isBetween(25 * MS, 26 * MS);
    runFor(3000 * MS);
    assertThat(bus.session.timeoutNanos(1, 30)).isLessThan(6 * MS);
    bus.stall(200 * MS);
    runFor(250 * MS);
    assertThat(bus.session.timeoutNanos(1, 30)).isGreaterThan(100 * MS);
    runFor(5000 * MS);
    assertThat(bus.session.timeoutNanos(1, 30)).isLessThan(6 * MS);
  }

  @ParameterizedTest
  @ValueSource(ints = {40, 100, 400})
  void lateRepliesTeachTheLatencyOfASlowGateway(int millis) throws IOException {
    bus.latency = millis * MS;
    runFor(10 * bus.latency);
    for (int i = 0; i < 50; i++) {
      assertThat(bus.cycle(false, 1, 2, 3)).allMatch(bus::isFresh);
    }
  }

  @Test
  void pingsAloneTeachItToo() throws IOException {
    bus.latency = 100 * MS;
    for (int i = 0; i < 6; i++) {
      bus.ping(1, true);
    }
    assertThat(bus.ping(1, true).outcome()).isEqualTo(Outcome.OK);
    assertThat(bus.read(2, 611, 4)).matches(bus::isFresh);
  }

  @Test
  void aBroadcastPingMeasuresIt() throws IOException {
    bus.latency = 100 * MS;
    bus.session.pingAll(() -> false);
    assertThat(bus.cycle(false, 1, 2, 3)).allMatch(bus::isFresh);
  }

  @Test
  void heldBackWritesAndReturnDelaysCountTowardsTheTimeout() throws IOException {
    bus.session.baudChanged(9600);
    bus.session.returnDelay(1, 500);
    bus.session.writeGroup(List.of(ScriptedBus.carrying(1, 634, new byte[200])));
    bus.session.flush();
    bus.session.writeGroup(List.of(ScriptedBus.carrying(1, 634, new byte[200])));
    // 2 x 215 + 14 bytes out and 15 back take 478 ms.
    bus.latency = 495 * MS;
    assertThat(bus.read(1, 611, 4)).matches(bus::isFresh);
  }

  @Test
  void aLineFasterThanItsBaudRateIsNotSlowedDown() throws IOException {
    bus.session.baudChanged(9600);
    long start = bus.now;
    for (int i = 0; i < 100; i++) {
      bus.cycle(false, 1, 2, 3);
    }
    assertThat(bus.now - start).isEqualTo(100 * bus.latency);
    bus.read(9, 611, 4);
    assertThat(bus.now - start).isLessThan(100 * MS);
  }

  @Test
  void anAcknowledgementMayWaitForTheEeprom() throws IOException {
    runFor(3000 * MS);
    bus.stall(50 * MS);
    assertThat(bus.set(1, 11, 1)).isEqualTo(Outcome.OK);
    assertThat(bus.session.timeoutNanos(1, 30)).isLessThan(6 * MS);
  }

  @Test
  void aBroadcastPingListensAsLongAsTheLastIdNeeds() throws IOException {
    bus.session.baudChanged(57_600);
    long start = bus.now;
    bus.session.pingAll(() -> false);
    assertThat(bus.now - start).isBetween(1385 * MS, 1390 * MS);
  }

  @Test
  void allTenRatesAreScannedInUnderFifteenSeconds() throws IOException {
    long start = bus.now;
    for (int baud :
        new int[] {
          9600,
          57_600,
          115_200,
          1_000_000,
          2_000_000,
          3_000_000,
          4_000_000,
          4_500_000,
          6_000_000,
          10_500_000
        }) {
      bus.session.baudChanged(baud);
      assertThat(bus.session.pingAll(() -> false)).hasSize(3);
    }
    assertThat(bus.now - start).isLessThan(12_500 * MS);
  }

  @Test
  void aBroadcastPingEndsSoonAfterAnAbort() throws IOException {
    long start = bus.now;
    assertThat(bus.session.pingAll(() -> bus.now - start > 50 * MS)).hasSize(3);
    assertThat(bus.now - start).isLessThan(53 * MS);
  }
}
