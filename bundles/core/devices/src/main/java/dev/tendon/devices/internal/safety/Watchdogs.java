package dev.tendon.devices.internal.safety;

import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.registers.OpenLink;
import dev.tendon.devices.internal.registers.RegisterWriter;
import dev.tendon.devices.internal.registers.WriteBatch;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.ServoRegistry;
import java.io.IOException;

/**
 * Arms the bus watchdog of wheels that have one, so that they stop by themselves if the node dies.
 */
@Enforces(Rule.WHAT_HAS_LOST_ITS_OWNER_STOPS)
public final class Watchdogs {
  private static final int SHORTEST_MS = 500;
  // Three times what a cycle and the slow reads put on the wire for one servo.
  private static final long BITS_PER_SERVO = 3 * 500;

  private final OpenLink link;
  private final ServoRegistry registry;
  private final RegisterWriter writer;

  public Watchdogs(OpenLink link, ServoRegistry registry, RegisterWriter writer) {
    this.link = link;
    this.registry = registry;
    this.writer = writer;
  }

  /** Arms it again after a stop has cleared it, or the wheel was taken over. */
  public void rearm(Actuator actuator) throws IOException {
    if (actuator.torque() && unarmed(actuator) && !actuator.commanded().stopDue()) {
      WriteBatch writes = new WriteBatch();
      arm(actuator, writes);
      writer.tryWrite(writes);
    }
  }

  private static boolean unarmed(Actuator actuator) {
    return actuator.isWheel()
        && actuator.registers().has(Role.BUS_WATCHDOG)
        && actuator.get(Role.BUS_WATCHDOG) == 0
        && actuator.listeners().isEmpty();
  }

  /** Adds the write that arms a wheel's watchdog, if it needs one. */
  void arm(Actuator actuator, WriteBatch writes) {
    if (unarmed(actuator)) {
      long slowCycleMs = registry.devices().size() * BITS_PER_SERVO * 1000 / link.baud();
      long ticks = actuator.traits().watchdogTicks(Math.max(SHORTEST_MS, slowCycleMs));
      writes.put(
          actuator,
          Role.BUS_WATCHDOG,
          Math.min(ticks, actuator.registers().get(Role.BUS_WATCHDOG).max().value()));
    }
  }

  /** Adds the write that disarms it, for a stopped wheel that will not be spoken to for a while. */
  static void disarm(Actuator actuator, WriteBatch writes) {
    if (actuator.isWheel() && !actuator.commanded().stopDue()) {
      writes.change(actuator, Role.BUS_WATCHDOG, 0);
    }
  }
}
