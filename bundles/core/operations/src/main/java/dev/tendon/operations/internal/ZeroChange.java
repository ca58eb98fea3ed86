package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.joints.JointScale;
import dev.tendon.tables.ModeNames;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The homing offset with which one servo reads a chosen raw position where it now stands. */
final class ZeroChange {
  // A limp joint may sag by half a degree of its servo's shaft between two readings.
  private static final double TOLERANCE_TURNS = 0.5 / 360;

  private final RegisterAccess table;
  private final JointScale scale;
  private final Register homing;
  private final long target;
  private final long before;
  private final long offset;
  private final @Nullable String obstacle;
  private final WriteEffects effects;

  /** Writes nothing, and throws if the servo would ignore the offset. */
  ZeroChange(RegisterAccess table, long target, boolean lone) {
    this.table = table;
    this.target = target;
    scale = table.scale();
    homing = table.register(Role.HOMING_OFFSET);
    Mode mode = ModeNames.withValue(table.model(), table.read(Role.OPERATING_MODE)).orElse(null);
    before = table.read(homing);
    offset = WriteEffects.offsetInForce(table.model(), mode, before) - pulsesFromTarget();
    obstacle = obstacleInPositionMode(lone ? "this zero" : "the zero of " + servo());
    if (mode == Mode.POSITION && obstacle != null) {
      throw new TendonException(ErrorCode.OUT_OF_RANGE, obstacle);
    }
    effects = new WriteEffects(table, Map.of(homing, offset));
  }

  String servo() {
    return table.servo().name();
  }

  String register() {
    return homing.name();
  }

  long offset() {
    return offset;
  }

  /** Throws unless the servo reads its target, now that the offset is written. */
  void confirm() {
    long error = pulsesFromTarget();
    if (Math.abs(error) > TOLERANCE_TURNS * table.model().pulsesPerRev()) {
      throw new TendonException(
          ErrorCode.SERVO_ERROR,
          "%s read %s with the new offset; hold the joint still, or give it an %s in tendon.yaml"
              .formatted(servo(), scale.inWords(scale.travel(error)), scale.key("offset")));
    }
  }

  /** Returns whether the old offset is in the servo. */
  boolean undo() {
    try {
      if (table.read(homing) != before) {
        table.write(Map.of(homing.name(), before));
      }
      return true;
    } catch (TendonException outOfReach) {
      return false;
    }
  }

  /** What puts the old offset back by hand. */
  String undoCommand() {
    return "tendon write %s %s=%s".formatted(servo(), homing.name(), before);
  }

  void describe(Warnings warnings) {
    if (obstacle != null) {
      warnings.add(obstacle);
    }
    effects.describe(warnings);
  }

  /** Behind a gear, a turn that was counted from the old zero would put the new one a turn off. */
  void settleTurn(Warnings warnings) {
    JointSettings joint = scale.joint();
    if (JointScale.isGeared(joint.mechanism()) && joint.mechanism().shadowOf() == null) {
      try {
        table.servo().home(joint.offsetDeg());
      } catch (TendonException e) {
        warnings.add(
            "the zero is set, but " + servo() + " needs home before it moves: " + e.getMessage());
      }
    }
  }

  private @Nullable String obstacleInPositionMode(String zero) {
    Model model = table.model();
    String needed =
        zero + " is " + scale.inWords(scale.travel(-offset)) + " from the servo's own, and ";
    if (2 * Math.abs(offset) > model.pulsesPerRev() + 1L) {
      return needed
          + "position mode drops whole turns at torque on; reboot the servo to drop them first";
    }
    if (Math.abs(offset) > model.homingOffsetLimit()) {
      return needed
          + "position mode ignores an offset over %s; remount the horn, or give the joint an %s in tendon.yaml"
              .formatted(
                  scale.inWords(scale.travel(model.homingOffsetLimit())), scale.key("offset"));
    }
    return null;
  }

  private long pulsesFromTarget() {
    return table.read(Role.PRESENT_POSITION) - target;
  }
}
