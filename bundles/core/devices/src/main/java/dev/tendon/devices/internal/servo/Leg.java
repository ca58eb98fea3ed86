package dev.tendon.devices.internal.servo;

import dev.tendon.api.TendonException;
import org.jspecify.annotations.Nullable;

/** One servo's part in a course that several follow together. */
public interface Leg {
  /** The raw goal for this moment. Throws if it may not go out. */
  long goalAt(long nanos);

  boolean finishedAt(long nanos);

  /** Whether the course has been ended early, so that this servo must stop. */
  boolean broken();

  /**
   * The servo has left the course: with a cause, which ends it for all, or at its end with none.
   * Called once.
   */
  void leave(@Nullable TendonException cause);
}
