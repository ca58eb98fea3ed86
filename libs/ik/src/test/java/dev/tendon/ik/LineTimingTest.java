package dev.tendon.ik;

import static dev.tendon.ik.Arms.MANIPULATOR;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.ik.LineTiming.Drive;
import dev.tendon.simulator.ManualClock;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import dev.tendon.urdf.JointLimits;
import dev.tendon.urdf.Transform;
import dev.tendon.urdf.Vector3;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Streams lines to simulated shafts in virtual time, and looks at them between the cycles too. */
class LineTimingTest {
  private static final Catalog CATALOG =
      Catalogs.fromPaths(List.of(Arms.ROOT.resolve("bundles/models")));
  private static final String SERVOS = "1-2=H54-200-S500-R,3-4=H54-100-S500-R,5-6=H42-20-S300-R";
  private static final int LINES = Integer.getInteger("tendon.lines", 4);
  private static final Duration LOOK = Duration.ofNanos(250_000);
  private static final double PROMISE_M = 0.0005;

  /** The third joint has the speed cap and the ramp, in its servo's units. */
  private record Trial(int cycleMs, int lateMs, long cap, long ramp) {}

  @ParameterizedTest
  @CsvSource({
    "10, 0, 17000, 0",
    "10, 10, 17000, 0",
    "33, 0, 17000, 0",
    "10, 0, 1000, 0",
    "10, 0, 17000, 10"
  })
  void theToolKeepsToItsLine(int cycleMs, int lateMs, long cap, long ramp) {
    assertThat(worst(new Trial(cycleMs, lateMs, cap, ramp), 1))
        .isBetween(PROMISE_M / 10, PROMISE_M);
  }

  @Test
  void aQuarterOfTheTimeIsTooLittle() {
    assertThat(worst(new Trial(10, 0, 17000, 0), 0.25)).isGreaterThan(PROMISE_M);
  }

  private static double worst(Trial trial, double shareOfTime) {
    SplittableRandom random = new SplittableRandom(1);
    double worst = 0;
    double metres = 0;
    double seconds = 0;
    for (int followed = 0; followed < LINES; ) {
      double[] start =
          followed == 0 ? new double[6] : IkBenchmark.randomPositions(MANIPULATOR, random);
      Transform from = MANIPULATOR.pose(start);
      Vector3 way =
          new Vector3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
      ToolTarget target =
          new ToolTarget(
              from.position().plus(way.times(0.1 / way.length())),
              followed % 2 == 0 ? null : from.orientation());
      List<double[]> points;
      try {
        points = StraightLine.follow(MANIPULATOR, target, start);
      } catch (TendonException refused) {
        continue;
      }
      Playback playback = new Playback(trial, points);
      double time = shareOfTime * playback.gentleSeconds();
      worst = Math.max(worst, playback.play(time, from.position(), target.position()));
      metres += 0.1;
      seconds += time;
      followed++;
    }
    System.out.printf(
        "%s in %s of the time: %.2f mm at worst, %.0f mm/s%n",
        trial, shareOfTime, 1000 * worst, 1000 * metres / seconds);
    return worst;
  }

  private static final class Playback {
    final Trial trial;
    final List<double[]> points;
    final ManualClock clock = new ManualClock();
    final List<SimServo> servos;
    final List<Model> models = new ArrayList<>();

    Playback(Trial trial, List<double[]> points) {
      this.trial = trial;
      this.points = points;
      SimBus bus = new SimBus(clock);
      bus.add(CATALOG, SERVOS);
      servos = IntStream.rangeClosed(1, 6).mapToObj(bus::servo).toList();
      for (int i = 0; i < 6; i++) {
        SimServo servo = servos.get(i);
        models.add(
            CATALOG.models().stream()
                .filter(model -> model.name().equals(servo.modelName()))
                .findFirst()
                .orElseThrow());
        servo.poke(Role.PRESENT_POSITION, pulses(i, points.get(0)[i]));
        servo.poke(Role.GOAL_POSITION, pulses(i, points.get(0)[i]));
        servo.poke(Role.SPEED_CAP, i == 2 ? trial.cap() : servo.get(Role.VELOCITY_LIMIT));
        servo.poke(Role.ACCELERATION, i == 2 ? trial.ramp() : 0);
        servo.poke(Role.TORQUE_ENABLE, 1);
      }
    }

    long pulses(int joint, double radians) {
      return Math.round(radians / Arm.TURN * models.get(joint).pulsesPerRev());
    }

    double gentleSeconds() {
      Arm arm =
          MANIPULATOR.withLimits(
              i -> {
                JointLimits joint = MANIPULATOR.joint(i);
                double rpm = servos.get(i).get(Role.SPEED_CAP) * models.get(i).rpmPerVelocityUnit();
                return new JointLimits(
                    joint.name(), joint.type(), joint.lower(), joint.upper(), rpm * Arm.TURN / 60);
              });
      List<Drive> drives = new ArrayList<>();
      double seconds = 0;
      for (int i = 0; i < 6; i++) {
        double ramp =
            servos.get(i).get(Role.ACCELERATION)
                * models.get(i).revPerMin2PerAccelerationUnit()
                * Arm.TURN
                / 3600;
        drives.add(
            new Drive(
                ramp > 0 ? "alone" : "main",
                trial.cycleMs() / 1000.0,
                ramp > 0 ? ramp : Double.POSITIVE_INFINITY));
        // The node never plays a path faster than the joints can go.
        for (int k = 1; k < points.size(); k++) {
          double slope = Math.abs(points.get(k)[i] - points.get(k - 1)[i]) * (points.size() - 1);
          seconds = Math.max(seconds, 1.875 * slope / arm.joint(i).velocity());
        }
      }
      return Math.max(seconds, LineTiming.seconds(arm, drives, points));
    }

    /** Returns the tool's greatest distance from the line. Every other cycle is late. */
    double play(double seconds, Vector3 from, Vector3 to) {
      double worst = 0;
      for (int ms = 0, cycle = 0; ms < 1000 * seconds + 200; cycle++) {
        double t = Math.min(1, ms / 1000.0 / seconds);
        double along = t * t * t * (10 - 15 * t + 6 * t * t) * (points.size() - 1);
        int before = Math.min((int) along, points.size() - 2);
        for (int i = 0; i < 6; i++) {
          double last = points.get(before)[i];
          servos
              .get(i)
              .poke(
                  Role.GOAL_POSITION,
                  pulses(i, last + (along - before) * (points.get(before + 1)[i] - last)));
        }
        int gap = trial.cycleMs() + cycle % 2 * trial.lateMs();
        for (long look = 0; look < Duration.ofMillis(gap).dividedBy(LOOK); look++) {
          clock.advance(LOOK);
          worst = Math.max(worst, Arms.offLine(tool(), from, to));
          if (servos.stream().allMatch(servo -> servo.shaftRpm() == 0)) {
            clock.advance(Duration.ofMillis(gap).minus(LOOK.multipliedBy(look + 1)));
            break;
          }
        }
        ms += gap;
      }
      assertThat(tool().minus(to).length()).isLessThan(1e-4);
      return worst;
    }

    Vector3 tool() {
      return MANIPULATOR
          .pose(
              servos.stream().mapToDouble(servo -> Math.toRadians(servo.shaftDegrees())).toArray())
          .position();
    }
  }
}
