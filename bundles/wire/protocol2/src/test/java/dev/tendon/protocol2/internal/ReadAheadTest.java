package dev.tendon.protocol2.internal;

import static dev.tendon.api.wire.Outcome.OK;
import static dev.tendon.api.wire.Outcome.TIMEOUT;
import static dev.tendon.protocol2.internal.ScriptedBus.MS;
import static dev.tendon.protocol2.internal.ScriptedBus.outcomes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.wire.Instruction;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Session.Counter;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadAheadTest {
  private final ScriptedBus bus = new ScriptedBus(1_000_000);
  private final Session session = bus.session;
  private final List<Transfer> group = group(3, 610, 16);

  interface Call {
    void on(Session session) throws IOException;
  }

  private static List<Transfer> group(int servos, int address, int length) {
    return IntStream.rangeClosed(1, servos)
        .mapToObj(id -> new Transfer().aim(id, address, length))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theRequestLeavesEarlyAndOnlyOnce(boolean fast) throws IOException {
    session.readGroup(group, fast);
    byte[] before = ScriptedBus.data(group.get(0));
    bus.generation++;

    assertThat(session.readAhead(group, fast)).isTrue();
    assertThat(bus.writes).hasSize(2).containsOnly(bus.writes.get(0));
    assertThat(outcomes(group)).containsOnly(OK);
    assertThat(ScriptedBus.data(group.get(0))).isEqualTo(before);

    session.readGroup(group, fast);
    assertThat(group).allMatch(bus::isFresh);
    assertThat(bus.writes).hasSize(2);
  }

  @Test
  void itsRepliesAreUsedOnce() throws IOException {
    session.readAhead(group, false);
    session.readGroup(group, false);
    assertThat(bus.cycle(false, 1, 2, 3)).allMatch(bus::isFresh);
  }

  @ParameterizedTest
  @CsvSource({"3, 611, 16, false", "3, 610, 15, false", "2, 610, 16, false", "3, 610, 16, true"})
  void anotherReadGetsItsOwnReplies(int servos, int address, int length, boolean fast)
      throws IOException {
    List<Transfer> other = group(servos, address, length);
    session.readAhead(group, false);
    bus.generation++;
    session.readGroup(other, fast);
    assertThat(other).allMatch(bus::isFresh);
    assertThat(bus.writes).hasSize(2);
  }

  @Test
  void theSameServosInAnotherOrderGetTheirOwnValues() throws IOException {
    session.readAhead(group, false);
    assertThat(bus.cycle(false, 3, 2, 1)).allMatch(bus::isFresh);
  }

  @Test
  void repliesThatLayUnreadAreNeitherValuesNorLatency() throws IOException {
    session.readGroup(group, false);
    long timeout = session.timeoutNanos(1, 0);
    session.readAhead(group, false);
    bus.now += 100 * MS;
    assertThat(bus.cycle(false, 1, 2, 3)).allMatch(bus::isFresh);
    assertThat(session.timeoutNanos(1, 0)).isLessThanOrEqualTo(timeout);
  }

  static Stream<Named<Call>> calls() {
    Transfer one = new Transfer().aim(1, 562, 1);
    return Stream.of(
        Named.of("ping", session -> session.ping(new Transfer().aim(1, 0, 3), false)),
        Named.of("pingAll", session -> session.pingAll(() -> true)),
        Named.of("read", session -> session.read(one)),
        Named.of("write", session -> session.write(one, false)),
        Named.of("stageWrite", session -> session.stageWrite(one, false)),
        Named.of("instruct", session -> session.instruct(Instruction.ACTION, one, false)),
        Named.of("writeGroup", session -> session.writeGroup(List.of(one))),
        Named.of("readAhead", session -> session.readAhead(List.of(one), false)),
        Named.of("flush", Session::flush));
  }

  @ParameterizedTest
  @MethodSource("calls")
  void noCallTalksOverTheRepliesOrLeavesThemForLater(Call call) throws IOException {
    session.readAhead(group, false);
    call.on(session);
    assertThat(session.count(Counter.BYTES_RECEIVED)).isGreaterThanOrEqualTo(3 * (11 + 16));
    assertThat(bus.collisions).isZero();
    assertThat(bus.cycle(false, 1, 2, 3)).allMatch(bus::isFresh);
  }

  @Test
  void aSilentServoTimesOutAndIsNotAskedAheadAgain() throws IOException {
    session.readGroup(group, false);
    bus.servos.remove(3);
    session.readAhead(group, false);
    session.readGroup(group, false);
    assertThat(outcomes(group)).containsExactly(OK, OK, TIMEOUT);

    assertThat(session.readAhead(group, false)).isFalse();
    session.flush();
    assertThat(bus.writes).hasSize(2);
    bus.servos.add(3);
    assertThat(bus.cycle(false, 1, 2, 3)).allMatch(bus::isFresh);
  }

  @Test
  void aLateReplyToADroppedReadIsNotTheNextValue() throws IOException {
    bus.stall(35 * MS);
    session.readAhead(group, false);
    assertThat(bus.read(1, 100, 16)).matches(bus::isFresh);
  }

  @Test
  void aReadOfSeveralPacketsIsNotSentAhead() throws IOException {
    List<Transfer> large = group(3, 0, 500);
    assertThat(session.readAhead(large, true)).isFalse();
    assertThat(session.readAhead(List.of(), false)).isFalse();
    session.flush();
    assertThat(bus.writes).isEmpty();
    session.readGroup(large, true);
    assertThat(large).allMatch(bus::isFresh);
  }
}
