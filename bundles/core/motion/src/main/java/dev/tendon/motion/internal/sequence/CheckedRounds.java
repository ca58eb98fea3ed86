package dev.tendon.motion.internal.sequence;

import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import dev.tendon.motion.internal.play.MotionJoint;
import dev.tendon.motion.internal.play.Mover;
import dev.tendon.motion.internal.play.Passage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A script's rounds, each step planned and checked from where the one before ends. A round that
 * ends as it began proves all later ones. One thread at a time may use it.
 */
public final class CheckedRounds {
  // A planner may never come back to where it began. Past this many points, each round is checked
  // before it begins.
  private static final int MOST_POINTS_AHEAD = 10_000;
  private static final int LEAST_POINTS_OF_A_PLAN = 10;

  final Script script;
  private final Robot robot;
  private final Mover mover;
  private final Map<String, JointForecast> forecasts = new HashMap<>();
  private final Set<String> joints = new LinkedHashSet<>();
  private final Deque<List<SequenceStep>> ahead = new ArrayDeque<>();
  private long checked;
  private long points;
  private boolean closed;

  /** Checks from the robot's present state, and throws what is wrong. It may take long. */
  public CheckedRounds(Script script, Robot robot, Mover mover) {
    this.script = script;
    this.robot = robot;
    this.mover = mover;
    while (checked < script.rounds && !closed && (checked < 2 || points < MOST_POINTS_AHEAD)) {
      checkRound();
    }
  }

  /** Those that it moves, or whose torque, mode or caps it sets. */
  public List<String> joints() {
    return List.copyOf(joints);
  }

  /** Whether {@link #next} returns at once. */
  boolean ready() {
    return !ahead.isEmpty();
  }

  /** The next round, of which no step is unplanned. */
  List<SequenceStep> next() {
    if (!ready()) {
      checkRound();
    }
    return closed && ahead.size() == 1 ? ahead.getFirst() : ahead.removeFirst();
  }

  private void checkRound() {
    Map<String, JointForecast.Outlook> before = new HashMap<>();
    forecasts.forEach((joint, forecast) -> before.put(joint, forecast.outlook()));
    List<SequenceStep> round = new ArrayList<>();
    for (SequenceStep step : script.steps) {
      try {
        round.add(check(step));
      } catch (TendonException e) {
        throw Script.at(script.place(checked, round.size()), e);
      }
    }
    ahead.add(round);
    checked++;
    closed =
        forecasts.entrySet().stream()
            .allMatch(each -> each.getValue().isAs(before.get(each.getKey())));
  }

  private SequenceStep check(SequenceStep step) {
    if (step instanceof SequenceStep.Unplanned unplanned) {
      Passage route =
          unplanned.planner().plan(unplanned.arguments(), joint -> forecast(joint).position());
      points += Math.max(LEAST_POINTS_OF_A_PLAN, route.positions(0).size());
      return check(new SequenceStep.Travel(step.title(), route, unplanned.tolerances()));
    }
    if (step instanceof SequenceStep.Travel travel) {
      Passage route = travel.route();
      List<MotionJoint> starts = new ArrayList<>();
      for (String joint : route.servos) {
        starts.add(forecast(joint).travel(route.positions(starts.size())));
      }
      route.rehearse(starts);
      joints.addAll(route.servos);
    } else if (step instanceof SequenceStep.Send send) {
      send.commands().forEach(this::check);
    }
    return step;
  }

  private void check(String joint, StepCommand command) {
    try {
      if (command.drives()) {
        forecast(joint).command(command);
        joints.add(joint);
      } else {
        robot.check(Map.of(joint, command.values()));
      }
    } catch (TendonException e) {
      throw e.getMessage().contains(joint) ? e : Script.at(joint, e);
    }
  }

  private JointForecast forecast(String joint) {
    return forecasts.computeIfAbsent(joint, first -> new JointForecast(robot, joint, mover));
  }
}
