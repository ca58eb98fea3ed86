package dev.tendon.motion.internal.curve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CurveTest {
  private static final double STEP = 1e-6;

  @ParameterizedTest
  @CsvSource({"0, 10", "0.5, 20.3515625", "1, 60", "1.5, 99.6484375", "2, 110", "9, 110"})
  void aMoveFollowsTheMinimumJerkPolynomial(double seconds, double degrees) {
    Curve curve = Curve.approaching(new Knot(0, 10, 0), List.of(new Knot(2, 110, 0)));

    assertThat(curve.position(seconds)).isCloseTo(degrees, within(1e-9));
    assertThat(curve.fastest()).isEqualTo(new Knot(1, 60, 93.75));
  }

  @Property(tries = 300, seed = "1")
  void aTakeOverIsSmoothAndStraysNoFurtherThanAShortBrake(
      @ForAll @DoubleRange(min = -300, max = 300) double velocity,
      @ForAll @DoubleRange(min = -180, max = 180) double target,
      @ForAll @DoubleRange(min = 0.1, max = 60) double seconds) {
    Curve curve =
        Curve.approaching(new Knot(0, 0, velocity), List.of(new Knot(seconds, target, 0)));
    double stray = Math.abs(velocity) * 0.15 + 1e-6;

    assertThat(curve.position(0)).isCloseTo(0, within(1e-9));
    assertThat(curve.at(0).velocityDegS()).isCloseTo(velocity, within(1e-9));
    assertThat(curve.position(seconds)).isEqualTo(target);
    for (int i = 1; i < 200; i++) {
      double time = seconds * i / 200;
      assertThat(curve.position(time))
          .isBetween(Math.min(0, target) - stray, Math.max(0, target) + stray);
      assertSmoothAt(curve, time);
    }
    assertSmoothAt(curve, 0.3);
  }

  @Test
  void aTakeOverThatKeepsItsDirectionDoesNotBrakeFirst() {
    Curve curve = Curve.approaching(new Knot(0, 0, 50), List.of(new Knot(2, 100, 0)));

    assertThat(curve.at(0.3).velocityDegS()).isGreaterThan(50);
  }

  @Property(tries = 200, seed = "2")
  void waypointsAreMetSmoothlyAndNeverOvershot(
      @ForAll @Size(min = 2, max = 12) List<@DoubleRange(min = -180, max = 180) Double> angles) {
    List<Knot> knots =
        Slopes.fill(
            IntStream.range(0, angles.size())
                .mapToObj(i -> new Knot(i + i % 3 * 0.4, angles.get(i), Slopes.OPEN))
                .toList());
    Curve curve = Curve.through(knots.get(0), knots.subList(1, knots.size()));

    for (int i = 1; i < knots.size(); i++) {
      Knot from = knots.get(i - 1);
      Knot to = knots.get(i);
      assertThat(curve.position(to.seconds())).isCloseTo(to.positionDeg(), within(1e-9));
      assertSmoothAt(curve, to.seconds());
      for (int step = 1; step < 20; step++) {
        double time = from.seconds() + (to.seconds() - from.seconds()) * step / 20;
        assertSmoothAt(curve, time);
        assertThat(curve.position(time))
            .isBetween(
                Math.min(from.positionDeg(), to.positionDeg()) - 1e-9,
                Math.max(from.positionDeg(), to.positionDeg()) + 1e-9);
      }
    }
  }

  @Test
  void aJumpWithinOneMillisecondOfAnHourIsFound() {
    Curve curve =
        Curve.through(
            new Knot(0, 0, 0),
            List.of(new Knot(1800, 0, 0), new Knot(1800.001, 1, 0), new Knot(3600, 1, 0)));

    assertThat(curve.fastest().velocityDegS()).isCloseTo(1500, within(0.01));
  }

  private static void assertSmoothAt(Curve curve, double time) {
    double before = (curve.position(time) - curve.position(time - STEP)) / STEP;
    double after = (curve.position(time + STEP) - curve.position(time)) / STEP;
    assertThat(curve.at(time).velocityDegS())
        .isCloseTo(before, within(0.1))
        .isCloseTo(after, within(0.1));
  }
}
