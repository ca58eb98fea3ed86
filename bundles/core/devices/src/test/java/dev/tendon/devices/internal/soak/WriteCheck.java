package dev.tendon.devices.internal.soak;

import dev.tendon.devices.internal.soak.Request.Part;
import dev.tendon.devices.internal.soak.Request.Result;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Holds what is written to one servo against the request in progress, and against its answer. */
final class WriteCheck {
  private static final Set<String> GUARDED =
      Set.of("torque_enable", "operating_mode", "homing_offset", "drive_mode", "id", "baud_rate");

  private final WatchedServo servo;
  private final Conditions conditions;
  private final Findings findings;
  private final Set<String> changed = new TreeSet<>();
  private @Nullable Part open;
  private long since;
  private long switchedOnAt = Long.MIN_VALUE;
  private boolean goalWritten;
  private boolean restarted;
  private boolean torqueInDoubt;

  WriteCheck(WatchedServo servo, Conditions conditions, Findings findings) {
    this.servo = servo;
    this.conditions = conditions;
    this.findings = findings;
  }

  void begin(Part part) {
    open = part;
    since = conditions.now();
    changed.clear();
    goalWritten = false;
    restarted = false;
  }

  /** Whether torque on may have reached it unknown to the node. Its goal is then a safe one. */
  boolean torqueInDoubt() {
    return torqueInDoubt;
  }

  boolean switchedOnSince(long nanos) {
    return (open != null && open.switchesOn()) || switchedOnAt >= nanos;
  }

  void seenUnderTorque() {
    torqueInDoubt = false;
  }

  void restarted() {
    restarted = true;
  }

  /** A servo whose watchdog has tripped refuses a goal. It was on the wire, as the answer says. */
  void refused() {
    goalWritten |= servo.watchdogTripped();
  }

  /** Called before the value takes effect. */
  void written(String register, long value) {
    Goal goal = open == null ? null : open.goal();
    goalWritten |= goal != null && goal.register.equals(register);
    if (servo.sim.get(register) == value) {
      servo.hold.writtenInVain(register);
      return;
    }
    boolean partOfHold = servo.hold.changing() && register.equals("operating_mode");
    boolean asked =
        !partOfHold && open != null && Long.valueOf(value).equals(open.writes().get(register));
    // A stop writes zeros of its own accord.
    if (asked && (value != 0 || GUARDED.contains(register))) {
      changed.add(register);
    }
    // A torque on that cannot hold still is taken back.
    boolean takenBack = open != null && open.switchesOn() && register.equals("torque_enable");
    if (asked && GUARDED.contains(register) && !(open.goal() != null && servo.hold.holds())) {
      servo.hold.asked(register);
    }
    // An effort takes a joint out of its hold, also one that has been switched off since.
    boolean resumes =
        register.equals("operating_mode")
            && goal != null
            && goal.turnsAWheel()
            && servo.hold.holds()
            && Datasheet.mode(value) == servo.hold.left();
    if (GUARDED.contains(register)
        && !asked
        && !servo.hold.allows(register, value)
        && !resumes
        && !takenBack) {
      findings.fault(servo.name, "was written unasked: " + register + " " + value);
    }
  }

  void end(Result result, boolean halts) {
    Part part = open;
    open = null;
    switchedOnAt = part.switchesOn() ? conditions.now() : switchedOnAt;
    torqueInDoubt |= part.switchesOn() && result == Result.IN_DOUBT;
    if (restarted) {
      return;
    }
    if (result == Result.REFUSED && !changed.isEmpty()) {
      findings.fault(servo.name, "was written on a request that was refused: " + changed);
    }
    if ((result == Result.DONE || halts) && servo.inReachSince(since)) {
      Long torque = part.writes().get("torque_enable");
      if ((part.goal() != null && !goalWritten && (servo.torque() || !halts))
          || (torque != null && servo.torque() != (torque == 1))) {
        findings.fault(
            servo.name, "was not written, although it hears and the answer was " + result);
      }
    }
  }
}
