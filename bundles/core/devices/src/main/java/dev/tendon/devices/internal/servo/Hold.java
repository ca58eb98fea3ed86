package dev.tendon.devices.internal.servo;

import dev.tendon.api.model.Mode;
import org.jspecify.annotations.Nullable;

/**
 * Where a joint with {@code on_stop: hold} is on its way from current or PWM mode into a position
 * mode, and back. The bus thread writes it; any thread may ask {@link #from}.
 */
public final class Hold {
  private volatile @Nullable Mode from;
  private boolean due;
  private boolean switching;
  private boolean failed;

  /** The mode that a servo which is now in {@code mode} has left in order to hold; else null. */
  public @Nullable Mode from(@Nullable Mode mode) {
    return mode != null && mode.holdsPosition() ? from : null;
  }

  public void setFrom(@Nullable Mode mode) {
    from = mode;
  }

  /** A mode that a client sets is the joint's own from then on. */
  public void modeWasSet() {
    if (!switching) {
      from = null;
    }
  }

  public void stopped(boolean mustHold) {
    due |= mustHold;
    failed = false;
  }

  /** A newer goal, or a switch of torque, takes the place of a hold that has not begun. */
  public void cancel() {
    if (!switching) {
      due = false;
    }
  }

  public boolean due() {
    return due;
  }

  /** Whether its torque is off, or about to be, for the change of mode alone. */
  public boolean switching() {
    return switching;
  }

  public boolean pending() {
    return due || switching;
  }

  /** Whether its last stop has left it limp. */
  public boolean failed() {
    return failed;
  }

  public void beginSwitch() {
    due = false;
    switching = true;
  }

  public void endSwitch(boolean limp) {
    switching = false;
    failed = limp;
    due &= !limp;
  }
}
