package dev.tendon.protocol2.internal;

import static dev.tendon.api.wire.Outcome.OK;
import static dev.tendon.api.wire.Outcome.TIMEOUT;
import static dev.tendon.protocol2.internal.ScriptedBus.MS;
import static dev.tendon.protocol2.internal.ScriptedBus.outcomes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session.Counter;
import dev.tendon.api.wire.Transfer;
import dev.tendon.protocol2.internal.ScriptedBus.Request;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LateRepliesTest {
  private final ScriptedBus bus = new ScriptedBus(1_000_000);

  @Test
  void aLateReplyIsNotTheNextRegistersValue() throws IOException {
    bus.stall(35 * MS);
    assertThat(bus.read(1, 611, 4).outcome()).isEqualTo(TIMEOUT);
    assertThat(bus.read(1, 615, 4)).matches(bus::isFresh);
    assertThat(bus.session.count(Counter.LATE_REPLIES)).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void manyQueuedRepliesAreAllPassedOver(int length) throws IOException {
    bus.stall(400 * MS);
    int lost = 0;
    Transfer transfer = bus.read(1, 600, length);
    while (transfer.outcome() != OK && lost < 100) {
      transfer = bus.read(1, 600 + ++lost, length);
    }
    assertThat(lost).isBetween(14, 16);
    assertThat(transfer).matches(bus::isFresh);
  }

  @Test
  void aLatePingReplyIsNotAThreeByteRead() throws IOException {
    bus.stall(35 * MS);
    assertThat(bus.ping(1, false).outcome()).isEqualTo(TIMEOUT);
    assertThat(bus.read(1, 563, 3)).matches(bus::isFresh);
  }

  @Test
  void aLateThreeByteReadIsNotAnIdentity() throws IOException {
    bus.stall(35 * MS);
    bus.read(1, 563, 3);
    assertThat(Bytes.hex(ScriptedBus.data(bus.ping(1, true)))).isEqualTo("08 D3 1C");
    bus.stall(500 * MS);
    assertThat(bus.read(2, 563, 3).outcome()).isEqualTo(TIMEOUT);
    assertThat(bus.session.pingAll(() -> false))
        .hasSize(3)
        .allMatch(found -> found.modelNumber() == 54_024);
  }

  @Test
  void aLatePingReplyIsNoClash() throws IOException {
    bus.stall(35 * MS);
    bus.ping(1, true);
    assertThat(bus.ping(1, true).outcome()).isEqualTo(OK);
  }

  @Test
  void aServoHeardInABroadcastIsListedEvenIfItsConfirmationIsLost() throws IOException {
    bus.nextIs(new byte[0]);
    bus.ping(1, false);
    bus.next(Bytes::join);
    bus.nextIs(new byte[0]);
    assertThat(bus.session.pingAll(() -> false)).hasSize(3);
  }

  @Test
  void repliesToAnAbortedBroadcastAreNotReads() throws IOException {
    bus.stall(10 * MS);
    assertThat(bus.session.pingAll(() -> true)).isEmpty();
    assertThat(bus.read(2, 563, 3)).matches(bus::isFresh);
  }

  @Test
  void aLateAcknowledgementDoesNotHideTheNextWritesError() throws IOException {
    bus.stall(85 * MS);
    assertThat(bus.set(1, 562, 1)).isEqualTo(TIMEOUT);
    bus.next(Bytes::join);
    bus.nextIs(Bytes.status(1, 7, new byte[0]));
    assertThat(bus.set(1, 11, 1)).isEqualTo(Outcome.ACCESS_ERROR);
  }

  @Test
  void aLateErrorIsNotTheNextRequests() throws IOException {
    bus.stall(35 * MS);
    bus.nextIs(Bytes.status(1, 7, new byte[0]));
    assertThat(bus.read(1, 9000, 4).outcome()).isEqualTo(TIMEOUT);
    assertThat(bus.set(1, 562, 1)).isEqualTo(OK);
  }

  @Test
  void anAcknowledgementThatWasNotDueIsNotTheNextWrites() throws IOException {
    Transfer level = ScriptedBus.carrying(1, 891, Bytes.of(2));
    bus.session.write(level, false);
    assertThat(level.outcome()).isEqualTo(Outcome.SENT);
    bus.next(Bytes::join);
    bus.nextIs(Bytes.status(1, 6, new byte[0]));
    assertThat(bus.set(1, 596, 1)).isEqualTo(Outcome.DATA_LIMIT_ERROR);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLateGroupReplyIsNotTheNextCycles(boolean fast) throws IOException {
    bus.stall(35 * MS);
    assertThat(outcomes(bus.cycle(fast, 1, 2, 3))).containsOnly(TIMEOUT);
    assertThat(bus.cycle(fast, 1, 2, 3)).allMatch(bus::isFresh);
  }

  @Test
  void aLateFastReplyDoesNotHideAnotherGroups() throws IOException {
    bus.stall(35 * MS);
    bus.cycle(true, 1);
    assertThat(bus.cycle(true, 2)).allMatch(bus::isFresh);
  }

  @Test
  void aReplyThatOvertakesTheResyncIsStillNoValue() throws IOException {
    bus.nextIs(new byte[0]);
    bus.read(1, 611, 4);
    bus.next(Bytes::join);
    bus.next(
        replies -> {
          bus.arrive(0, Bytes.status(1, 0, Bytes.of(1, 2, 3, 4)));
          return replies[0];
        });
    assertThat(bus.read(1, 615, 4).outcome()).isEqualTo(Outcome.CORRUPT);
  }

  @Test
  void aSilentIdCostsOneTimeoutPerCallAndReturnsByItself() throws IOException {
    bus.servos.remove(2);
    for (int round = 1; round <= 50; round++) {
      assertThat(bus.read(2, 611, 4).outcome()).isEqualTo(TIMEOUT);
      assertThat(bus.ping(2, true).outcome()).isEqualTo(TIMEOUT);
      assertThat(bus.set(2, 562, 0)).isEqualTo(TIMEOUT);
      assertThat(outcomes(bus.cycle(false, 1, 2, 3))).containsExactly(OK, TIMEOUT, OK);
      assertThat(bus.timeouts).isEqualTo(4 * round);
    }
    bus.servos.add(2);
    assertThat(bus.cycle(false, 1, 2, 3)).allMatch(bus::isFresh);
    assertThat(bus.timeouts).isEqualTo(200);
  }

  @Test
  void aWriteGoesOutEvenIfTheServoCannotBeHeard() throws IOException {
    bus.servos.clear();
    bus.read(1, 611, 4);
    bus.set(1, 600, 0);
    assertThat(bus.requests).last().extracting(Request::parameters).isEqualTo("58 02 00");
  }

  @Test
  void thoseListedAfterASilentServoShareOneExtraExchange() throws IOException {
    bus.servos.addAll(List.of(4, 5, 6, 7, 8));
    bus.servos.remove(2);
    bus.cycle(false, 1, 2, 3, 4, 5, 6, 7, 8);
    bus.requests.clear();
    assertThat(bus.cycle(false, 1, 3, 4, 5, 6, 7, 8)).allMatch(bus::isFresh);
    assertThat(bus.requests).hasSize(2);
    assertThat(bus.timeouts).isEqualTo(1);
  }

  @Test
  void aDeadBusCostsOneTimeoutPerCycle() throws IOException {
    bus.servos.clear();
    for (int cycle = 1; cycle <= 20; cycle++) {
      assertThat(outcomes(bus.cycle(false, 1, 2, 3))).containsOnly(TIMEOUT);
      assertThat(bus.timeouts).isEqualTo(cycle);
    }
  }

  @Test
  void aServoThatAnswersOnlyPingsIsStillFound() throws IOException {
    bus.answersReads = false;
    bus.nextIs(new byte[0]);
    assertThat(bus.ping(1, false).outcome()).isEqualTo(TIMEOUT);
    assertThat(bus.read(1, 611, 4).outcome()).isEqualTo(TIMEOUT);
    assertThat(bus.ping(1, false).outcome()).isEqualTo(OK);
  }
}
