package dev.tendon.motion.internal.sequence;

import dev.tendon.api.TendonException;
import java.util.Map;

/** A step that is under way. Its sequence's worker calls it, but where noted. */
interface StepRun {
  static StepRun of(
      SequenceStep step, Stage stage, Map<String, JointWatch> watches, double seconds) {
    if (step instanceof SequenceStep.Travel travel) {
      return new TravelRun(travel, stage, watches);
    }
    if (step instanceof SequenceStep.Send send) {
      return new SendRun(send, stage.robot(), watches);
    }
    return new WaitRun(seconds, ((SequenceStep.Wait) step).seconds());
  }

  /**
   * {@code lastCheck} throws if the sequence has ended meanwhile. {@code wake} saves the wait for
   * the next poll.
   */
  default void start(Runnable lastCheck, Runnable wake) {}

  /** Whether the next step may begin. It throws if this one has failed. */
  boolean done(double seconds);

  /** Any thread may ask. */
  default double fraction(double seconds) {
    return 0;
  }

  /** Whether it is changing this joint's goal, which then tells nothing of what others do. */
  default boolean holds(String joint) {
    return false;
  }

  /** Whether this joint is on its way to a plain goal of this step. */
  default boolean awaits(String joint) {
    return false;
  }

  /** Any thread may call it. It never blocks. */
  default void abort(TendonException cause) {}

  /** Whether none of its commands still waits for the wire. */
  default boolean sent() {
    return true;
  }

  /** After {@link #abort}: whether its motion's joints stand. It throws if one may not. */
  default boolean ended() {
    return true;
  }

  /** It keeps real time, so that a wheel turns no longer than it was told to. */
  record WaitRun(double from, double length) implements StepRun {
    @Override
    public boolean done(double seconds) {
      return seconds >= from + length;
    }

    @Override
    public double fraction(double seconds) {
      return length == 0 ? 0 : Math.max(0, Math.min(1, (seconds - from) / length));
    }
  }
}
