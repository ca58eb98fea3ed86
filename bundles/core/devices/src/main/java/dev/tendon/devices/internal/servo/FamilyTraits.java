package dev.tendon.devices.internal.servo;

import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How one family of servos differs from another, as its descriptor says. The defaults are what a
 * descriptor that is silent means.
 */
public final class FamilyTraits {
  private static final long TIME_PROFILE_MASK = 1 << 2;
  private static final long TORQUE_BY_GOAL_MASK = 1 << 3;
  private static final long PROFILE_TIME_MAX_MS = 32_737;
  private static final double WATCHDOG_TICK_MS = 20;
  private static final double RETURN_DELAY_TICK_US = 2;
  // A limit this close to the motor's own top speed holds without Tendon's help.
  private static final double NEARLY_TOP_SPEED = 0.95;

  private final long timeProfileMask;
  private final long torqueByGoalMask;
  private final long profileTimeMaxMs;
  private final double watchdogTickMs;
  private final double returnDelayTickUs;
  private final double noLoadRpm;
  private final long unenforcedBelow;
  private final boolean readsFast;
  private final List<String> faultNames;

  FamilyTraits(RegisterMap registers) {
    Model model = registers.model();
    timeProfileMask = (long) model.figure("time_profile_mask").orElse(TIME_PROFILE_MASK);
    torqueByGoalMask = (long) model.figure("torque_by_goal_mask").orElse(TORQUE_BY_GOAL_MASK);
    profileTimeMaxMs = (long) model.figure("profile_time_max_ms").orElse(PROFILE_TIME_MAX_MS);
    watchdogTickMs = tick(model, Role.BUS_WATCHDOG, "ms", WATCHDOG_TICK_MS);
    returnDelayTickUs = tick(model, Role.RETURN_DELAY_TIME, "us", RETURN_DELAY_TICK_US);
    noLoadRpm = model.figure("no_load_rpm").orElse(Double.POSITIVE_INFINITY);
    unenforcedBelow = unenforcedBelow(registers, noLoadRpm);
    readsFast = model.has(Feature.FAST_READ);
    faultNames = List.copyOf(model.faultNames());
  }

  private static double tick(Model model, Role role, String unit, double otherwise) {
    return model
        .register(role)
        .filter(register -> register.unit().equals(unit))
        .map(Register::scale)
        .orElse(otherwise);
  }

  private static long unenforcedBelow(RegisterMap registers, double noLoadRpm) {
    // Where the goal velocity is the cap, the servo takes a cap of 0 for its velocity limit.
    if (!registers.has(Role.VELOCITY_LIMIT)
        || !registers.has(Role.SPEED_CAP)
        || registers.is(registers.get(Role.SPEED_CAP), Role.GOAL_VELOCITY)) {
      return 0;
    }
    Model model = registers.model();
    long top = (long) (NEARLY_TOP_SPEED * noLoadRpm / model.rpmPerVelocityUnit());
    return Math.max(top, registers.get(Role.VELOCITY_LIMIT).initial().orElse(0));
  }

  /** Whether a position move with no cap would run faster than this velocity limit. */
  public boolean ignoresVelocityLimit(long limit) {
    return limit < unenforcedBelow;
  }

  boolean timeBasedProfile(long driveMode) {
    return (driveMode & timeProfileMask) != 0;
  }

  boolean goalsSwitchTorqueOn(long driveMode) {
    return (driveMode & torqueByGoalMask) != 0;
  }

  /** The longest move of a time-based profile. */
  public long profileTimeMaxMs() {
    return profileTimeMaxMs;
  }

  public long watchdogTicks(long millis) {
    return (long) (millis / watchdogTickMs);
  }

  public int returnDelayMicros(long raw) {
    return (int) (raw * returnDelayTickUs);
  }

  /** Infinite if the descriptor does not say. */
  public double noLoadRpm() {
    return noLoadRpm;
  }

  public boolean readsFast() {
    return readsFast;
  }

  /** The names of the bits that are set in a hardware error status. */
  public List<String> faults(long status) {
    return status == 0
        ? List.of()
        : IntStream.range(0, Integer.SIZE)
            .filter(bit -> (status >> bit & 1) != 0)
            .mapToObj(bit -> bit < faultNames.size() ? faultNames.get(bit) : "bit_" + bit)
            .toList();
  }
}
