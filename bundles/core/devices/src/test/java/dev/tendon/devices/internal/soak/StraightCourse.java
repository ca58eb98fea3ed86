package dev.tendon.devices.internal.soak;

import dev.tendon.api.control.Quantity;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.ServoState;
import java.util.List;

/** Moves joints at steady speeds. It may crash on the way. */
final class StraightCourse implements Course {
  final PluginRun run;
  private final List<WatchedServo> servos;
  private final double[] fromDeg;
  private final double[] rpm;
  private final double seconds;
  private final double crashesAt;
  private final boolean withError;

  StraightCourse(PluginRun run, List<WatchedServo> servos, Rig rig, Dice dice) {
    this.run = run;
    this.servos = servos;
    fromDeg =
        servos.stream()
            .mapToDouble(servo -> rig.stateOf(servo).map(ServoState::positionDeg).orElse(0.0))
            .toArray();
    rpm =
        servos.stream()
            .mapToDouble(servo -> servo.datasheet.topRpm() * dice.within(-0.4, 0.4))
            .toArray();
    seconds = dice.within(0.05, 2);
    crashesAt = dice.oneIn(5) ? dice.within(0, 0.1) : Double.POSITIVE_INFINITY;
    withError = dice.oneIn(2);
  }

  void started() {
    for (int i = 0; i < rpm.length; i++) {
      run.claim(servos.get(i), Quantity.POSITION, Math.abs(rpm[i]));
    }
  }

  @Override
  public List<String> servos() {
    return servos.stream().map(servo -> servo.name).toList();
  }

  @Override
  public double durationSeconds() {
    return seconds;
  }

  @Override
  public double positionDeg(int joint, double at) {
    WatchedServo servo = servos.get(joint);
    double degrees = fromDeg[joint] + servo.travelPerRev() / 60 * rpm[joint] * at;
    // Until it has started, the node is only checking it.
    if (!run.streams.isEmpty()) {
      run.called();
      if (at > crashesAt) {
        run.crash(withError);
      }
      run.propose(servo, servo.toSi(degrees));
    }
    return degrees;
  }
}
