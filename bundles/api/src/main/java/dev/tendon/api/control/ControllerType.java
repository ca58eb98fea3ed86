package dev.tendon.api.control;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.ControllerSettings;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Register one as a service, and {@code tendon.yaml} can declare controllers of this type. When it
 * is withdrawn they end, and their joints stop.
 */
@ConsumerType
public interface ControllerType {
  /** What follows {@code type:}, such as {@code diff_drive}. */
  String name();

  /**
   * Makes the controller of one entry, anew whenever that entry changes. Its joints may not have
   * been found yet. It goes by the entry's name, whatever its own {@link Controller#name} is.
   *
   * @throws TendonException if the parameters are wrong; the message is listed as the reason
   */
  Controller create(ControllerSettings settings);
}
