package dev.tendon.protocol2.internal;

import static dev.tendon.api.wire.Outcome.CLASH;
import static dev.tendon.api.wire.Outcome.CORRUPT;
import static dev.tendon.api.wire.Outcome.OK;
import static dev.tendon.api.wire.Outcome.TIMEOUT;
import static dev.tendon.protocol2.internal.Bytes.hex;
import static dev.tendon.protocol2.internal.Bytes.join;
import static dev.tendon.protocol2.internal.ScriptedBus.MS;
import static dev.tendon.protocol2.internal.ScriptedBus.outcomes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session.Counter;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LineFaultsTest {
  private static final int REPLY_SIZE = 27;
  private static final int PART_SIZE = 20;

  private final ScriptedBus bus = new ScriptedBus(1_000_000);

  private static List<UnaryOperator<byte[]>> damagesAt(int at) {
    List<UnaryOperator<byte[]>> damages = new ArrayList<>();
    for (int mask : new int[] {1, 2, 4, 8, 16, 32, 64, 128, 255}) {
      damages.add(bytes -> Bytes.flip(bytes, at, mask));
    }
    damages.add(bytes -> Bytes.without(bytes, at));
    return damages;
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "1, 1", "2, 1", "0, 4096", "1, 4096", "2, 4096"})
  void anyDamagedByteCostsOnlyItsOwnReply(int victim, int bytesPerRead) throws IOException {
    for (int at = 0; at < REPLY_SIZE; at++) {
      for (UnaryOperator<byte[]> damage : damagesAt(at)) {
        ScriptedBus line = new ScriptedBus(1_000_000);
        line.chunk = bytesPerRead;
        line.next(
            replies -> {
              replies[victim] = damage.apply(replies[victim]);
              return join(replies);
            });
        long start = line.now;
        assertOnlyVictimIsLost(line, line.cycle(false, 1, 2, 3), victim, at);
        assertThat(line.now - start).isLessThan(victim < 2 ? MS : 29 * MS);
        assertThat(line.cycle(false, 1, 2, 3)).allMatch(line::isFresh);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "1, 1", "2, 1", "0, 4096", "1, 4096", "2, 4096"})
  void anyFlippedByteOfAFastReadCostsOnlyItsOwnPart(int victim, int bytesPerRead)
      throws IOException {
    for (int at = 0; at < PART_SIZE; at++) {
      ScriptedBus line = new ScriptedBus(1_000_000);
      line.chunk = bytesPerRead;
      int offset = 8 + victim * PART_SIZE + at;
      line.next(parts -> Bytes.flip(join(parts), offset, 0x10));
      assertOnlyVictimIsLost(line, line.cycle(true, 1, 2, 3), victim, at);
      assertThat(line.timeouts).isZero();
      assertThat(line.cycle(true, 1, 2, 3)).allMatch(line::isFresh);
    }
  }

  private static void assertOnlyVictimIsLost(
      ScriptedBus line, List<Transfer> group, int victim, int at) {
    assertThat(group.get(victim).outcome()).as("byte %d", at).isEqualTo(CORRUPT);
    assertThat(group).as("byte %d", at).filteredOn(line::isFresh).hasSize(2);
    assertThat(line.session.count(Counter.CORRUPT_PACKETS)).isEqualTo(1);
  }

  @Test
  void aMissingByteOfAFastReadCostsOnlyItsOwnPart() throws IOException {
    bus.next(parts -> join(parts[0], Bytes.without(parts[1], 5), parts[2]));
    assertOnlyVictimIsLost(bus, bus.cycle(true, 1, 2, 3), 1, 5);
    assertThat(bus.timeouts).isZero();
  }

  @Test
  void aReplyThatLostAFinalFfDoesNotTakeTheNextHeader() throws IOException {
    int generation = 0;
    do {
      bus.generation = ++generation;
    } while (Bytes.status(1, 0, bus.value(1, 610, 16))[REPLY_SIZE - 1] != -1);
    bus.generation--;
    bus.chunk = 1;
    bus.next(replies -> join(Bytes.without(replies[0], REPLY_SIZE - 1), replies[1]));
    assertThat(bus.cycle(false, 1, 2)).allMatch(bus::isFresh);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aReplyCutOffAnywhereLeavesTheNextExchangeUnharmed(boolean fast) throws IOException {
    for (int kept = 1; kept < REPLY_SIZE; kept++) {
      int size = kept;
      bus.next(replies -> Arrays.copyOf(replies[0], size));
      assertThat(outcomes(bus.cycle(fast, 1))).containsExactly(CORRUPT);
      assertThat(bus.cycle(fast, 2, 3)).allMatch(bus::isFresh);
      assertThat(bus.read(1, 611, 4)).matches(bus::isFresh);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "00",
        "FF",
        "FF FF",
        "FF FF FD",
        "FF FF FD FD 00",
        "FF FF FD 00",
        "FF FF FD 00 01 FF 03 55"
      })
  void noiseBeforeAHeaderIsSkipped(String noise) throws IOException {
    bus.next(replies -> join(hex(noise), replies[0]));
    assertThat(bus.read(1, 611, 4)).matches(bus::isFresh);
    assertThat(bus.session.count(Counter.NOISE_BYTES)).isEqualTo(hex(noise).length);
    assertThat(bus.session.diagnosis()).isEmpty();
    assertThat(bus.timeouts).isZero();
  }

  @Test
  void endlessNoiseCostsOneTimeoutAndIsDiagnosed() throws IOException {
    for (int i = 0; i < 10_000; i++) {
      bus.arrive(i * MS / 10, hex("12 FF 34"));
    }
    long start = bus.now;
    assertThat(bus.read(1, 611, 4).outcome()).isEqualTo(CORRUPT);
    assertThat(bus.now - start).isLessThan(27 * MS);
    assertThat(bus.session.diagnosis().orElseThrow()).contains("share an ID", "baud rate");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4096})
  void anEchoingAdapterWorksAsACleanLine(int bytesPerRead) throws IOException {
    bus.echo = true;
    bus.chunk = bytesPerRead;
    // Even a goal that spells a status packet.
    Transfer goal = ScriptedBus.carrying(1, 596, Bytes.status(1, 0, new byte[16]));
    for (boolean fast : new boolean[] {false, true}) {
      bus.session.writeGroup(List.of(goal));
      bus.session.flush();
      bus.session.writeGroup(List.of(goal));
      assertThat(bus.cycle(fast, 1, 2, 3)).allMatch(bus::isFresh);
    }
    assertThat(bus.set(1, 562, 1)).isEqualTo(OK);
    assertThat(bus.ping(2, true).outcome()).isEqualTo(OK);
    assertThat(bus.session.pingAll(() -> false)).hasSize(3);
    assertThat(bus.read(9, 611, 4).outcome()).isEqualTo(TIMEOUT);
    assertThat(bus.session.count(Counter.NOISE_BYTES)).isZero();
    assertThat(bus.session.count(Counter.LATE_REPLIES)).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "1, RESULT_FAIL",
    "2, INSTRUCTION_ERROR",
    "3, CRC_ERROR",
    "4, DATA_RANGE_ERROR",
    "5, DATA_LENGTH_ERROR",
    "6, DATA_LIMIT_ERROR",
    "7, ACCESS_ERROR",
    "8, UNKNOWN_ERROR",
    "127, UNKNOWN_ERROR",
    "135, ACCESS_ERROR"
  })
  void anErrorWithoutDataEndsThatServosPart(int errorByte, Outcome outcome) throws IOException {
    bus.next(replies -> join(replies[0], Bytes.status(2, errorByte, new byte[0]), replies[2]));
    List<Transfer> group = bus.cycle(false, 1, 2, 3);
    assertThat(outcomes(group)).containsExactly(OK, outcome, OK);
    assertThat(group.get(1).alert()).isEqualTo(errorByte > 127);
    assertThat(bus.session.count(Counter.SERVO_ERRORS)).isEqualTo(1);
    assertThat(bus.timeouts).isZero();
  }

  @Test
  void aReplyOfAnotherLengthOrIdIsNoValue() throws IOException {
    bus.nextIs(Bytes.status(1, 0, new byte[2]));
    assertThat(bus.read(1, 611, 4).outcome()).isEqualTo(TIMEOUT);
    bus.nextIs(Bytes.status(3, 0, new byte[4]));
    assertThat(bus.read(2, 611, 4).outcome()).isEqualTo(TIMEOUT);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void thoseBeforeASilentServoAreHeard(boolean fast) throws IOException {
    bus.servos.remove(2);
    List<Transfer> group = bus.cycle(fast, 1, 2, 3);
    assertThat(outcomes(group)).containsExactly(OK, TIMEOUT, TIMEOUT);
    assertThat(group.get(0)).matches(bus::isFresh);
    assertThat(bus.timeouts).isEqualTo(1);
  }

  @Test
  void thoseAfterASilentServoAreHeardIfTheyAnswer() throws IOException {
    bus.next(replies -> join(replies[0], replies[2]));
    assertThat(outcomes(bus.cycle(false, 1, 2, 3))).containsExactly(OK, TIMEOUT, OK);
    assertThat(bus.timeouts).isZero();
  }

  @Test
  void ignoredFastReadsLeavePlainOnesWorking() throws IOException {
    bus.nextIs(new byte[0]);
    assertThat(outcomes(bus.cycle(true, 1, 2, 3))).containsOnly(TIMEOUT);
    assertThat(bus.cycle(false, 1, 2, 3)).allMatch(bus::isFresh);
  }

  @Test
  void twoRepliesFromOneIdAreAClash() throws IOException {
    bus.next(replies -> join(replies[0], replies[1], replies[1], replies[2], replies[2]));
    assertThat(outcomes(bus.cycle(false, 1, 2, 3))).containsExactly(OK, CLASH, CLASH);
    bus.next(
        replies -> {
          bus.arrive(0, replies[0]);
          bus.stall(MS / 2);
          return replies[0];
        });
    assertThat(bus.ping(1, true).outcome()).isEqualTo(CLASH);
  }

  @Test
  void aBroadcastPingListsTwinsTwiceAndSurvivesGarbage() throws IOException {
    bus.servos.addAll(List.of(0, 5, 252));
    bus.servos.removeAll(List.of(1, 2, 3));
    bus.next(
        replies ->
            join(replies[0], Bytes.flip(replies[1], 5, 0x40), replies[1], replies[1], replies[2]));
    assertThat(bus.session.pingAll(() -> false))
        .extracting(Identity::id)
        .containsExactly(0, 5, 5, 252);
    assertThat(bus.session.count(Counter.CORRUPT_PACKETS)).isEqualTo(1);
  }

  @Test
  void aGarbledLengthInTheLastReplyToABroadcastIsCounted() throws IOException {
    bus.next(replies -> join(replies[0], Bytes.flip(replies[1], 5, 0x40)));
    assertThat(bus.session.pingAll(() -> false)).hasSize(1);
    assertThat(bus.session.count(Counter.CORRUPT_PACKETS)).isEqualTo(1);
    assertThat(bus.session.diagnosis().orElseThrow()).contains("share an ID");
  }

  @Test
  void onlyAnIdWriteMayBeAcknowledgedFromTheNewId() throws IOException {
    bus.nextIs(Bytes.status(9, 0, new byte[0]));
    assertThat(bus.set(1, 7, 9)).isEqualTo(OK);
    assertThat(bus.set(2, 7, 10)).isEqualTo(OK);
    bus.nextIs(Bytes.status(9, 0, new byte[0]));
    assertThat(bus.set(3, 8, 9)).isEqualTo(TIMEOUT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"FF FB 03 FF FD 03 FF FB 01 FF FE 01", "FF FD 00 FF FB 00", "FF FD 2C"})
  void telnetNegotiationIsNamed(String greeting) throws IOException {
    bus.servos.clear();
    bus.arrive(0, hex(greeting));
    bus.ping(1, false);
    assertThat(bus.session.diagnosis().orElseThrow()).contains("telnet", "raw TCP");
  }

  @Test
  void aHeaderThatLostItsFirstByteIsNotTelnet() throws IOException {
    bus.next(replies -> Bytes.without(replies[0], 0));
    bus.ping(1, false);
    assertThat(bus.session.diagnosis().orElseThrow()).doesNotContain("telnet");
  }
}
