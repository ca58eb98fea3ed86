package dev.tendon.api.control;

/** What a joint's goal sets. The joint must be in a mode that takes such a goal. */
public enum Quantity {
  /** In radians. */
  POSITION,
  /** In radians a second. */
  VELOCITY,
  /** In amperes. */
  CURRENT
}
