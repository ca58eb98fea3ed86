package dev.tendon.api.robot;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/** The service that holds the stop latch, across bundle swaps and restarts. */
@ProviderType
public interface Safety {
  /** Cheap enough to ask in every cycle, and makes no garbage. */
  State state();

  /** Latches at once, and stops every servo. Done once the servos have confirmed it. */
  CompletableFuture<Void> stop(String reason);

  void clearStop();

  void heartbeat();

  /**
   * Whether motion is allowed.
   *
   * @param stopped the latch
   * @param awaitingHeartbeat a heartbeat is configured and its first beat has not come, so motion
   *     is refused too
   * @param reason why motion is refused
   */
  record State(boolean stopped, boolean awaitingHeartbeat, @Nullable String reason) {}
}
