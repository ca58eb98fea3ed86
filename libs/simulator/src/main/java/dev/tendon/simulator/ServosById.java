package dev.tendon.simulator;

import dev.tendon.api.model.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The servos of a bus, by the IDs that they answer to. The bus's lock guards it. */
final class ServosById {
  private static final SimServo[] NOBODY = {};

  private final List<SimServo> servos = new ArrayList<>();
  private final SimServo[][] byId = new SimServo[256][];
  private final SimServo[][] bySecondaryId = new SimServo[256][];
  private SimServo[] ascending = NOBODY;
  private boolean stale = true;

  void add(SimServo servo) {
    servos.add(servo);
    invalidate();
  }

  void remove(SimServo servo) {
    servos.remove(servo);
    invalidate();
  }

  List<SimServo> list() {
    return List.copyOf(servos);
  }

  /** Notes that an ID may have changed. Look-ups give the old IDs until {@link #refresh}. */
  void invalidate() {
    stale = true;
  }

  void refresh() {
    if (!stale) {
      return;
    }
    stale = false;
    ascending =
        servos.stream().sorted(Comparator.comparingInt(SimServo::id)).toArray(SimServo[]::new);
    Arrays.fill(byId, NOBODY);
    Arrays.fill(bySecondaryId, NOBODY);
    for (SimServo servo : ascending) {
      enter(byId, servo.id(), servo);
      long secondary = servo.firmware.table.getOr(Role.SECONDARY_ID, servo.id());
      if (secondary != servo.id()) {
        enter(bySecondaryId, secondary, servo);
      }
    }
  }

  /** Those that a packet to this ID is meant for, by rising ID. */
  SimServo[] withId(int id) {
    return id == Packets.BROADCAST ? ascending : byId[id];
  }

  SimServo[] withSecondaryId(int id) {
    return bySecondaryId[id];
  }

  private static void enter(SimServo[][] index, long id, SimServo servo) {
    if (id <= Packets.HIGHEST_ID) {
      SimServo[] longer = Arrays.copyOf(index[(int) id], index[(int) id].length + 1);
      longer[longer.length - 1] = servo;
      index[(int) id] = longer;
    }
  }
}
