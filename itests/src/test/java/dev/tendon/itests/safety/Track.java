package dev.tendon.itests.safety;

import dev.tendon.itests.harness.Tendon;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.util.DoubleSummaryStatistics;

/** What one shaft was told and did since {@link #reset}, as seen at every packet on its bus. */
final class Track implements SimListener {
  private final SimServo servo;
  private final double degreesPerPulse;
  private DoubleSummaryStatistics angles = new DoubleSummaryStatistics();
  private double lastGoal = Double.NaN;
  private double longestStep;
  private double topRpm;
  private long stoppedAt;

  Track(SimServo servo) {
    this.servo = servo;
    degreesPerPulse =
        360.0
            / Tendon.catalog().models().stream()
                .filter(model -> model.name().equals(servo.modelName()))
                .findFirst()
                .orElseThrow()
                .pulsesPerRev();
  }

  synchronized void reset() {
    angles = new DoubleSummaryStatistics();
    lastGoal = Double.NaN;
    longestStep = 0;
    topRpm = 0;
  }

  synchronized double farthest() {
    return angles.getMax();
  }

  /** The degrees between the two ends of its travel. */
  synchronized double span() {
    return angles.getMax() - angles.getMin();
  }

  /** The most degrees between one position goal and the next. */
  synchronized double longestStep() {
    return longestStep;
  }

  /** The highest speed at which the shaft set out for somewhere over a degree away. */
  synchronized double topRpm() {
    return topRpm;
  }

  /** The {@link System#nanoTime} at which it was last told to stand. */
  synchronized long stoppedAt() {
    return stoppedAt;
  }

  @Override
  public synchronized void received(Journal.Packet packet) {
    angles.accept(servo.shaftDegrees());
  }

  @Override
  public synchronized void written(SimServo target, long nanos, String register, long value) {
    if (target.equals(servo) && register.equals("goal_position")) {
      double goal = value * degreesPerPulse;
      if (!Double.isNaN(lastGoal)) {
        longestStep = Math.max(longestStep, Math.abs(goal - lastGoal));
      }
      lastGoal = goal;
    }
  }

  @Override
  public synchronized void steered(
      SimServo target, long nanos, double from, double to, double speed) {
    if (!target.equals(servo)) {
      return;
    }
    if (speed == 0) {
      stoppedAt = nanos;
    } else if (Math.abs(to - from) * degreesPerPulse > 1) {
      topRpm = Math.max(topRpm, speed * degreesPerPulse / 6);
    }
  }
}
