package dev.tendon.devices.internal.command;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointType;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.safety.CommandChecks;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Cap;
import dev.tendon.devices.internal.servo.RegisterMap;
import dev.tendon.tables.ModeNames;
import dev.tendon.text.Names;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns a command as people type it into raw units. Whether the servo may do it now is for {@link
 * CommandChecks}.
 */
public final class CommandParser {
  private static final List<String> KEYS =
      List.of(
          "torque",
          "mode",
          "position_deg",
          "position_rad",
          "position_mm",
          "position_raw",
          "velocity_rpm",
          "velocity_rad_s",
          "velocity_mm_s",
          "velocity_raw",
          "current_a",
          "current_raw",
          "pwm_raw",
          "max_velocity_rpm",
          "max_velocity_rad_s",
          "max_velocity_mm_s",
          "max_velocity_raw",
          "max_current_a",
          "max_current_raw",
          "acceleration_rpm_s",
          "acceleration_mm_s2",
          "acceleration_raw",
          "led",
          "timeout_ms",
          "expires_at_ms");
  private static final List<String> ROTARY_KEYS =
      KEYS.stream().filter(key -> !key.contains("_mm")).toList();
  private static final List<String> LINEAR_KEYS =
      KEYS.stream().filter(key -> !key.matches(".*_(deg|rad|rpm).*")).toList();
  private static final long LONGEST_TIMEOUT_MS = TimeUnit.DAYS.toMillis(1);

  private final Actuator actuator;
  private final Transmission transmission;
  private final Map<String, Object> given;
  private @Nullable Role goalRole;
  private long goal;
  private double jointPosition = Double.NaN;
  private final List<Command.CapValue> caps = new ArrayList<>(0);

  private CommandParser(Actuator actuator, Map<String, Object> typed) {
    this.actuator = actuator;
    this.transmission = actuator.transmission();
    List<String> keys = transmission.type() == JointType.LINEAR ? LINEAR_KEYS : ROTARY_KEYS;
    typed.keySet().forEach(key -> requireUnit(key, keys));
    this.given = Values.withKeys(typed, keys);
  }

  private void requireUnit(String typed, List<String> keys) {
    if (keys.contains(typed)) {
      return;
    }
    String key = Names.key(typed);
    if (KEYS.contains(key) && !keys.contains(key)) {
      String quantity = key.replaceFirst("(deg|rad|rpm|mm).*", "");
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "%s is a %s joint; give %s in place of %s"
              .formatted(
                  actuator.name(),
                  Names.key(transmission.type().name()),
                  keys.stream().filter(own -> own.startsWith(quantity)).findFirst().orElseThrow(),
                  key));
    }
  }

  public static Command parse(Actuator actuator, Map<String, Object> typed) {
    return new CommandParser(actuator, typed).command();
  }

  private Command command() {
    if (given.isEmpty()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "the command is empty; give a key such as torque or position_"
              + transmission.type().positionUnit());
    }
    parseGoal();
    if (given.containsKey("timeout_ms") && goalRole == null) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "timeout_ms limits a motion; send it with a position, velocity or current");
    }
    Mode mode = given.containsKey("mode") ? mode(Values.text(given.get("mode"), "mode")) : null;
    Mode heldFrom = actuator.heldFrom();
    if (heldFrom != null
        && goalRole == RegisterMap.goalOf(heldFrom)
        && (mode == null || mode == heldFrom)) {
      // An effort takes it out of its hold. A goal of 0 asks for no motion, and must not drop it.
      mode = goal == 0 ? null : heldFrom;
      goalRole = goal == 0 ? null : goalRole;
    }
    return new Command(
        actuator,
        transmission,
        given.containsKey("torque") ? Values.flag(given.get("torque"), "torque") : null,
        mode,
        goalRole,
        goal,
        jointPosition,
        caps(),
        given.containsKey("led")
            ? LedParser.parse(actuator.registers(), given.get("led"))
            : List.of(),
        given.containsKey("timeout_ms")
            ? Values.integer(given.get("timeout_ms"), "timeout_ms", 1, LONGEST_TIMEOUT_MS)
            : 0,
        given.containsKey("expires_at_ms")
            ? (long) Values.number(given.get("expires_at_ms"), "expires_at_ms")
            : Long.MAX_VALUE);
  }

  private void parseGoal() {
    goal("position_", Role.GOAL_POSITION, transmission::positionRaw);
    goal(
        "velocity_",
        Role.GOAL_VELOCITY,
        speed -> transmission.directed(speed, transmission.speedRaw(speed)));
    goal(
        "current_",
        Role.GOAL_CURRENT,
        amperes -> transmission.directed(amperes, transmission.currentRaw(amperes)));
    goal("pwm_", Role.GOAL_PWM, raw -> (long) raw);
  }

  private List<Command.CapValue> caps() {
    cap("max_velocity_", Cap.SPEED, transmission::speedRaw);
    cap("max_current_", Cap.CURRENT, transmission::currentRaw);
    cap("acceleration_", Cap.ACCELERATION, transmission::accelerationRaw);
    return caps;
  }

  private void goal(String prefix, Role role, DoubleToLongFunction toRaw) {
    String key = onlyKey(prefix);
    if (key == null) {
      return;
    }
    actuator.registers().require(role);
    goal =
        key.endsWith("_raw") ? Values.raw(given.get(key), key) : toRaw.applyAsLong(physical(key));
    if (goalRole != null) {
      throw new TendonException(
          ErrorCode.WRONG_MODE,
          key
              + " is a second goal, and a mode has one; to limit a move use max_velocity_"
              + transmission.type().speedUnit()
              + " or max_current_a");
    }
    goalRole = role;
    if (role == Role.GOAL_POSITION && !key.endsWith("_raw")) {
      jointPosition = physical(key);
    }
  }

  private void cap(String prefix, Cap cap, DoubleToLongFunction toRaw) {
    String key = onlyKey(prefix);
    if (key == null) {
      return;
    }
    actuator.registers().require(cap.role());
    if (key.endsWith("_raw")) {
      // A raw value is the register's own, so under a time-based profile it is a time.
      Cap held = Cap.heldBy(actuator, cap.role());
      long raw = Values.integer(given.get(key), key, 0, Integer.MAX_VALUE);
      caps.add(new Command.CapValue(held, raw));
      if (held == Cap.MOVE_TIME && raw == 0) {
        caps.add(new Command.CapValue(Cap.SPEED, 0));
      }
      return;
    }

    double physical = physical(key);
    if (physical <= 0) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          key
              + " must be above 0, as a servo may take 0 for no limit at all; to halt use stop, to lift the limit send "
              + prefix
              + "raw 0");
    }
    if (cap == Cap.ACCELERATION && actuator.timeBasedProfile()) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          actuator.name()
              + " has a time-based profile, whose ramp is a time; give acceleration_raw in milliseconds, or clear that bit of drive_mode");
    }
    caps.add(new Command.CapValue(cap, Math.max(1, toRaw.applyAsLong(physical))));
  }

  private double physical(String key) {
    double value = Values.number(given.get(key), key);
    return key.endsWith("_rad")
        ? Math.toDegrees(value)
        : key.endsWith("_rad_s") ? transmission.speedFromSi(value) : value;
  }

  private @Nullable String onlyKey(String prefix) {
    String found = null;
    for (String key : given.keySet()) {
      if (key.startsWith(prefix)) {
        if (found != null) {
          throw new TendonException(
              ErrorCode.BAD_REQUEST, found + " and " + key + " set the same thing; give one");
        }
        found = key;
      }
    }
    return found;
  }

  private Mode mode(String typed) {
    Mode mode = ModeNames.parse(typed, actuator.model().modes().keySet());
    var unused = ModeNames.valueIn(actuator.model(), mode);
    return mode;
  }
}
