package dev.tendon.devices.internal.soak;

import dev.tendon.api.model.Mode;

/**
 * Watches a joint with {@code on_stop: hold}, whose torque and mode the node switches by itself.
 */
final class HoldCheck {
  private final WatchedServo servo;
  private final Conditions conditions;
  private final Findings findings;
  private final Deadline toGetTorqueBack;
  private boolean switchedOff;
  private long switchedOffAt;
  private boolean justSeenOn;
  private Mode left;

  HoldCheck(WatchedServo servo, Conditions conditions, Findings findings) {
    this.servo = servo;
    this.conditions = conditions;
    this.findings = findings;
    toGetTorqueBack = new Deadline(conditions);
  }

  /** Whether a stop has put it in the position mode that it is in. */
  boolean holds() {
    return left != null && servo.mode().holdsPosition();
  }

  /** Whether the node has switched it off for a change of mode. */
  boolean changing() {
    return switchedOff;
  }

  Mode left() {
    return left;
  }

  /** Whether a write that no request asked for is part of a change into a hold, or out of one. */
  boolean allows(String register, long value) {
    if (!servo.joint().mechanism().holdsOnStop()) {
      return false;
    }
    boolean effort = servo.setsEffort();
    if (register.equals("torque_enable") && value == 0) {
      switchedOff = effort || holds();
      switchedOffAt = conditions.now();
      return switchedOff;
    }
    if (register.equals("operating_mode") && switchedOff) {
      findings.tally(effort ? "holds begun" : "holds left", 1);
      left = effort ? servo.mode() : left;
      return Datasheet.mode(value) == (effort ? Mode.EXTENDED_POSITION : left);
    }
    return register.equals("torque_enable") && switchedOff;
  }

  void replied(String register, long value) {
    justSeenOn = register.equals("torque_enable") && value == 1;
  }

  /** A power cut between the last look at its torque and the change cannot be noticed. */
  void writtenInVain(String register) {
    if (register.equals("torque_enable") && justSeenOn && !servo.torque()) {
      var unused = allows(register, 0);
    }
  }

  /** A request has switched its torque or mode. */
  void asked(String register) {
    switchedOff = false;
    left = register.equals("operating_mode") ? null : left;
  }

  /** Called at each frame that holds the servo, which is never in the middle of a change. */
  void check() {
    boolean undisturbed =
        servo.inReachSince(switchedOffAt)
            && servo.sim.get("hardware_error_status") == 0
            && !servo.restartedSince(switchedOffAt);
    if (toGetTorqueBack.missed(switchedOff && !servo.torque() && undisturbed)) {
      findings.fault(servo.name, "was left limp by a change of mode");
    }
    switchedOff &= !servo.torque() && undisturbed;
  }
}
