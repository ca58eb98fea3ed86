package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.devices.internal.servo.CommandedState;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Why a servo is stopped. Each cause is published as an event and kept as its last stop. */
public enum StopCause {
  /** The latch, whose own event covers every servo. */
  STOP(null, ErrorCode.STOPPED),
  HEARTBEAT("servo_stopped", ErrorCode.STOPPED),
  /** A source of commands, such as the link to the broker, has lost its users. */
  LINK_LOST("wheel_stopped", ErrorCode.STOPPED),
  OWNER_ENDED("servo_stopped", ErrorCode.CANCELLED),
  TIMEOUT("command_timeout", ErrorCode.TIMEOUT),
  LIMIT("limit_reached", ErrorCode.OUT_OF_RANGE),
  NOT_READY("servo_stopped", ErrorCode.NOT_READY),
  SETTINGS_CHANGED("servo_stopped", ErrorCode.CANCELLED),
  WATCHDOG("watchdog_tripped", ErrorCode.STOPPED),
  OFFLINE("servo_stopped", ErrorCode.OFFLINE),
  GOAL_LOST("goal_lost", ErrorCode.SERVO_ERROR),
  RESTARTED("servo_stopped", ErrorCode.SERVO_ERROR),
  /** Another motor of its joint has failed, or the two have come apart. */
  TWIN("servo_stopped", ErrorCode.SERVO_ERROR),
  /** It was found turning, or obeys another servo's commands. */
  UNATTENDED("servo_stopped", ErrorCode.STOPPED),
  /** The bus or the model is given up: for a swap, a release, a scan or an exit. */
  HANDOVER("servo_stopped", ErrorCode.STOPPED);

  private final @Nullable String eventType;
  private final ErrorCode code;

  StopCause(@Nullable String eventType, ErrorCode code) {
    this.eventType = eventType;
    this.code = code;
  }

  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public @Nullable String eventType() {
    return eventType;
  }

  /** What a motion or controller that it ends is answered. */
  public ErrorCode code() {
    return code;
  }

  /** Whether it lies in one servo, and not in its joint or the node. */
  public boolean liesInServo() {
    return this == NOT_READY
        || this == WATCHDOG
        || this == OFFLINE
        || this == GOAL_LOST
        || this == RESTARTED
        || this == UNATTENDED;
  }

  /** Whether it is told although the servo had nowhere to go. */
  public boolean isNewsAtRest(CommandedState.StopPhase phase) {
    return this == TIMEOUT
        || this == WATCHDOG
        || this == GOAL_LOST
        || (this == STOP && phase == CommandedState.StopPhase.NONE);
  }
}
