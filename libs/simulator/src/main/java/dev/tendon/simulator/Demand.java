package dev.tendon.simulator;

/** What the registers ask of the motor of a {@link LoadedShaft}. Signs are counter-clockwise. */
record Demand(Loop loop, double capNm, double duty, double torqueNm, double fastest) {
  /** No current flows, so the motor neither drives nor brakes. */
  static final Demand LIMP = new Demand(Loop.TORQUE, 0, 1, 0, 0);

  enum Loop {
    /** Keeps to the profile's position, and catches up with it no faster than {@code fastest}. */
    POSITION,
    /** Keeps to the profile's speed. */
    SPEED,
    /** Gives {@code torqueNm}. */
    TORQUE,
    /** Applies {@code duty} of the supply. The other loops use up to that much, either way. */
    VOLTAGE
  }
}
