package dev.tendon.api.config;

/**
 * A named servo. Joint angle = offset + servo angle, the servo angle negated first if {@code
 * reverse}, and scaled by the mechanism. Limits that are not set are infinite. All values are in
 * the {@link JointType joint's units}.
 *
 * @param idLine the line of {@code tendon.yaml} that gives the ID
 * @param zeroLine the first line that depends on the servo's zero (an offset or an angle limit), or
 *     0 if none does
 */
public record JointSettings(
    String name,
    String bus,
    int id,
    boolean reverse,
    double offsetDeg,
    double minDeg,
    double maxDeg,
    double maxVelocityRpm,
    int idLine,
    int zeroLine,
    ServoSetup setup,
    Mechanism mechanism) {

  /** A servo whose shaft is the joint. */
  public JointSettings(
      String name,
      String bus,
      int id,
      boolean reverse,
      double offsetDeg,
      double minDeg,
      double maxDeg,
      double maxVelocityRpm,
      int idLine,
      int zeroLine,
      ServoSetup setup) {
    this(
        name,
        bus,
        id,
        reverse,
        offsetDeg,
        minDeg,
        maxDeg,
        maxVelocityRpm,
        idLine,
        zeroLine,
        setup,
        Mechanism.DIRECT);
  }

  /** A servo with no declared set-up. */
  public JointSettings(
      String name,
      String bus,
      int id,
      boolean reverse,
      double offsetDeg,
      double minDeg,
      double maxDeg,
      double maxVelocityRpm,
      int idLine,
      int zeroLine) {
    this(
        name,
        bus,
        id,
        reverse,
        offsetDeg,
        minDeg,
        maxDeg,
        maxVelocityRpm,
        idLine,
        zeroLine,
        ServoSetup.NONE);
  }
}
