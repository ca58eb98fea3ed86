package dev.tendon.web.internal.monitor;

import dev.tendon.api.model.Model;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Servo;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The latest packets of one tapped bus. */
final class Capture {
  private static final Logger LOG = LoggerFactory.getLogger(Capture.class);
  private static final int RING_SLOTS = 8192;
  private static final int KEPT = 200;

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  private record Packet(long seq, long timeMs, boolean sent, byte[] bytes, Decoder.Words words) {}

  private final Bus bus;
  private final ChunkRing ring = new ChunkRing(RING_SLOTS);
  private final AutoCloseable tap;
  private final Map<Integer, Model> models = new HashMap<>();
  private final Decoder decoder = new Decoder(id -> Optional.ofNullable(models.get(id)));
  private final Framer outgoing = new Framer(piece -> add(true, piece));
  private final Framer incoming = new Framer(piece -> add(false, piece));
  private final Deque<Packet> all = new ArrayDeque<>();
  // Kept apart, or the cycle's reads would push a write out within a second.
  private final Deque<Packet> notable = new ArrayDeque<>();
  private long seq;
  private long timeMs;

  Capture(Bus bus) {
    this.bus = bus;
    tap = bus.tap(ring);
  }

  boolean isOf(Bus other) {
    return bus.equals(other);
  }

  /** Decodes what has come, and gives the latest packets, oldest first. */
  Object latest(List<Servo> servos, boolean routine) {
    models.clear();
    for (Servo servo : servos) {
      if (servo.bus().equals(bus.name())) {
        servo.model().ifPresent(model -> models.put(servo.identity().id(), model));
      }
    }
    ring.drain(
        (sent, time, bytes) -> {
          if (sent) {
            incoming.flush();
          }
          timeMs = time;
          (sent ? outgoing : incoming).add(bytes);
        });
    return Map.of(
        "packets",
        (routine ? all : notable).stream().map(Capture::data).toList(),
        "dropped_bytes",
        ring.droppedBytes());
  }

  void close() {
    try {
      tap.close();
    } catch (Exception e) {
      LOG.warn("The packet monitor could not let go of bus {}", bus.name(), e);
    }
  }

  private void add(boolean sent, byte[] piece) {
    Packet packet = new Packet(++seq, timeMs, sent, piece, decoder.decode(sent, piece));
    keep(all, packet);
    if (!packet.words().routine()) {
      keep(notable, packet);
    }
  }

  private static void keep(Deque<Packet> packets, Packet packet) {
    if (packets.size() == KEPT) {
      packets.remove();
    }
    packets.add(packet);
  }

  private static Object data(Packet packet) {
    return Map.of(
        "seq",
        packet.seq(),
        "time_ms",
        packet.timeMs(),
        "sent",
        packet.sent(),
        "kind",
        packet.words().kind(),
        "text",
        packet.words().text(),
        "fault",
        packet.words().fault(),
        "hex",
        Decoder.hex(packet.bytes()));
  }
}
