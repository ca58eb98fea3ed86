package dev.tendon.itests.operations;

import dev.tendon.simulator.Journal;
import dev.tendon.simulator.Packets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** What each packet on a simulated bus asked for, as {@code id@address+length} for each servo. */
final class Spans {
  private Spans() {}

  static List<String> of(Journal journal, int... instructions) {
    return journal.packets().stream()
        .filter(packet -> IntStream.of(instructions).anyMatch(code -> code == packet.instruction()))
        .map(packet -> String.join(" ", of(packet)))
        .toList();
  }

  static List<String> writes(Journal journal) {
    return of(journal, Packets.WRITE, Packets.SYNC_WRITE, Packets.BULK_WRITE);
  }

  static List<String> reads(Journal journal) {
    return of(journal, Packets.READ, Packets.SYNC_READ, Packets.BULK_READ);
  }

  private static List<String> of(Journal.Packet packet) {
    List<Integer> bytes = packet.parameters();
    List<String> spans = new ArrayList<>();
    int instruction = packet.instruction();
    boolean carriesData = instruction == Packets.SYNC_WRITE || instruction == Packets.BULK_WRITE;
    switch (instruction) {
      case Packets.READ -> spans.add(span(packet.id(), bytes, 0));
      case Packets.WRITE ->
          spans.add(packet.id() + "@" + word(bytes, 0) + "+" + (bytes.size() - 2));
      case Packets.SYNC_READ, Packets.SYNC_WRITE -> {
        for (int at = 4; at < bytes.size(); at += 1 + (carriesData ? word(bytes, 2) : 0)) {
          spans.add(span(bytes.get(at), bytes, 0));
        }
      }
      default -> {
        for (int at = 0; at < bytes.size(); at += 5 + (carriesData ? word(bytes, at + 3) : 0)) {
          spans.add(span(bytes.get(at), bytes, at + 1));
        }
      }
    }
    return spans;
  }

  private static String span(int id, List<Integer> bytes, int at) {
    return id + "@" + word(bytes, at) + "+" + word(bytes, at + 2);
  }

  private static int word(List<Integer> bytes, int at) {
    return bytes.get(at) | bytes.get(at + 1) << 8;
  }
}
