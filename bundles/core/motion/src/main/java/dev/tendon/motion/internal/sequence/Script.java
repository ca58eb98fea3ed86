package dev.tendon.motion.internal.sequence;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.motion.Poses;
import dev.tendon.api.robot.Robot;
import dev.tendon.motion.internal.play.Tolerances;
import dev.tendon.motion.internal.request.MotionArguments;
import dev.tendon.motion.internal.request.OfferedPlanner;
import dev.tendon.motion.internal.request.RouteParser;
import dev.tendon.text.Names;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.List;

/** The request of a sequence: its steps, and how many rounds of them. */
public final class Script {
  private static final String STEPS = "steps";
  private static final String REPEAT = "repeat";
  public static final List<String> KEYS = List.of(STEPS, REPEAT);
  static final long FOREVER = Long.MAX_VALUE;
  private static final int MOST_STEPS = 1000;
  private static final long MOST_ROUNDS = 1_000_000_000;

  final List<SequenceStep> steps = new ArrayList<>();
  final long rounds;

  public Script(MotionArguments request, Robot robot, Poses poses, List<OfferedPlanner> planners) {
    rounds = request.has(REPEAT) ? rounds(request.get(REPEAT)) : 1;
    List<?> typed = Values.list(request.get(STEPS), STEPS);
    if (typed.isEmpty() || typed.size() > MOST_STEPS) {
      throw new TendonException(
          typed.isEmpty() ? ErrorCode.BAD_REQUEST : ErrorCode.TOO_LARGE,
          "steps has %d; give from 1 to %d".formatted(typed.size(), MOST_STEPS));
    }
    StepParser parser =
        new StepParser(robot, poses, planners, RouteParser.tolerances(request, Tolerances.DEFAULT));
    for (Object step : typed) {
      try {
        steps.add(parser.parse(step));
      } catch (TendonException e) {
        throw at("step " + (steps.size() + 1), e);
      }
    }
  }

  private static long rounds(Object typed) {
    return switch (Names.key(String.valueOf(typed))) {
      case "forever", "true" -> FOREVER;
      case "false" -> 1;
      default -> {
        try {
          yield Values.integer(typed, REPEAT, 1, MOST_ROUNDS);
        } catch (TendonException e) {
          throw new TendonException(
              e.code(), e.getMessage() + "; to loop until cancel, give \"forever\"");
        }
      }
    };
  }

  /** Names a step for a message. Both count from 0. */
  String place(long round, int step) {
    return "step %d (%s)%s"
        .formatted(step + 1, steps.get(step).title(), round == 0 ? "" : " of round " + (round + 1));
  }

  static TendonException at(String place, TendonException cause) {
    return new TendonException(cause.code(), place + ": " + cause.getMessage());
  }

  void requirePlanners() {
    for (SequenceStep step : steps) {
      if (step instanceof SequenceStep.Unplanned unplanned) {
        unplanned.planner().requireOffered();
      }
    }
  }
}
