package dev.tendon.async;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Safety;

/** What bars motion, in the words that its refusal uses. */
public final class Bars {
  private Bars() {}

  public static boolean any(Safety.State state) {
    return state.stopped() || state.awaitingHeartbeat();
  }

  /** Throws unless this state allows motion. */
  public static void requireNone(Safety.State state) {
    if (state.stopped()) {
      throw new TendonException(
          ErrorCode.STOPPED,
          "the node is stopped (" + state.reason() + "); send clear_stop to allow motion again");
    }
    if (state.awaitingHeartbeat()) {
      throw new TendonException(
          ErrorCode.STOPPED,
          "a heartbeat is configured and none has come; send request/heartbeat regularly to allow motion");
    }
  }

  /** The refusal of a request that was waiting when a stop came. */
  public static TendonException overtaken() {
    return new TendonException(
        ErrorCode.STOPPED, "a stop overtook this command; send it again if it is still wanted");
  }
}
