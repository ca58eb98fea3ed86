package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.command.Halts;
import dev.tendon.devices.internal.command.RawWrite;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Cap;
import dev.tendon.devices.internal.servo.RegisterMap;
import dev.tendon.joints.JointMotors;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the motors of one joint from working against each other: none moves unless all can, and all
 * stop when one fails. It makes no garbage while they agree.
 */
@Enforces({Rule.NOTHING_MOVES_UNASKED, Rule.A_STOP_STOPS})
public final class TwinCheck {
  // Fewer in a row are usual on a noisy line.
  private static final int MISSES_TO_SILENT = 4;

  private TwinCheck() {}

  /** For torque, a mode, a goal or a cap that is sent to a shadow. */
  public static TendonException refusal(String shadow, String joint) {
    return new TendonException(
        ErrorCode.BAD_REQUEST,
        "%s shadows %s, and takes its torque and goals from there alone; send this to %s"
            .formatted(shadow, joint, joint));
  }

  /** Throws unless the joint's motors may be given torque, or a goal, in this mode. */
  static void require(Actuator actuator, Mode mode) {
    String why = whyNot(actuator, mode);
    if (why != null) {
      throw ReadyCheck.notReady(actuator, why);
    }
  }

  /** What is wrong between it and its twins, with the cure; null if nothing is. */
  static @Nullable String whyNot(Actuator actuator, Mode mode) {
    if (!actuator.twins().any()) {
      return null;
    }
    String missing = actuator.twins().missing();
    if (missing != null) {
      return "the twin motor "
          + missing
          + " has not been found, or its model is unknown; check its power and cable";
    }
    List<Actuator> twins = actuator.twins().others();
    String why = lag(actuator, mode);
    for (int i = 0; i < twins.size() && why == null; i++) {
      Actuator twin = twins.get(i);
      if (twin.device().polledActuator() == null || twin.device().misses() >= MISSES_TO_SILENT) {
        why = "the twin motor " + twin.name() + " does not answer; check its power and cable";
      } else if (twin.timeBasedProfile() != actuator.timeBasedProfile()) {
        why =
            "only one of "
                + actuator.name()
                + " and "
                + twin.name()
                + " has a time-based profile; give both the same bit 2 of drive_mode";
      } else {
        why = lag(twin, mode);
      }
    }
    return why;
  }

  /** Wheels count their turns from wherever they were powered, unless limits tie them to a zero. */
  private static @Nullable String lag(Actuator shadow, Mode mode) {
    Actuator joint = shadow.twins().shadowed();
    Transmission transmission = shadow.transmission();
    if (joint == null) {
      return null;
    }
    String unit = transmission.type().positionUnit();
    if (!mode.holdsPosition() && !transmission.limitsPosition()) {
      return shadow.twins().slipping()
          ? "%s and its twin %s do not turn together; see whether one is blocked, and check their reverse in tendon.yaml"
              .formatted(joint.name(), shadow.name())
          : null;
    }
    return shadow.twins().apart()
        ? "%s is at %s and its twin %s at %s, which is over %s apart, so they would work against each other; with torque off, check the coupling, and their reverse and offset_%s in tendon.yaml"
            .formatted(
                joint.name(),
                transmission.positionText(joint.position()),
                shadow.name(),
                transmission.positionText(shadow.position()),
                transmission.positionText(transmission.joint().mechanism().maxLag()),
                unit)
        : null;
  }

  /** For a servo that is driven. Returns whether it was stopped, and its twins with it. */
  static boolean stopIfTwinFails(Actuator actuator) {
    Mode mode = actuator.mode();
    String why = mode == null ? null : whyNot(actuator, mode);
    List<Actuator> twins = actuator.twins().others();
    for (int i = 0; i < twins.size() && why == null; i++) {
      if (!twins.get(i).commanded().torque()) {
        why = "the twin motor " + twins.get(i).name() + " has lost its torque";
      }
    }
    if (why != null) {
      actuator.stop(StopCause.TWIN, why);
    }
    return why != null;
  }

  /** A raw goal or cap is in one servo's own units, and an indirect window is one servo's too. */
  static void checkRawWrite(RawWrite write) {
    Actuator actuator = write.actuator();
    if (!actuator.twins().any()) {
      return;
    }
    RegisterMap table = actuator.registers();
    for (Map.Entry<Register, Long> entry : write.reached().entrySet()) {
      Register register = entry.getKey();
      boolean torque = table.is(register, Role.TORQUE_ENABLE);
      boolean drives =
          torque
              || table.isGoal(register)
              || Cap.ROLES.stream().anyMatch(role -> table.is(register, role));
      boolean shared =
          write.sent().containsKey(register)
              && (torque || Halts.isHalt(actuator, Map.of(register, entry.getValue())));
      if (drives && !shared) {
        String joint = JointMotors.jointOf(actuator.device().joint());
        throw new TendonException(
            ErrorCode.BAD_REQUEST,
            "a raw %s would reach %s and not its twin; send it to %s with set, which reaches both"
                .formatted(register.name(), actuator.name(), joint));
      }
    }
  }
}
