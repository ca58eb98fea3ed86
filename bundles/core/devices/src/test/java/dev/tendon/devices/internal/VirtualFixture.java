package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A node in virtual time, with the simulated shafts as the judge. */
abstract class VirtualFixture extends NodeFixture {
  final VirtualScheduler time = new VirtualScheduler();

  /** A straight line from where each joint is meant to start. */
  record Line(List<String> servos, double fromDeg, double toDeg, double durationSeconds)
      implements Course {
    @Override
    public double positionDeg(int joint, double seconds) {
      return fromDeg + (toDeg - fromDeg) * seconds / durationSeconds;
    }
  }

  /** What one shaft did while it was watched. */
  static final class Watch {
    double lowestDeg = Double.POSITIVE_INFINITY;
    double highestDeg = Double.NEGATIVE_INFINITY;
    double fastestRpm;

    void note(SimServo servo) {
      lowestDeg = Math.min(lowestDeg, servo.shaftDegrees());
      highestDeg = Math.max(highestDeg, servo.shaftDegrees());
      fastestRpm = Math.max(fastestRpm, Math.abs(servo.shaftRpm()));
    }
  }

  @Override
  TestNode prepare(String servos) {
    node = new TestNode(home, servos, time);
    return node;
  }

  void pass(double seconds) {
    time.sleep((long) (seconds * 1e9));
  }

  /** Looks at a shaft at every packet from now on. */
  Watch watch(int id) {
    Watch watch = new Watch();
    SimServo servo = sim(id);
    watch.note(servo);
    node.bus.addListener(
        new SimListener() {
          @Override
          public void received(Journal.Packet packet) {
            watch.note(servo);
          }
        });
    return watch;
  }

  void await(CompletableFuture<Void> answer) {
    time.await(answer, Duration.ofMinutes(2));
  }

  TendonException failureOf(CompletableFuture<Void> answer) {
    return assertThrows(TendonException.class, () -> await(answer));
  }

  /** Gives the servo at ID 1 these limits, as saving {@code tendon.yaml} does. */
  void limit(double minDeg, double maxDeg, double maxRpm) {
    node.joints.clear();
    node.joints.add(joint("main-1", false, 0, minDeg, maxDeg, maxRpm));
    node.applySettings();
  }

  Following follow(double fromDeg, double toDeg, double seconds, String... servos) {
    Following following = node.robot().follow(new Line(List.of(servos), fromDeg, toDeg, seconds));
    following.finish();
    return following;
  }

  void assertStands(int id) {
    assertThat(sim(id).shaftRpm()).isZero();
    Watch watch = watch(id);
    pass(1);
    assertThat(watch.highestDeg).isEqualTo(watch.lowestDeg);
  }

  String lastStopCause(int id) {
    return node.servo(id).lastStop().orElseThrow().cause();
  }

  /** The device services are swapped; {@code inOneProcess} false makes it a restart of the node. */
  void restartServices(boolean inOneProcess) {
    node.close();
    if (!inOneProcess) {
      node.handover.clear();
    }
    node.launch();
  }
}
