package dev.tendon.joints;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Mode;
import org.jspecify.annotations.Nullable;

/** A joint with {@code on_stop: hold} waits in a position mode, which is then not its own. */
public final class StopHolds {
  private StopHolds() {}

  /** Whether a stop may be why the joint is in this mode. */
  public static boolean explain(JointSettings joint, @Nullable Mode present) {
    Mode declared = joint.setup().mode();
    return joint.mechanism().holdsOnStop()
        && present != null
        && present.holdsPosition()
        && (declared == null || declared == Mode.CURRENT || declared == Mode.PWM);
  }
}
