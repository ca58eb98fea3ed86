package dev.tendon.devices.internal.cycle;

import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.ServoState;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Readings;
import dev.tendon.devices.internal.servo.Table;
import dev.tendon.devices.internal.servo.Units;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The last cycles' readings. The bus thread overwrites them without waiting or allocating; a reader
 * copies a slot, then checks that it was not overwritten meanwhile.
 */
public final class FrameRing {
  private static final int CAPACITY = 256;
  private static final long BEING_WRITTEN = -1;

  private final List<Slot> slots = Stream.generate(Slot::new).limit(CAPACITY).toList();
  private volatile long newest;

  private static final class Slot {
    volatile long seq = BEING_WRITTEN;
    long timeMs;
    int count;
    Table[] tables = {};
    Units[] units = {};
    long[] readings = {};
  }

  void add(List<Drive> answered, long timeMs) {
    long seq = newest + 1;
    Slot slot = slots.get((int) (seq % CAPACITY));
    slot.seq = BEING_WRITTEN;
    VarHandle.storeStoreFence();
    if (slot.tables.length < answered.size()) {
      slot.tables = new Table[answered.size()];
      slot.units = new Units[answered.size()];
      slot.readings = new long[answered.size() * Readings.SIZE];
    }
    for (int i = 0; i < answered.size(); i++) {
      slot.tables[i] = answered.get(i).table();
      slot.units[i] = answered.get(i).units();
      Readings.pack(answered.get(i), slot.readings, i * Readings.SIZE);
    }
    slot.count = answered.size();
    slot.timeMs = timeMs;
    slot.seq = seq;
    newest = seq;
  }

  public Optional<Frame> latest() {
    return copy(newest);
  }

  public List<Frame> after(long seq) {
    long last = newest;
    List<Frame> frames = new ArrayList<>();
    for (long next = Math.max(Math.min(seq, last), last - CAPACITY) + 1; next <= last; next++) {
      copy(next).ifPresent(frames::add);
    }
    return frames;
  }

  private Optional<Frame> copy(long seq) {
    Slot slot = slots.get(Math.floorMod(seq, CAPACITY));
    if (seq <= 0 || slot.seq != seq) {
      return Optional.empty();
    }
    int count = slot.count;
    long timeMs = slot.timeMs;
    Table[] tables = slot.tables.clone();
    Units[] units = slot.units.clone();
    long[] readings = slot.readings.clone();
    VarHandle.loadLoadFence();
    if (slot.seq != seq) {
      return Optional.empty();
    }
    Map<String, ServoState> states = new LinkedHashMap<>();
    for (int i = 0; i < count; i++) {
      states.put(
          units[i].joint().name(),
          Readings.unpack(tables[i], units[i], readings, i * Readings.SIZE, timeMs));
    }
    return Optional.of(new Frame(seq, timeMs, Collections.unmodifiableMap(states)));
  }
}
