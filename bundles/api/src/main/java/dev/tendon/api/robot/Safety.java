package dev.tendon.api.robot;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/** The service that holds the stop latch, across bundle swaps and restarts. */
@ProviderType
public interface Safety {
  /** Cheap enough to ask in every cycle, and makes no garbage. */
  State state();

  /**
   * Latches at once, and stops every servo. Done once they all stand, and within 3 s either way. If
   * the stop has not reached one that last had torque on, it fails with {@code offline}, and its
   * data has the names under {@code unconfirmed}.
   */
  CompletableFuture<Void> stop(String reason);

  void clearStop();

  /**
   * Clears the latch, unless there has been a stop since {@code asked} was taken.
   *
   * @return false if a stop overtook the request, which then changes nothing
   */
  default boolean clearStopUnlessOvertaken(State asked) {
    if (state().stops() != asked.stops()) {
      return false;
    }
    clearStop();
    return true;
  }

  /**
   * What is wrong with saving the latch as it is now; empty once it is on the disk. It never fails,
   * and waits at most half a second for the disk.
   */
  default CompletableFuture<Optional<String>> saveWarning() {
    return CompletableFuture.completedFuture(Optional.empty());
  }

  void heartbeat();

  /**
   * Whether motion is allowed.
   *
   * @param stopped the latch
   * @param awaitingHeartbeat a heartbeat is configured and its first beat has not come, so motion
   *     is refused too
   * @param reason why motion is refused
   * @param stops rises at every stop and missed heartbeat, latched or not, so it shows a stop that
   *     has been cleared since
   */
  record State(boolean stopped, boolean awaitingHeartbeat, @Nullable String reason, long stops) {
    public State(boolean stopped, boolean awaitingHeartbeat, @Nullable String reason) {
      this(stopped, awaitingHeartbeat, reason, 0);
    }

    public boolean allowsMotion() {
      return !stopped && !awaitingHeartbeat;
    }

    /**
     * Throws {@code stopped} unless motion has been allowed without a break from an earlier state
     * to this one. Take that state when a request arrives, and ask this just before it moves
     * anything.
     */
    public void requireMotionAllowedSince(State asked) {
      if (stopped) {
        throw refusal(
            "the node is stopped (" + reason + "); send clear_stop to allow motion again");
      }
      if (awaitingHeartbeat) {
        throw refusal(
            "a heartbeat is configured and none has come; send request/heartbeat regularly to allow motion");
      }
      if (!asked.allowsMotion()) {
        throw refusal(
            "this command came before motion was allowed; send it again if it is still wanted");
      }
      if (stops != asked.stops) {
        throw refusal("a stop overtook this command; send it again if it is still wanted");
      }
    }

    private static TendonException refusal(String message) {
      return new TendonException(ErrorCode.STOPPED, message);
    }
  }
}
