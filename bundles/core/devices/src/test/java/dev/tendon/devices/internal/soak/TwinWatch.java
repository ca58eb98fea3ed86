package dev.tendon.devices.internal.soak;

/** Holds the shafts of twin motors against each other. Nothing couples them, so a fight shows. */
final class TwinWatch {
  private static final double ALLOWED_LAG_DEG = 5;
  // Torque is read in rotation, and a silent servo is asked again every 50 ms.
  private static final long MS_TO_NOTICE = 250;
  private static final int CYCLES_TO_NOTICE = 8;

  private final WatchedServo own;
  private final WatchedServo twin;
  private final Findings findings;
  private final Deadline toStop;
  private final double skewDeg;
  private boolean failed;

  TwinWatch(WatchedServo own, WatchedServo twin, Rig rig) {
    this.own = own;
    this.twin = twin;
    findings = rig.findings;
    toStop =
        new Deadline(rig.conditions, MS_TO_NOTICE + (long) CYCLES_TO_NOTICE * rig.layout.cycleMs());
    // The two are not read in the same instant.
    skewDeg = 6 * own.datasheet.topRpm() * rig.layout.cycleMs() / 1000;
  }

  /** In degrees of a shaft. */
  double gapDeg() {
    return (own.angle() - twin.angle()) * 360 / own.travelPerRev();
  }

  /** Called at each frame that holds its own servo. */
  void check() {
    boolean turnsKnown = own.limits.turnKnowable() && twin.limits.turnKnowable();
    String failure =
        !twin.torque()
            ? "is limp"
            : twin.cutOffSince(Long.MAX_VALUE)
                ? "is silent"
                : turnsKnown && Math.abs(gapDeg()) > ALLOWED_LAG_DEG + skewDeg + 1
                    ? "is " + gapDeg() + " degrees away"
                    : null;
    boolean wrong = failure != null && own.moving() && !own.motion.lostRace();
    findings.tally("twins failed in mid-motion", wrong && !failed ? 1 : 0);
    findings.tally("frames of twins in motion", failure == null && own.moving() ? 1 : 0);
    failed = wrong;
    if (toStop.missed(wrong)) {
      findings.fault(own.name, "moves on while its twin " + failure);
    }
  }
}
