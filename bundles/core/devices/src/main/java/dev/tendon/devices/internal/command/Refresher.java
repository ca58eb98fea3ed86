package dev.tendon.devices.internal.command;

import dev.tendon.devices.internal.servo.Drive;
import java.io.IOException;
import java.util.Collection;

/**
 * Reads what a decision rests on afresh, and takes note of what has changed behind Tendon's back.
 */
public interface Refresher {
  /** Reads whether torque is on. Servos that cannot be read are passed over. */
  void torque(Collection<Drive> drives) throws IOException;

  /** Reads every register that has a role. Servos that cannot be read are passed over. */
  void everything(Collection<Drive> drives) throws IOException;
}
