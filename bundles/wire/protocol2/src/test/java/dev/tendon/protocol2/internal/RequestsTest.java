package dev.tendon.protocol2.internal;

import static dev.tendon.protocol2.internal.ScriptedBus.carrying;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.tendon.api.wire.Instruction;
import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import dev.tendon.protocol2.internal.ScriptedBus.Request;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestsTest {
  private final ScriptedBus bus = new ScriptedBus(4_000_000);

  @Test
  void aCycleIsOneWriteAndOneRead() throws IOException {
    bus.cycle(false, 1, 2, 3);
    bus.writes.clear();
    bus.reads = 0;
    bus.session.writeGroup(List.of(carrying(1, 596, new byte[4])));
    assertThat(bus.writes).isEmpty();
    bus.cycle(false, 1, 2, 3);
    assertThat(bus.writes).hasSize(1);
    assertThat(bus.reads).isEqualTo(1);
    assertThat(bus.requests).extracting(Request::code).containsExactly(0x82, 0x83, 0x82);
  }

  @ParameterizedTest
  @CsvSource({"false, false, 1", "false, true, 2", "true, false, 6", "true, true, 6"})
  void aFullBusIsReadInAsFewPacketsAsFit(boolean fast, boolean bulk, int packets)
      throws IOException {
    IntStream.range(0, 253).forEach(bus.servos::add);
    List<Transfer> group =
        bus.servos.stream().map(id -> new Transfer().aim(id, bulk ? id : 610, 16)).toList();
    bus.session.readGroup(group, fast);
    assertThat(group).allMatch(bus::isFresh);
    assertThat(bus.requests).hasSize(packets).allMatch(request -> request.size() <= 1024);
  }

  @Test
  void aLongReadIsSplitAloneAndInAGroup() throws IOException {
    assertThat(bus.read(1, 0, 3000)).matches(bus::isFresh);
    assertThat(bus.requests).hasSize(3);
    List<Transfer> group =
        List.of(
            new Transfer().aim(1, 0, 4),
            new Transfer().aim(2, 0, 2000),
            new Transfer().aim(3, 0, 1012));
    bus.session.readGroup(group, true);
    assertThat(group).allMatch(bus::isFresh);
  }

  @Test
  void aStagedWriteIsNeverSplit() throws IOException {
    Transfer transfer = carrying(1, 0, new byte[1013]);
    bus.session.stageWrite(transfer, true);
    bus.session.flush();
    assertThat(transfer.outcome()).isEqualTo(Outcome.DATA_LENGTH_ERROR);
    assertThat(bus.requests).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "FACTORY_RESET_ALL, FF",
    "FACTORY_RESET_KEEP_ID, 01",
    "FACTORY_RESET_KEEP_ID_AND_BAUD, 02"
  })
  void aResetCarriesItsOption(Instruction instruction, String option) throws IOException {
    bus.session.instruct(instruction, new Transfer().aim(1, 0, 0), true);
    assertThat(bus.requests).containsExactly(new Request(1, 0x06, 11, option));
  }

  @Test
  void aBroadcastActionWaitsForNobody() throws IOException {
    Transfer everyone = new Transfer().aim(254, 0, 0);
    bus.session.instruct(Instruction.ACTION, everyone, true);
    assertThat(everyone.outcome()).isEqualTo(Outcome.SENT);
    assertThat(bus.requests).containsExactly(new Request(254, 0x05, 10, ""));
    assertThat(bus.timeouts).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "253, 0, 1",
    "255, 0, 1",
    "-1, 0, 1",
    "257, 0, 1",
    "1, -1, 1",
    "1, 65535, 2",
    "1, 66132, 4",
    "1, 0, 0"
  })
  void nothingIsSentForAnImpossibleTarget(int id, int address, int length) throws IOException {
    Transfer bad = new Transfer().aim(id, address, length);
    assertThatThrownBy(() -> bus.session.write(bad, true))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> bus.session.writeGroup(List.of(carrying(2, 596, new byte[4]), bad)))
        .isInstanceOf(IllegalArgumentException.class);
    bus.session.flush();
    assertThat(bus.writes).isEmpty();
  }

  @Test
  void steadyExchangesMakeNoGarbage() throws IOException {
    byte[] data = Bytes.status(1, 0, new byte[4]);
    byte[] identity = Bytes.status(1, 0, new byte[3]);
    byte[] ack = Bytes.status(1, 0, new byte[0]);
    byte[] shared =
        Bytes.withCrc(Bytes.join(Bytes.header(0xFE, 9), Bytes.of(0x55, 0, 1, 0, 0, 0, 0)));
    CannedLink link = new CannedLink();
    Session session = new Protocol2().attach(link, 4_000_000);
    Transfer transfer = new Transfer().aim(1, 596, 4);
    List<Transfer> group = List.of(transfer);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 10; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < 100; i++) {
        link.reply = identity;
        session.ping(transfer, false);
        link.reply = ack;
        session.write(transfer, true);
        link.reply = data;
        session.read(transfer);
        session.writeGroup(group);
        session.readGroup(group, false);
        link.reply = shared;
        session.readGroup(group, true);
      }
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertThat(least).isZero();
    assertThat(session.count(Session.Counter.EXCHANGES)).isEqualTo(5000);
    assertThat(session.count(Session.Counter.TIMEOUTS)).isZero();
  }

  private static final class CannedLink implements Link {
    byte[] reply;
    boolean asked;

    @Override
    public void write(byte[] bytes, int offset, int length) {
      asked = true;
    }

    @Override
    public int read(byte[] bytes, int offset, int length, long deadlineNanos) {
      int count = asked ? reply.length : 0;
      System.arraycopy(reply, 0, bytes, offset, count);
      asked = false;
      return count;
    }

    @Override
    public boolean baudAdjustable() {
      return false;
    }

    @Override
    public boolean setBaud(int baud) {
      return false;
    }

    @Override
    public void close() {}
  }

  @Test
  @SuppressWarnings("deprecation")
  void readAheadDeclinesAndSendsNothing() throws IOException {
    assertThat(bus.session.readAhead(List.of(new Transfer().aim(1, 610, 16)), false)).isFalse();
    assertThat(bus.writes).isEmpty();
  }
}
