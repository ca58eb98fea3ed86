package dev.tendon.api.control;

/** What a joint's goal sets. The joint must be in a mode that takes such a goal. */
public enum Quantity {
  /** In radians, or metres for a linear joint. */
  POSITION,
  /** In radians or metres a second. */
  VELOCITY,
  /** In amperes. */
  CURRENT
}
