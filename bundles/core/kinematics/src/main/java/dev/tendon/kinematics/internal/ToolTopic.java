package dev.tendon.kinematics.internal;

import dev.tendon.api.TendonException;
import dev.tendon.api.Topic;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.urdf.JointLimits;
import dev.tendon.urdf.Quaternion;
import dev.tendon.urdf.Transform;
import dev.tendon.urdf.Vector3;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Where the tool is, by the joints' newest readings. */
final class ToolTopic implements Topic {
  // How far to look back for a cycle in which no reply was lost.
  private static final int FRAMES_BACK = 10;

  private final Robot robot;
  private final Supplier<Optional<ServoChain>> described;

  ToolTopic(Robot robot, Supplier<Optional<ServoChain>> described) {
    this.robot = robot;
    this.described = described;
  }

  @Override
  public String name() {
    return "tool";
  }

  @Override
  public Optional<Map<String, Object>> latest() {
    try {
      return described
          .get()
          .flatMap(chain -> readings(chain).map(states -> payload(chain, states)));
    } catch (TendonException notFound) {
      return Optional.empty();
    }
  }

  /** One frame of each bus. Empty while any joint's position is unknown. */
  private Optional<Map<String, ServoState>> readings(ServoChain chain) {
    for (JointSettings joint : chain.servos()) {
      Servo servo = robot.servo(joint.name());
      // One that is not ready may be a turn off, or have another zero than the declared one. And a
      // saved file reaches the servos at another moment than it reaches this bundle.
      if (!servo.online()
          || servo.whyNotReady().isPresent()
          || !servo.joint().mechanism().equals(joint.mechanism())) {
        return Optional.empty();
      }
    }
    Map<String, List<String>> byBus =
        chain.servos().stream()
            .collect(
                Collectors.groupingBy(
                    JointSettings::bus,
                    Collectors.mapping(JointSettings::name, Collectors.toList())));
    Map<String, ServoState> states = new HashMap<>();
    byBus.forEach(
        (bus, names) ->
            wholeFrame(robot.bus(bus), names)
                .ifPresent(
                    frame -> names.forEach(name -> states.put(name, frame.servos().get(name)))));
    return Optional.of(states).filter(all -> all.size() == chain.servos().size());
  }

  private static Optional<Frame> wholeFrame(Bus bus, List<String> names) {
    Optional<Frame> latest = bus.latestFrame();
    if (latest.isEmpty() || latest.get().servos().keySet().containsAll(names)) {
      return latest;
    }
    return bus.framesAfter(latest.get().seq() - FRAMES_BACK).stream()
        .filter(frame -> frame.servos().keySet().containsAll(names))
        .reduce((older, newer) -> newer);
  }

  private static Map<String, Object> payload(ServoChain chain, Map<String, ServoState> states) {
    Transform tool =
        chain
            .arm(servo -> JointLimits.none(servo.name(), servo.mechanism().type()))
            .pose(chain.toSi(name -> Objects.requireNonNull(states.get(name)).positionDeg()));
    Vector3 position = tool.position();
    Quaternion turn = tool.orientation().normalized();
    Vector3 rpy = turn.rpy().times(Math.toDegrees(1));
    Map<String, Object> payload = new LinkedHashMap<>();
    payload.put(
        "time_ms", states.values().stream().mapToLong(ServoState::timeMs).min().orElseThrow());
    payload.put("position_m", rounded(1e7, position.x(), position.y(), position.z()));
    payload.put("quaternion", rounded(1e8, turn.x(), turn.y(), turn.z(), turn.w()));
    payload.put("rpy_deg", rounded(1e6, rpy.x(), rpy.y(), rpy.z()));
    return payload;
  }

  private static List<Double> rounded(double steps, double... values) {
    return Arrays.stream(values).mapToObj(value -> Math.round(value * steps) / steps).toList();
  }
}
