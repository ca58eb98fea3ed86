package dev.tendon.simulator;

/** The bits of {@code hardware_error_status}, lowest first. */
public enum HardwareFault {
  VOLTAGE(1),
  HALL_SENSOR(2),
  OVERHEATING(4),
  ENCODER(8),
  ELECTRICAL_SHOCK(16),
  OVERLOAD(32);

  private final int mask;

  HardwareFault(int mask) {
    this.mask = mask;
  }

  public int mask() {
    return mask;
  }
}
