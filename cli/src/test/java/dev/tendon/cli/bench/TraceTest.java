package dev.tendon.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.cli.bench.Trace.Goal;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;

class TraceTest {
  private static final long MS = 1_000_000;
  private static final List<MeasuredServo> SERVOS = List.of(servo(1), servo(2));
  private static final String READ_STATE = packet("82 6202 1000 01 02");
  private static final String READ_TORQUE = packet("82 3202 0100 01 02");

  private final ByteBuffer recorded = ByteBuffer.allocate(4096);

  @Test
  void countsOnlyReadsOfThePositionAsCycles() {
    sent(0, READ_STATE);
    sent(1, READ_TORQUE);
    sent(2, READ_STATE);
    sent(3, packet("01"));
    sent(8, READ_STATE);
    Trace trace = trace();
    Histogram periods = new Histogram(3);
    trace.addPeriodsTo(periods);

    assertThat(trace.rateHz()).isEqualTo(250);
    // 16 bytes out and 54 back at 1 Mbps, and two return delays of 0.15 ms.
    assertThat(trace.wireLimitHz()).isEqualTo(1000);
    assertThat(periods.getTotalCount()).isEqualTo(2);
    assertThat(periods.getMaxValue()).isCloseTo(6 * MS, within(MS / 100));
  }

  @Test
  void aSupersededGoalWaitsAsLongAsItsSuccessor() {
    sent(0, READ_STATE);
    sent(10, packet("83 5402 0400 02 09000000 01 06000000") + READ_STATE);
    // -131073 has to be stuffed.
    sent(20, packet("93 01 5402 0400 fffffdfdff") + READ_STATE);
    Histogram delays = new Histogram(3);

    trace()
        .addDelaysTo(
            delays, List.of(new Goal(MS, 5), new Goal(8 * MS, 6), new Goal(19 * MS, -131_073)));

    assertThat(delays.getTotalCount()).isEqualTo(3);
    assertThat(delays.getMinValue()).isCloseTo(MS, within(MS / 100));
    assertThat(delays.getValueAtPercentile(50)).isCloseTo(2 * MS, within(MS / 100));
    assertThat(delays.getMaxValue()).isCloseTo(9 * MS, within(MS / 100));
  }

  @Test
  void refusesToReportOnABusThatDidNotCycle() {
    sent(0, READ_STATE);

    assertThatThrownBy(this::trace).hasMessageContaining("under two cycles");
  }

  private Trace trace() {
    return new Trace(SERVOS, SentPacket.parseAll(recorded.flip()));
  }

  private void sent(long ms, String hex) {
    byte[] bytes = HexFormat.of().parseHex(hex);
    recorded.putLong(ms * MS).putInt(bytes.length).put(bytes);
  }

  /** The trace checks no CRC. */
  private static String packet(String spacedBody) {
    String body = spacedBody.replace(" ", "") + "0000";
    return "fffffd00fe%02x00%s".formatted(body.length() / 2, body);
  }

  private static MeasuredServo servo(int id) {
    return new MeasuredServo(
        "main-" + id, "main", id, 1_000_000, "PRO", 611, 596, 0, 0, false, 150_000);
  }
}
