package dev.tendon.api.config;

/**
 * Whether a joint turns or slides, and so what its units are. Wherever a name in this API says
 * degrees or rpm, a linear joint's value is in millimetres, or millimetres a second.
 */
public enum JointType {
  ROTARY("deg", "rpm", Math.PI / 180, 6),
  LINEAR("mm", "mm_s", 0.001, 1);

  private final String positionUnit;
  private final String speedUnit;
  private final double siPerUnit;
  private final double perSecond;

  JointType(String positionUnit, String speedUnit, double siPerUnit, double perSecond) {
    this.positionUnit = positionUnit;
    this.speedUnit = speedUnit;
    this.siPerUnit = siPerUnit;
    this.perSecond = perSecond;
  }

  /** As keys end in it: {@code deg} or {@code mm}. */
  public String positionUnit() {
    return positionUnit;
  }

  /** As keys end in it: {@code rpm} or {@code mm_s}. */
  public String speedUnit() {
    return speedUnit;
  }

  /** Radians from degrees, or metres from millimetres. */
  public double toSi(double position) {
    return position * siPerUnit;
  }

  public double fromSi(double position) {
    return this == ROTARY ? Math.toDegrees(position) : position * 1000;
  }

  /** A speed as degrees or millimetres a second. */
  public double perSecond(double speed) {
    return speed * perSecond;
  }
}
