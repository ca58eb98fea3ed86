package dev.tendon.devices.internal.bus;

import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.ServoState;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.ReadingCodec;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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
    Actuator[] actuators = {};
    @Nullable String[] owners = {};
    Transmission[] transmissions = {};
    long[] readings = {};
  }

  void add(List<Actuator> answered, long timeMs) {
    long seq = newest + 1;
    Slot slot = slots.get((int) (seq % CAPACITY));
    slot.seq = BEING_WRITTEN;
    VarHandle.storeStoreFence();
    if (slot.actuators.length < answered.size()) {
      slot.actuators = new Actuator[answered.size()];
      slot.owners = new String[answered.size()];
      slot.transmissions = new Transmission[answered.size()];
      slot.readings = new long[answered.size() * ReadingCodec.SIZE];
    }
    for (int i = 0; i < answered.size(); i++) {
      slot.actuators[i] = answered.get(i);
      slot.owners[i] = ReadingCodec.owner(answered.get(i));
      slot.transmissions[i] = answered.get(i).transmission();
      ReadingCodec.pack(answered.get(i), slot.readings, i * ReadingCodec.SIZE);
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
    Actuator[] actuators = slot.actuators.clone();
    @Nullable String[] owners = slot.owners.clone();
    Transmission[] transmissions = slot.transmissions.clone();
    long[] readings = slot.readings.clone();
    VarHandle.loadLoadFence();
    if (slot.seq != seq) {
      return Optional.empty();
    }
    Map<String, ServoState> states = new LinkedHashMap<>();
    for (int i = 0; i < count; i++) {
      states.put(
          transmissions[i].joint().name(),
          ReadingCodec.unpack(
              actuators[i], transmissions[i], owners[i], readings, i * ReadingCodec.SIZE, timeMs));
    }
    return Optional.of(new Frame(seq, timeMs, Collections.unmodifiableMap(states)));
  }
}
