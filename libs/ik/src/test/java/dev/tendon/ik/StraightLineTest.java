package dev.tendon.ik;

import static dev.tendon.ik.Arms.MANIPULATOR;
import static dev.tendon.ik.Arms.degrees;
import static dev.tendon.ik.Arms.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.urdf.Transform;
import dev.tendon.urdf.Vector3;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StraightLineTest {
  private static List<double[]> followed(Arm arm, ToolTarget target, double[] start) {
    List<double[]> points = StraightLine.follow(arm, target, start);
    Vector3 from = arm.pose(start).position();
    assertThat(points.get(0)).containsExactly(start);
    for (int i = 0; i < points.size(); i++) {
      Vector3 due = from.plus(target.position().minus(from).times(i / (points.size() - 1.0)));
      assertThat(arm.pose(points.get(i)).position().minus(due).length()).isLessThan(5e-5);
    }
    assertThat(target.isMetBy(arm.pose(points.get(points.size() - 1)), 1e-5, 1e-3)).isTrue();
    return points;
  }

  @ParameterizedTest
  @CsvSource({
    "0.3, 0, 0.453",
    "0.5, 0, 0.453",
    "0.411, 0.2, 0.453",
    "0.411, 0, 0.1",
    "0.3, 0.1, 0.2",
    "0.2, -0.3, 0.6",
    "0.411, 0, 0.453",
    "0.4111, 0, 0.453"
  })
  void aPointIsReachedFromZeroWhereTheWristIsSingular(double x, double y, double z) {
    assertThat(followed(MANIPULATOR, point(x, y, z), new double[6]))
        .allSatisfy(positions -> assertThat(MANIPULATOR.furthestOut(positions)).isEmpty());
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "0.001, 0", "0.044, 0", "0, -10", "0.001, -10", "0.044, -10"})
  void aStraightWristIsNoObstacleWhileNoJointHasToLeap(double rounding, double wrist) {
    double[] start = degrees(rounding, 0, -wrist, -rounding, wrist, rounding);
    assertThat(followed(MANIPULATOR, Arms.pose(0.411, 0, 0.52, 0, 0, 0), start))
        .allSatisfy(positions -> assertThat(Math.abs(Math.toDegrees(positions[3]))).isLessThan(5));
  }

  @Test
  void theToolTurnsEvenlyAboutOneAxis() {
    List<double[]> points =
        followed(MANIPULATOR, Arms.pose(0.3, 0.1, 0.25, -40, 90, 0), degrees(0, 10, 15, 0, 65, 0));
    for (int i = 0; i < points.size(); i++) {
      Transform pose = MANIPULATOR.pose(points.get(i));
      assertThat(Arms.pose(0, 0, 0, -40.0 * i / (points.size() - 1), 90, 0).turnFrom(pose).length())
          .isLessThan(1e-4);
    }
  }

  @Test
  void fiveJointsCarryAToolThatPointsDownAndCannotTwistOneThatIsLevel() {
    Arm arm = Arms.so101();
    double[] down = Reach.solve(arm, Arms.pose(0.2, -0.08, 0.05, 180, 0, 180), new double[5]);
    // As an X servo reads it.
    down[3] += Math.toRadians(0.044);
    followed(arm, Arms.pose(0.22, 0.08, 0.03, 180, 0, 180), down);

    ToolTarget aside = Arms.poseAt(arm, degrees(60, -40, 60, -20, 0));
    assertThatThrownBy(() -> StraightLine.follow(arm, aside, degrees(0, 30, -20, -10, 0)))
        .hasMessageContainingAll("of the way along the line", "orientation", "leave out straight");
  }

  @Test
  void aLimitOnTheWayIsNamedWithItsPlace() {
    // The elbow is at 120 degrees where the line is 0.2 m from the shoulder: at y = -0.1323.
    Arm arm = Arms.planar("<limit lower='0' upper='2.094395'/>");
    double[] start = Reach.solve(arm, point(0.15, -0.25, 0), degrees(0, 90));
    assertThatThrownBy(() -> StraightLine.follow(arm, point(0.15, 0.25, 0), start))
        .hasMessageMatching(
            "23 % of the way along the line, at \\[0.15, -0.13\\d*, 0], j2 would pass its limit of 120 deg; leave out straight.*");
  }

  @Test
  void aSingularityOnTheWayIsNamedWithItsPlace() {
    Arm arm = Arms.planar("");
    double[] start = Reach.solve(arm, point(0.002, -0.2, 0), degrees(0, 90));
    assertThatThrownBy(() -> StraightLine.follow(arm, point(0.002, 0.2, 0), start))
        .hasMessageMatching(
            "4\\d % of the way along the line, at \\[0.002, -0.00\\d*, 0], the arm is at a singularity, where j1 .*");
  }

  @Test
  void aStraightWristCannotStartSideways() {
    assertThatThrownBy(
            () ->
                StraightLine.follow(
                    MANIPULATOR, Arms.pose(0.411, 0.1, 0.45, 0, 0, 0), new double[6]))
        .hasMessageMatching("\\d % of the way .* singularity, where joint[46] .*");
  }

  @Test
  void aTargetOutOfReachIsTheFirstThingSaid() {
    assertThatThrownBy(
            () -> StraightLine.follow(Arms.planar(""), point(0.6, 0.2, 0), degrees(0, 90)))
        .hasMessageStartingWith("the tool cannot reach [0.6, 0.2, 0]")
        .hasMessageContaining("36 % of the way");
    assertThatThrownBy(() -> StraightLine.follow(MANIPULATOR, point(300, 100, 200), new double[6]))
        .hasMessageContaining("in metres");
  }

  @Test
  void aJointOutsideItsLimitsMayComeBackAndGoNoFurtherOut() {
    Arm slide = Arms.of("prismatic | 0 0 0 | 1 0 0 | <limit lower='0' upper='0.1'/>");
    followed(slide, point(0.05, 0, 0), new double[] {0.11});
    assertThatThrownBy(() -> StraightLine.follow(slide, point(0.12, 0, 0), new double[] {0.11}))
        .hasMessageContaining("j1 would have to be at 120 mm, past its limit of 100 mm");
  }
}
