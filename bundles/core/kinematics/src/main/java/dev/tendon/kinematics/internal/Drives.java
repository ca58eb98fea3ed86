package dev.tendon.kinematics.internal;

import dev.tendon.api.config.Mechanism;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.ik.LineTiming.Drive;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds out how closely servos follow a stream of goals, by their bus's rate and their ramps. */
final class Drives {
  private static final int TIME_BASED_PROFILE = 1 << 2;
  // For a bus that has not measured its rate yet.
  private static final double USUAL_RATE_HZ = 100;

  private Drives() {}

  /** Reads the ramps from the servos, so it waits for the wire. */
  static List<Drive> of(Robot robot, List<String> names) {
    Map<String, List<String>> wanted = new LinkedHashMap<>();
    for (String name : names) {
      Model model = robot.servo(name).model().orElseThrow();
      List<String> registers =
          Stream.of(Role.ACCELERATION, Role.DRIVE_MODE)
              .flatMap(role -> model.register(role).stream())
              .map(Register::name)
              .toList();
      if (!registers.isEmpty()) {
        wanted.put(name, registers);
      }
    }
    Map<String, Map<String, Long>> values = wanted.isEmpty() ? Map.of() : robot.read(wanted);
    return names.stream()
        .map(name -> drive(robot, robot.servo(name), values.getOrDefault(name, Map.of())))
        .toList();
  }

  private static Drive drive(Robot robot, Servo servo, Map<String, Long> values) {
    Model model = servo.model().orElseThrow();
    double rate = robot.bus(servo.bus()).status().rateHz();
    double cycle = 1 / (rate > 0 ? rate : USUAL_RATE_HZ);
    long ramp = value(model, Role.ACCELERATION, values);
    boolean timed = (value(model, Role.DRIVE_MODE, values) & TIME_BASED_PROFILE) != 0;
    String team = timed || ramp > 0 ? "servo " + servo.name() : "bus " + servo.bus();
    // Under a time-based profile the ramp is a time, which shrinks to fit a short step.
    if (timed || ramp <= 0) {
      return new Drive(team, cycle, Double.POSITIVE_INFINITY);
    }
    Mechanism mechanism = servo.joint().mechanism();
    double revsPerSecond2 = ramp * model.revPerMin2PerAccelerationUnit() / 3600;
    return new Drive(team, cycle, mechanism.type().toSi(revsPerSecond2 * mechanism.travelPerRev()));
  }

  private static long value(Model model, Role role, Map<String, Long> values) {
    return model
        .register(role)
        .map(register -> values.getOrDefault(register.name(), 0L))
        .orElse(0L);
  }
}
