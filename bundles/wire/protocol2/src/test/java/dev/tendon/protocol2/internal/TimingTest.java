package dev.tendon.protocol2.internal;

import static dev.tendon.protocol2.internal.ScriptedBus.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session.Counter;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** All in virtual time. */
class TimingTest {
  private final ScriptedBus bus = new ScriptedBus(4_000_000);

  /** Runs cycles, and returns the longest timeout that was in force after any. */
  private long runFor(long nanos) throws IOException {
    long longest = 0;
    for (long start = bus.now; bus.now - start < nanos; bus.now += 10 * MS) {
      bus.cycle(false, 1, 2, 3);
      longest = Math.max(longest, timeout());
    }
    return longest;
  }

  private long timeout() {
    return bus.session.timeoutNanos(1, 30);
  }

  @Test
  void anAdapterThatHoldsBytesForSixteenMillisecondsNeverTimesOut() throws IOException {
    bus.latency = 17 * MS;
    runFor(5000 * MS);
    assertThat(bus.session.count(Counter.TIMEOUTS)).isZero();
    assertThat(bus.session.latencyNanos()).isBetween(15 * MS, 17 * MS);
  }

  @Test
  void theAllowanceFallsOnAQuickLine() throws IOException {
    assertThat(timeout()).isBetween(25 * MS, 26 * MS);
    runFor(3000 * MS);
    assertThat(timeout()).isLessThan(6 * MS);
  }

  @ParameterizedTest
  @CsvSource({
    "line, 50",
    "line, 250",
    "line, 1900",
    "process, 250",
    "process, 2000",
    "process, 60000"
  })
  void oneStallHardlyLengthensTheTimeout(String stalled, int millis) throws IOException {
    runFor(3000 * MS);
    if (stalled.equals("line")) {
      bus.stall(millis * MS);
    } else {
      bus.pause(millis * MS);
    }
    assertThat(runFor((millis + 100) * MS)).isLessThan(15 * MS);
    assertThat(bus.cycle(false, 1, 2, 3)).allMatch(bus::isFresh);
    runFor(2000 * MS);
    assertThat(timeout()).isLessThan(6 * MS);
  }

  @Test
  void servosThatFallSilentDuringAStallCostNoLongTimeouts() throws IOException {
    runFor(3000 * MS);
    bus.stall(250 * MS);
    runFor(200 * MS);
    bus.servos.clear();
    assertThat(runFor(1000 * MS)).isLessThan(15 * MS);
    assertThat(bus.session.count(Counter.LATE_REPLIES)).isPositive();
  }

  @Test
  void aStallEverySecondDoesNotAddUp() throws IOException {
    runFor(3000 * MS);
    for (int i = 0; i < 30; i++) {
      bus.stall(250 * MS);
      assertThat(runFor(1250 * MS)).isLessThan(20 * MS);
    }
  }

  @Test
  void aPromptReplyEndsALongTimeoutEvenInTheExchangeThatASilentServoHoldsUp() throws IOException {
    runFor(3000 * MS);
    bus.latency = 250 * MS;
    while (!bus.cycle(false, 1, 2, 3).stream().allMatch(bus::isFresh)) {
      bus.now += 10 * MS;
    }
    assertThat(timeout()).isGreaterThan(250 * MS);
    bus.latency = MS / 5;
    bus.servos.remove(2);
    long start = bus.now;
    assertThat(bus.cycle(false, 1, 2, 3).get(1).outcome()).isEqualTo(Outcome.TIMEOUT);
    assertThat(bus.now - start).isLessThan(60 * MS);
  }

  @ParameterizedTest
  @CsvSource({"0, 40", "0, 100", "0, 400", "3000, 17", "3000, 40", "3000, 150", "3000, 400"})
  void aSlowLineIsLearntWithinTwoRoundTrips(int quickMillis, int millis) throws IOException {
    runFor(quickMillis * MS);
    bus.latency = millis * MS;
    runFor(2 * bus.latency + 50 * MS);
    long timeouts = bus.session.count(Counter.TIMEOUTS);
    for (int i = 0; i < 50; i++) {
      assertThat(bus.cycle(false, 1, 2, 3)).allMatch(bus::isFresh);
    }
    assertThat(bus.session.count(Counter.TIMEOUTS)).isEqualTo(timeouts);
    assertThat(bus.session.latencyNanos()).isBetween(bus.latency - 3 * MS, bus.latency);
  }

  @Test
  void aSlowLineIsLearntAtOneCycleASecond() throws IOException {
    bus.latency = 150 * MS;
    for (int i = 0; i < 20; i++) {
      boolean fresh = bus.cycle(false, 1, 2, 3).stream().allMatch(bus::isFresh);
      assertThat(fresh || i < 2).as("cycle %d", i).isTrue();
      bus.now += 1000 * MS;
    }
    assertThat(timeout()).isLessThan(250 * MS);
  }

  @ParameterizedTest
  @CsvSource({"0, 16, 100", "0, 20, 10", "2, 80, 30", "100, 100, 100"})
  void aJitteryLineSeldomTimesOut(int leastMillis, int jitterMillis, int percentDelayed)
      throws IOException {
    runFor(3000 * MS);
    Random random = new Random(1);
    int missed = 0;
    for (int i = 0; i < 2000; i++, bus.now += 10 * MS) {
      boolean delayed = random.nextInt(100) < percentDelayed;
      bus.latency = leastMillis * MS + (delayed ? random.nextLong(jitterMillis * MS) : 0);
      missed += bus.cycle(false, 1, 2, 3).stream().allMatch(bus::isFresh) ? 0 : 1;
    }
    assertThat(missed).isLessThan(40);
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
    assertThat(timeout()).isLessThan(6 * MS);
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
