package dev.tendon.devices.internal.soak;

import dev.tendon.api.model.Mode;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A model's figures as ROBOTIS publishes them, so that no descriptor judges itself. */
record Datasheet(
    String model,
    int pulsesPerRev,
    int center,
    double rpmPerUnit,
    double maPerUnit,
    int speedLimit,
    int currentLimit,
    int steepRamp,
    int goalAddress,
    List<Mode> modes) {
  private static final List<Mode> PRO_MODES =
      List.of(Mode.POSITION, Mode.EXTENDED_POSITION, Mode.VELOCITY, Mode.CURRENT);
  private static final List<Mode> LOAD_MODES =
      List.of(Mode.POSITION, Mode.EXTENDED_POSITION, Mode.VELOCITY, Mode.PWM);
  private static final List<Mode> P_MODES =
      Stream.concat(PRO_MODES.stream(), Stream.of(Mode.PWM)).toList();
  private static final List<Mode> X_MODES = List.of(Mode.values());

  static final Datasheet PRO =
      new Datasheet(
          "H54-200-S500-R", 501_923, 0, 0.00199234, 16.11328, 17_000, 620, 200, 596, PRO_MODES);
  static final Datasheet PRO_A =
      new Datasheet("H42-20-S300-R(A)", 607_500, 0, 0.01, 1, 2920, 4500, 10_000, 564, P_MODES);
  static final Datasheet P =
      new Datasheet("PH54-200-S500-R", 1_003_846, 0, 0.01, 1, 2900, 22_740, 20_000, 564, P_MODES);
  static final Datasheet X =
      new Datasheet("XM430-W350", 4096, 2048, 0.229, 2.69, 200, 1193, 150, 116, X_MODES);
  static final Datasheet X_LOAD =
      new Datasheet("XL430-W250", 4096, 2048, 0.229, 0, 265, 0, 150, 116, LOAD_MODES);
  static final Datasheet X330 =
      new Datasheet("XL330-M288", 4096, 2048, 0.229, 1, 445, 1750, 400, 116, X_MODES);

  static final List<Datasheet> EVERY_FAMILY = List.of(PRO, X, PRO_A, P, X_LOAD);
  static final List<Datasheet> FAST_READERS = List.of(X330, P, X, X_LOAD);

  private static final Map<Long, Mode> MODES =
      Map.of(
          0L,
          Mode.CURRENT,
          1L,
          Mode.VELOCITY,
          3L,
          Mode.POSITION,
          4L,
          Mode.EXTENDED_POSITION,
          5L,
          Mode.CURRENT_BASED_POSITION,
          16L,
          Mode.PWM);

  static Mode mode(long raw) {
    return MODES.get(raw);
  }

  static long raw(Mode mode) {
    return MODES.keySet().stream().filter(raw -> MODES.get(raw) == mode).findFirst().orElseThrow();
  }

  boolean originalPro() {
    return goalAddress == PRO.goalAddress;
  }

  /** The address of the first indirect data byte. */
  int window() {
    return goalAddress == X.goalAddress ? 224 : 634;
  }

  String goalRegister(Mode mode) {
    return switch (mode) {
      case VELOCITY -> "goal_velocity";
      case CURRENT -> originalPro() ? "goal_torque" : "goal_current";
      case PWM -> "goal_pwm";
      case POSITION, EXTENDED_POSITION, CURRENT_BASED_POSITION -> "goal_position";
    };
  }

  double topRpm() {
    return speedLimit * rpmPerUnit;
  }

  double degrees(double pulses) {
    return pulses * 360 / pulsesPerRev;
  }

  double rpm(double pulsesPerSecond) {
    return pulsesPerSecond * 60 / pulsesPerRev;
  }

  String rampRegister() {
    return originalPro() ? "goal_acceleration" : "profile_acceleration";
  }

  String capRegister() {
    return originalPro() ? "goal_velocity" : "profile_velocity";
  }
}
