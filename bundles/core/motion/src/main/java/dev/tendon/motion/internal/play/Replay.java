package dev.tendon.motion.internal.play;

import dev.tendon.motion.internal.curve.Curve;
import dev.tendon.motion.internal.curve.Knot;
import dev.tendon.motion.internal.curve.Slopes;
import dev.tendon.motion.internal.recording.Recording;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.IntStream;

/** A gentle move to a recording's start, then the recording. */
public final class Replay extends Route {

  private final Recording recording;
  private final double speed;

  public Replay(Recording recording, double speed) {
    super(recording.servos());

    this.recording = recording;
    this.speed = speed;
  }

  @Override
  List<Curve> curves(List<MotionJoint> joints) {
    double approach = gentleSeconds(joints, recording.samples().get(0).positionsDeg());
    return IntStream.range(0, joints.size())
        .mapToObj(i -> Curve.approaching(joints.get(i).start(), knots(i, approach)))
        .toList();
  }

  private List<Knot> knots(int joint, double approach) {
    return Slopes.fill(
        recording.samples().stream()
            .map(
                s ->
                    new Knot(
                        approach + s.seconds() / speed, s.positionsDeg().get(joint), Slopes.OPEN))
            .toList());
  }

  @Override
  String cureForHaste(List<MotionJoint> joints, double excess) {
    return "replay it at speed " + rounded(speed / excess / 1.001, RoundingMode.DOWN) + " or less";
  }
}
