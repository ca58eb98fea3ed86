package dev.tendon.devices.internal.safety;

import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.registers.WriteBatch;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Span;
import dev.tendon.devices.internal.servo.StagedValues;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * The bytes that carry a goal. The speed cap rides along, so that no lost packet or restart can
 * leave a move uncapped.
 */
final class GoalPacket {
  private GoalPacket() {}

  /** Fills the actuator's own transfer, and takes it as written until a reading says otherwise. */
  static Transfer encode(Actuator actuator, long goal, long now) {
    Role role = actuator.goalRole();
    Register register = actuator.registers().get(role);
    Transfer transfer = actuator.writing().aim(actuator.id(), register.address(), register.size());
    long value = goal;
    if (role == Role.GOAL_POSITION && actuator.registers().has(Role.SPEED_CAP)) {
      value = TimedProfile.waypoint(actuator, goal, ramp(actuator));
      long profile = CapKeeper.profile(actuator, value, ramp(actuator), now);
      actuator.commanded().setPlannedSpeed(CapKeeper.allowedSpeed(actuator));
      if (carriesCap(actuator) && (profile != 0 || actuator.get(Role.SPEED_CAP) != 0)) {
        Register cap = actuator.registers().get(Role.SPEED_CAP);
        transfer.aim(
            actuator.id(),
            Math.min(register.address(), cap.address()),
            register.size() + cap.size());
        cap.encode(profile, transfer.data(), cap.address() - transfer.address());
      }
    }
    register.encode(value, transfer.data(), register.address() - transfer.address());
    actuator.absorb(transfer);
    return transfer;
  }

  /** Whether the speed cap is the goal position's neighbour. */
  static boolean carriesCap(Actuator actuator) {
    Register goal = actuator.registers().get(Role.GOAL_POSITION);
    Register cap = actuator.registers().get(Role.SPEED_CAP);
    return goal.address() + goal.size() == cap.address()
        || cap.address() + cap.size() == goal.address();
  }

  /** What the speed cap register must hold for this goal. */
  static long profile(Actuator actuator, long goal, long now) {
    return CapKeeper.profile(
        actuator, TimedProfile.waypoint(actuator, goal, ramp(actuator)), ramp(actuator), now);
  }

  /** The ramp of the next goal, which may not have been written yet. */
  private static long ramp(Actuator actuator) {
    StagedValues staged = actuator.staged();
    return staged.has(Role.ACCELERATION)
        ? staged.get(Role.ACCELERATION)
        : actuator.get(Role.ACCELERATION);
  }

  /**
   * A speed cap has been written since the goal, and is now what its packet should read back as.
   */
  static void capReplaced(Actuator actuator, long value) {
    Register cap = actuator.registers().get(Role.SPEED_CAP);
    Transfer sent = actuator.writing();
    if (Span.covers(sent, cap)) {
      cap.encode(value, sent.data(), cap.address() - sent.address());
    }
  }

  /** Whether the bytes of its last goal have been read back as they were sent. */
  static boolean arrived(Actuator actuator) {
    int length = actuator.writing().length();
    return Arrays.equals(
        actuator.writing().data(), 0, length, actuator.reading().data(), 0, length);
  }

  /** The last goal once more, with the cap that holds now. */
  static WriteBatch again(Actuator actuator, long now) {
    Transfer packet = encode(actuator, actuator.commanded().goal(), now);
    WriteBatch writes = new WriteBatch();
    Stream.of(actuator.goalRole(), Role.SPEED_CAP)
        .filter(
            role ->
                actuator.registers().has(role)
                    && Span.covers(packet, actuator.registers().get(role)))
        .forEach(role -> writes.put(actuator, role, actuator.get(role)));
    return writes;
  }
}
