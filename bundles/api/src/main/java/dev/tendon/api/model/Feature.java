package dev.tendon.api.model;

import java.util.Locale;

/** An ability or habit that only some models, or some of their firmware versions, have. */
public enum Feature {
  /** Fast Sync Read and Fast Bulk Read. */
  FAST_READ,
  /** The Clear instruction. */
  CLEAR_TURNS,
  /** The Control Table Backup instruction. */
  CONTROL_TABLE_BACKUP,
  /** A current cap of 0 selects the current limit, rather than no current. */
  ZERO_CURRENT_CAP_IS_LIMIT,
  /**
   * The goal velocity register caps position moves, whether or not it is the {@link
   * Role#SPEED_CAP}.
   */
  GOAL_VELOCITY_CAPS_POSITION,
  /** A mode change resets the profile, the current and PWM goals, and the gains. */
  MODE_CHANGE_RESETS_GOALS;

  /** The feature as descriptors spell it. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
