package dev.tendon.motion.internal.sequence;

import dev.tendon.api.motion.Poses;
import dev.tendon.api.robot.Robot;
import dev.tendon.motion.internal.play.Route;
import dev.tendon.motion.internal.play.Tolerances;
import dev.tendon.motion.internal.request.MotionArguments;
import dev.tendon.motion.internal.request.OfferedPlanner;
import dev.tendon.motion.internal.request.RouteParser;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one step, which is keyed by what it does or, in its flat form, known by its keys. */
final class StepParser {
  private static final String MOVE = "move";
  private static final String SET = "set";
  private static final String COMMAND = "command";
  private static final String WAIT = "wait_s";
  private static final String SERVO = "servo";
  private static final String SERVOS = RouteParser.SERVOS;
  private static final List<String> FOR_EACH = List.of(StepCommand.TIMEOUT, StepCommand.EXPIRY);

  private final Robot robot;
  private final Poses poses;
  private final List<OfferedPlanner> planners;
  private final Tolerances tolerances;

  /** {@code tolerances} hold for the steps that give none. */
  StepParser(Robot robot, Poses poses, List<OfferedPlanner> planners, Tolerances tolerances) {
    this.robot = robot;
    this.poses = poses;
    this.planners = planners;
    this.tolerances = tolerances;
  }

  SequenceStep parse(@Nullable Object typed) {
    Map<String, Object> step = properKeys(Values.object(typed, "a step"));
    List<String> kinds = kinds().filter(step::containsKey).toList();
    if (kinds.size() > 1) {
      throw MotionArguments.refusal(
          "it has " + String.join(" and ", kinds) + "; make each a step of its own");
    }
    if (kinds.isEmpty()) {
      return flat(step);
    }
    String kind = kinds.get(0);
    return switch (kind) {
      case WAIT -> pause(step);
      case SET, COMMAND -> send(step, kind);
      case MOVE -> move(opened(step, kind, RouteParser.MOVE_KEYS));
      default ->
          planned(
              planners.stream()
                  .filter(planner -> planner.name.equals(kind))
                  .findFirst()
                  .orElseThrow(),
              merged(step, kind, Values.object(step.get(kind), kind)));
    };
  }

  private Stream<String> kinds() {
    return Stream.concat(
            Stream.of(MOVE, SET, COMMAND, WAIT), planners.stream().map(planner -> planner.name))
        .distinct();
  }

  private SequenceStep flat(Map<String, Object> step) {
    if (step.containsKey(RouteParser.POSE)) {
      return move(step);
    }
    if (step.containsKey(SERVOS)) {
      boolean onlyTargets =
          Values.object(step.get(SERVOS), SERVOS).values().stream()
              .allMatch(
                  entry ->
                      !(entry instanceof Map)
                          || RouteParser.TARGET_KEYS.containsAll(
                              properKeys(Values.object(entry, SERVOS)).keySet()));
      return onlyTargets && Collections.disjoint(FOR_EACH, step.keySet())
          ? move(step)
          : commands(step);
    }
    List<OfferedPlanner> fitting =
        planners.stream()
            .filter(planner -> !Collections.disjoint(planner.keys, step.keySet()))
            .toList();
    if (fitting.size() > 1) {
      fitting = fitting.stream().filter(each -> each.allKeys().containsAll(step.keySet())).toList();
    }
    if (fitting.stream().map(planner -> planner.name).distinct().count() == 1) {
      return planned(fitting.get(0), step);
    }
    List<String> known = Stream.concat(Stream.of(RouteParser.POSE), kinds()).toList();
    throw MotionArguments.refusal(
        step.keySet().stream()
            .filter(key -> !RouteParser.MOVE_KEYS.contains(key))
            .findFirst()
            .map(key -> "no step is called " + Text.quote(key) + "; " + Names.suggest(key, known))
            .orElse("it does not say what it does; give one of " + String.join(", ", known)));
  }

  private static SequenceStep pause(Map<String, Object> step) {
    MotionArguments arguments = new MotionArguments(step, "it", List.of(WAIT));
    return new SequenceStep.Wait(
        MotionArguments.within(
            Values.number(arguments.get(WAIT), WAIT), WAIT, 0, Route.MOST_SECONDS));
  }

  private SequenceStep move(Map<String, Object> typed) {
    MotionArguments arguments = new MotionArguments(typed, "it", RouteParser.MOVE_KEYS);
    return new SequenceStep.Travel(
        typed.get(RouteParser.POSE) instanceof String pose ? "pose " + Text.quote(pose) : MOVE,
        RouteParser.move(arguments, robot, poses),
        RouteParser.tolerances(arguments, tolerances));
  }

  private SequenceStep planned(OfferedPlanner planner, Map<String, Object> typed) {
    MotionArguments arguments = new MotionArguments(typed, "it", planner.allKeys());
    return new SequenceStep.Unplanned(
        planner, arguments, RouteParser.tolerances(arguments, tolerances));
  }

  private SequenceStep send(Map<String, Object> step, String kind) {
    Map<String, Object> inner = new LinkedHashMap<>(Values.object(step.get(kind), kind));
    Map<String, Object> outer = new LinkedHashMap<>(step);
    // One servo's command may name it, inside or beside.
    Object servo = inner.get(SERVO) instanceof String ? inner.remove(SERVO) : outer.remove(SERVO);
    if (servo != null) {
      outer.put(kind, Map.of(Values.text(servo, SERVO), inner));
    }
    return commands(opened(outer, kind, List.of(SERVOS)));
  }

  /** Takes the payload of the {@code set} topic. */
  private SequenceStep commands(Map<String, Object> payload) {
    MotionArguments arguments =
        new MotionArguments(
            payload, "it", Stream.concat(Stream.of(SERVOS), FOR_EACH.stream()).toList());
    Map<String, Map<String, Object>> commands = new LinkedHashMap<>();
    Values.object(arguments.get(SERVOS), SERVOS)
        .forEach(
            (name, typed) -> {
              Map<String, Object> command =
                  properKeys(Values.object(typed, "the command of " + Text.quote(name)));
              if (command.isEmpty()) {
                throw MotionArguments.refusal(
                    "the command of " + Text.quote(name) + " is empty; give a key such as torque");
              }
              for (String joint : robot.members(name)) {
                join(
                    commands.computeIfAbsent(joint, first -> new LinkedHashMap<>()),
                    command,
                    joint);
              }
            });
    if (commands.isEmpty()) {
      throw MotionArguments.refusal("it commands no servo; name at least one");
    }
    Map<String, StepCommand> each = new LinkedHashMap<>();
    commands.forEach(
        (joint, command) -> {
          FOR_EACH.stream()
              .filter(arguments::has)
              .forEach(key -> command.putIfAbsent(key, arguments.get(key)));
          each.put(joint, new StepCommand(command));
        });
    return new SequenceStep.Send(each);
  }

  private static void join(Map<String, Object> command, Map<String, Object> more, String joint) {
    more.forEach(
        (key, value) -> {
          if (command.containsKey(key) && !Objects.equals(command.get(key), value)) {
            throw MotionArguments.refusal(
                "%s is given two values of %s; give it one, and mind the groups that it is in"
                    .formatted(joint, Text.quote(key)));
          }
          command.put(key, value);
        });
  }

  /** The arguments under {@code kind}. With none of {@code keys} there, they are the servos. */
  private static Map<String, Object> opened(
      Map<String, Object> step, String kind, List<String> keys) {
    Map<String, Object> inner = Values.object(step.get(kind), kind);
    boolean wrapped = inner.keySet().stream().map(Names::key).anyMatch(keys::contains);
    return merged(step, kind, wrapped ? inner : Map.of(SERVOS, inner));
  }

  /** A key such as {@code duration_s} may stand among the arguments, or beside them. */
  private static Map<String, Object> merged(
      Map<String, Object> step, String kind, Map<String, Object> inner) {
    Map<String, Object> all = properKeys(inner);
    List<String> beside = new ArrayList<>(step.keySet());
    beside.remove(kind);
    for (String key : beside) {
      put(all, key, Optional.ofNullable(step.get(key)));
    }
    return all;
  }

  private static Map<String, Object> properKeys(Map<String, Object> typed) {
    Map<String, Object> proper = new LinkedHashMap<>();
    typed.forEach((key, value) -> put(proper, Names.key(key), Optional.ofNullable(value)));
    return proper;
  }

  private static void put(Map<String, Object> values, String key, Optional<Object> value) {
    if (value.isEmpty()) {
      throw MotionArguments.refusal(
          Text.quote(key) + " has no value; give it one, and in YAML indent what belongs to it");
    }
    if (values.put(key, value.get()) != null) {
      throw MotionArguments.refusal("duplicate key " + Text.quote(key) + "; give it once");
    }
  }
}
