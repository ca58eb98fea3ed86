package dev.tendon.motion.internal.sequence;

import dev.tendon.motion.internal.play.Passage;
import dev.tendon.motion.internal.play.Tolerances;
import dev.tendon.motion.internal.request.MotionArguments;
import dev.tendon.motion.internal.request.OfferedPlanner;
import java.util.Map;

/** What one step does. */
sealed interface SequenceStep {
  /** A few words for messages, such as {@code pose rest}. */
  String title();

  record Travel(String title, Passage route, Tolerances tolerances) implements SequenceStep {}

  /** Becomes a {@link Travel} once it is known where it starts. */
  record Unplanned(OfferedPlanner planner, MotionArguments arguments, Tolerances tolerances)
      implements SequenceStep {
    @Override
    public String title() {
      return planner.name;
    }
  }

  record Send(Map<String, StepCommand> commands) implements SequenceStep {
    @Override
    public String title() {
      return "set";
    }
  }

  record Wait(double seconds) implements SequenceStep {
    @Override
    public String title() {
      return "wait";
    }
  }
}
