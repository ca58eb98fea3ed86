package dev.tendon.api.model;

import java.util.Locale;

/** An operating mode. */
public enum Mode {
  CURRENT,
  VELOCITY,
  POSITION,
  EXTENDED_POSITION,
  /** Multi-turn position with a current cap. */
  CURRENT_BASED_POSITION,
  PWM;

  /** The mode as payloads and descriptors spell it. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether the goal is a position. In the other modes a servo runs until it is told to stop. */
  public boolean holdsPosition() {
    return this == POSITION || this == EXTENDED_POSITION || this == CURRENT_BASED_POSITION;
  }
}
