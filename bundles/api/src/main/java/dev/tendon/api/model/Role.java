package dev.tendon.api.model;

import java.util.Locale;

/** What Tendon uses a register for. One register may have several roles. */
public enum Role {
  ID,
  BAUD_RATE,
  OPERATING_MODE,
  TORQUE_ENABLE,
  GOAL_POSITION,
  PRESENT_POSITION,
  MIN_POSITION_LIMIT,
  MAX_POSITION_LIMIT,
  // Every model has the roles above; those below are optional.
  RETURN_DELAY_TIME,
  STATUS_RETURN_LEVEL,
  PROTOCOL_TYPE,
  SECONDARY_ID,
  /** Bit 0 reverses, bit 2 makes profiles time-based, bit 3 switches torque on at a goal write. */
  DRIVE_MODE,
  HOMING_OFFSET,
  TEMPERATURE_LIMIT,
  VELOCITY_LIMIT,
  CURRENT_LIMIT,
  ACCELERATION_LIMIT,
  PWM_LIMIT,
  HARDWARE_ERROR_STATUS,
  BUS_WATCHDOG,
  GOAL_VELOCITY,
  /** The goal in current mode, and the cap in {@link Model#currentCapModes}. */
  GOAL_CURRENT,
  GOAL_PWM,
  /**
   * The cruise speed of a position move; 0 means no cap. On a PRO it is the goal velocity register.
   */
  SPEED_CAP,
  /** The ramp; 0 means none. */
  ACCELERATION,
  MOVING,
  PRESENT_VELOCITY,
  PRESENT_CURRENT,
  PRESENT_INPUT_VOLTAGE,
  PRESENT_TEMPERATURE,
  LED,
  LED_RED,
  LED_GREEN,
  LED_BLUE,
  /** The bits of {@link #HARDWARE_ERROR_STATUS} at which the servo switches its torque off. */
  SHUTDOWN;

  /** The role as descriptors spell it. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
