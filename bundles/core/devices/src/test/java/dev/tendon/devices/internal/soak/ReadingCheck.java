package dev.tendon.devices.internal.soak;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.ServoState;
import dev.tendon.simulator.SimServo;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Holds what is published of one servo against the truth. A reading must be one that the servo gave
 * for that frame, so a stale reply counts as false.
 */
final class ReadingCheck {
  /** Torque, mode and errors are read in rotation, so they may trail the truth by this much. */
  private static final int LONGEST_LAG_FRAMES = 2000;

  private static final List<String> ERRORS =
      List.of("voltage", "hall_sensor", "overheating", "encoder", "electrical_shock", "overload");

  private static final Set<String> SLOW_REGISTERS =
      Set.of("torque_enable", "operating_mode", "hardware_error_status");

  private final SimServo servo;
  private final Datasheet datasheet;
  private final JointSettings joint;
  private final Findings findings;
  private final Map<String, Set<Long>> sinceFrame = new HashMap<>();
  private final Map<String, Set<Long>> sinceRequest = new HashMap<>();
  private final Map<Object, Long> lastTrue = new HashMap<>();
  private long frames;

  ReadingCheck(SimServo servo, Datasheet datasheet, JointSettings joint, Findings findings) {
    this.servo = servo;
    this.datasheet = datasheet;
    this.joint = joint;
    this.findings = findings;
  }

  void replied(String register, long value) {
    sinceFrame.computeIfAbsent(register, unused -> new HashSet<>()).add(value);
    sinceRequest.computeIfAbsent(register, unused -> new HashSet<>()).add(value);
    if (SLOW_REGISTERS.contains(register)) {
      sample();
    }
  }

  /** Notes the slow registers; called before anything can change them. */
  void sample() {
    truth().forEach(value -> lastTrue.put(value, frames));
  }

  void check(Frame frame) {
    frames++;
    sample();
    ServoState state = frame.servos().get(joint.name());
    if (state != null) {
      checkReadings(state);
      for (Object value : slow(state)) {
        if (lastTrue.getOrDefault(value, Long.MIN_VALUE) < frames - LONGEST_LAG_FRAMES) {
          findings.fault(joint.name(), "published a false " + value + " while it has " + truth());
        }
      }
      findings.tally("states checked", 1);
    }
    sinceFrame.clear();
  }

  boolean isCurrent(ServoState state) {
    return slow(state).equals(truth());
  }

  void beginRequest() {
    sinceRequest.clear();
  }

  void checkRead(Map<String, Long> values) {
    values.forEach(
        (register, value) -> {
          if (!sinceRequest.getOrDefault(register, Set.of()).contains(value)) {
            findings.fault(
                joint.name(),
                "read a false "
                    + register
                    + " "
                    + value
                    + ", not one of "
                    + sinceRequest.get(register));
          }
        });
    findings.tally("registers checked", values.size());
  }

  private void checkReadings(ServoState state) {
    int sign = joint.reverse() ? -1 : 1;
    expect("present_position", (double) state.positionRaw(), 1);
    double travel = joint.mechanism().travelPerRev();
    double apart =
        state.positionDeg()
            - joint.offsetDeg()
            - sign
                * datasheet.degrees((double) state.positionRaw() - datasheet.center())
                * travel
                / 360;
    // Which turn a joint with limits is in is for LimitCheck to judge.
    if (Math.abs(Double.isFinite(joint.maxDeg()) ? Math.IEEEremainder(apart, travel) : apart)
        > 1e-6) {
      findings.fault(joint.name(), "published a false angle in " + state);
    }
    expect(
        "present_velocity",
        state.velocityRpm(),
        sign
            * datasheet.rpmPerUnit()
            * travel
            / (joint.mechanism().type() == JointType.LINEAR ? 60 : 360));
    expect("present_input_voltage", state.voltageV(), 0.1);
    expect("present_temperature", (double) state.temperatureC(), 1);
    expect("moving", state.moving() ? 1 : 0, 1);
    if (datasheet.maPerUnit() > 0) {
      expect("present_current", state.currentA(), sign * datasheet.maPerUnit() / 1000);
    } else if (state.currentA() != null) {
      findings.fault(joint.name(), "published a false current: the model measures none");
    }
  }

  private void expect(String register, double published, double unit) {
    Set<Long> given = sinceFrame.getOrDefault(register, Set.of());
    if (!given.contains(Math.round(published / unit))) {
      findings.fault(
          joint.name(),
          "published a false " + register + " " + published / unit + ", not one of " + given);
    }
  }

  private static List<Object> slow(ServoState state) {
    return List.of(state.torque() ? "torque on" : "torque off", state.mode(), state.errors());
  }

  private List<Object> truth() {
    long status = servo.get("hardware_error_status");
    return List.of(
        servo.get("torque_enable") == 1 ? "torque on" : "torque off",
        Datasheet.mode(servo.get("operating_mode")),
        IntStream.range(0, ERRORS.size())
            .filter(bit -> (status >> bit & 1) == 1)
            .mapToObj(ERRORS::get)
            .toList());
  }
}
