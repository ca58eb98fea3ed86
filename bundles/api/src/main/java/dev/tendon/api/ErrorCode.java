package dev.tendon.api;

import java.util.Locale;

/** Why something was refused or failed. Later releases may add codes. */
public enum ErrorCode {
  BAD_REQUEST,
  TOO_LARGE,
  UNKNOWN_SERVO,
  UNKNOWN_OPERATION,
  UNKNOWN_REGISTER,
  UNKNOWN_MODEL,
  UNSUPPORTED,
  OUT_OF_RANGE,
  TORQUE_OFF,
  TORQUE_ON,
  WRONG_MODE,
  READ_ONLY,
  ID_TAKEN,
  OFFLINE,
  TIMEOUT,
  SERVO_ERROR,
  STOPPED,
  RETAINED,
  EXPIRED,
  SUPERSEDED,
  CANCELLED,
  BUSY,
  /** A fault in Tendon or a plugin, not in the request. */
  INTERNAL_ERROR,
  /** A servo may not take torque or a goal yet; the message names the cure. */
  NOT_READY;

  /** The code as payloads spell it, such as {@code out_of_range}. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
