package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Settings;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.joints.JointMotors;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The servos that the name of a servo or a group stands for.
 *
 * @param servos each joint before its shadows
 */
record Selection(Robot robot, String name, boolean group, List<Servo> servos) {
  /** When an operation reaches shadows that it was not given by name. */
  enum Extent {
    /** Never, as they follow their joint by themselves. */
    JOINTS,
    /** With a group. The work is a servo's own, so a joint's name means one servo. */
    SERVOS,
    /** With their joint too, since they would otherwise work against it. */
    AXES
  }

  /** Fails if one of them has not been found. */
  static Selection of(OperationServices node, String name, Extent extent) {
    Robot robot = node.robot();
    List<Servo> servos = names(node, name, extent).stream().map(robot::servo).toList();

    return new Selection(robot, name, robot.groups().containsKey(name), servos);
  }

  static List<String> names(OperationServices node, String name, Extent extent) {
    Robot robot = node.robot();
    List<String> joints = robot.members(name);
    if (extent == Extent.JOINTS || (extent == Extent.SERVOS && !robot.groups().containsKey(name))) {
      return joints;
    }
    List<JointSettings> declared =
        node.settings()
            .map(Settings::joints)
            .orElseGet(() -> robot.servos().stream().map(Servo::joint).toList());
    return JointMotors.withShadows(joints, declared);
  }

  /** Whether it is just the servo that was named. */
  boolean lone() {
    return !group && servos.size() == 1;
  }

  /** Refuses a joint of another type, and names the keys that it takes for these {@code stems}. */
  void requireType(JointType type, String... stems) {
    for (Servo servo : servos) {
      JointType own = servo.joint().mechanism().type();
      if (own != type) {
        throw CallArguments.badRequest(
            "%s is a %s joint; %sgive %s"
                .formatted(
                    servo.name(),
                    own == JointType.LINEAR ? "linear" : "rotary",
                    group ? "name it by itself, and " : "",
                    Stream.of(stems)
                        .map(stem -> stem + "_" + own.positionUnit())
                        .collect(Collectors.joining(" and "))));
      }
    }
  }

  List<RegisterAccess> tables() {
    return servos.stream().map(servo -> RegisterAccess.of(robot, servo)).toList();
  }

  /**
   * Works on one servo after another, once all have passed {@code check}. A lone servo goes
   * unchecked, since the work itself refuses it before anything changes.
   *
   * @return each servo's answer, by name
   * @throws TendonException that says which servos were done, if any
   */
  Map<String, Data> inTurn(
      Consumer<RegisterAccess> check, Function<Servo, Data> work, Progress progress) {
    if (lone()) {
      return Map.of(name, work.apply(servos.get(0)));
    }
    tables().forEach(check);
    Map<String, Data> done = new LinkedHashMap<>();
    for (Servo servo : servos) {
      progress.report((double) done.size() / servos.size(), servo.name());
      try {
        done.put(servo.name(), work.apply(servo));
      } catch (TendonException e) {
        throw cutShort(e, done);
      }
    }
    return done;
  }

  private TendonException cutShort(TendonException cause, Map<String, Data> done) {
    String untouched =
        servos.stream().skip(done.size() + 1L).map(Servo::name).collect(Collectors.joining(", "));
    return new TendonException(
        cause.code(),
        cause.getMessage()
            + (done.isEmpty() ? "" : ". Done before that: " + String.join(", ", done.keySet()))
            + (untouched.isEmpty() ? "" : ". Left as they were: " + untouched),
        done.isEmpty() ? null : Map.of("servos", rows(done)));
  }

  /**
   * A group's answer has a row for each servo. A joint's is its own, if it has any, with a row for
   * each shadow. Null if there is nothing to say.
   */
  @Nullable Object answer(Map<String, Data> byServo, Warnings warnings) {
    boolean namesAlone = byServo.values().stream().allMatch(data -> data.map().isEmpty());
    if (group || (namesAlone && !lone())) {
      return warnings.addTo(new Data().with("servos", rows(byServo)));
    }
    Map<String, Data> shadows = new LinkedHashMap<>(byServo);
    Data own = Objects.requireNonNull(shadows.remove(name));
    Map<String, @Nullable Object> answer =
        warnings.addTo(shadows.isEmpty() ? own : own.with("shadows", rows(shadows)));
    return answer.isEmpty() ? null : answer;
  }

  private static List<Object> rows(Map<String, Data> byServo) {
    return byServo.entrySet().stream()
        .map(
            entry -> {
              Map<String, @Nullable Object> row = new Data().with("servo", entry.getKey()).map();
              row.putAll(entry.getValue().map());
              return (Object) row;
            })
        .toList();
  }
}
