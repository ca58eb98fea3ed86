package dev.tendon.ik;

import static dev.tendon.ik.Arms.MANIPULATOR;
import static dev.tendon.ik.Arms.degrees;
import static dev.tendon.ik.Arms.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.urdf.Quaternion;
import dev.tendon.urdf.Vector3;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;

class IkSolverTest {
  private static final Offset<Double> CLOSE = within(1e-4);

  @Test
  void nearlyEveryReachablePoseIsSolvedFromZero() {
    Arm published = Arms.read(Arms.published("manipulator_h.urdf"), "end_link");
    assertThat(IkBenchmark.run(published, 2000, 7, true).solved()).isGreaterThanOrEqualTo(1996);
    assertThat(IkBenchmark.run(published, 200, 7, false).solved()).isEqualTo(200);
  }

  @Test
  void theElbowStaysOnItsSide() {
    Arm arm = Arms.planar("");
    assertThat(Reach.solve(arm, point(0.2, 0.2, 0), degrees(10, 70)))
        .containsExactly(degrees(0, 90), CLOSE);
    assertThat(Reach.solve(arm, point(0.2, 0.2, 0), degrees(80, -70)))
        .containsExactly(degrees(90, -90), CLOSE);
  }

  @Test
  void aLimitSendsTheElbowToItsOtherSide() {
    Arm arm = Arms.planar("<limit lower='-3' upper='1.5'/>");
    assertThat(Reach.solve(arm, point(0.2, 0.2, 0), degrees(10, 70)))
        .containsExactly(degrees(90, -90), CLOSE);
  }

  @Test
  void aJointWithoutEndsTakesTheShortWayInItsPresentTurn() {
    Arm arm = Arms.planar("<limit lower='0' upper='3'/>");
    assertThat(Reach.solve(arm, point(0.2, -0.2, 0), degrees(900, 90)))
        .containsExactly(degrees(990, 90), CLOSE);
  }

  @Test
  void aJointWithEndsTakesTheLongWay() {
    Arm arm =
        Arms.of(
            "revolute | 0 0 0 | 0 0 1 | <limit lower='-3.2' upper='3.2'/>",
            "fixed | 1 0 0 | 0 0 0");
    assertThat(Reach.solve(arm, point(0, -1, 0), degrees(170)))
        .containsExactly(degrees(-90), CLOSE);
  }

  @Test
  void amongEightSolutionsItRarelyMissesTheNearest() {
    Arm arm =
        Arms.of(
            "continuous | 0 0 0.1 | 0 0 1",
            "continuous | 0 0.13 0 | 0 1 0",
            "continuous | 0.42 -0.12 0 | 0 1 0",
            "continuous | 0.39 0 0 | 0 1 0",
            "continuous | 0 0.09 0 | 0 0 1",
            "continuous | 0 0 -0.09 | 0 1 0");
    SplittableRandom random = new SplittableRandom(3);
    int further = 0;
    for (int i = 0; i < 300; i++) {
      double[] present = IkBenchmark.randomPositions(arm, random);
      double[] known =
          Arrays.stream(present).map(angle -> angle + random.nextDouble(-1.5, 1.5)).toArray();
      double[] found = Reach.solve(arm, Arms.poseAt(arm, known), present);
      further += arm.distance(present, found) > arm.distance(present, known) + 0.01 ? 1 : 0;
    }
    assertThat(further).isLessThanOrEqualTo(1);
  }

  @Test
  void spareJointsShareTheWay() {
    Arm twoSlides =
        Arms.of(
            "prismatic | 0 0 0 | 1 0 0",
            "prismatic | 0 0 0 | 1 0 0 | <limit lower='0' upper='0.1'/>");
    assertThat(Reach.solve(twoSlides, point(0.1, 0, 0), new double[2]))
        .containsExactly(new double[] {0.05, 0.05}, CLOSE);
    assertThat(Reach.solve(twoSlides, point(0.5, 0, 0), new double[2]))
        .containsExactly(new double[] {0.4, 0.1}, CLOSE);

    // With the wrist straight, joint4 and joint6 turn about one axis.
    ToolTarget rolled = Arms.pose(0.411, 0, 0.453, 60, 0, 0);
    assertThat(Reach.solve(MANIPULATOR, rolled, new double[6]))
        .containsExactly(degrees(0, 0, 0, 30, 0, 30), within(2e-3));
  }

  @Test
  void withNoOrientationNoKnownSolutionIsNearer() {
    SplittableRandom random = new SplittableRandom(5);
    for (int i = 0; i < 100; i++) {
      double[] present = IkBenchmark.randomPositions(MANIPULATOR, random);
      double[] known = IkBenchmark.randomPositions(MANIPULATOR, random);
      ToolTarget target = new ToolTarget(MANIPULATOR.pose(known).position(), null);
      double[] found = Reach.solve(MANIPULATOR, target, present);

      assertThat(MANIPULATOR.distance(present, found))
          .isLessThan(MANIPULATOR.distance(present, known));
      assertThat(found[5])
          .as("joint6, which cannot shift the tool")
          .isCloseTo(present[5], within(2e-3));
      assertThat(Reach.solve(MANIPULATOR, target, present)).containsExactly(found);
    }
  }

  @Test
  void thePresentPoseNeedsNoMotion() {
    double[] present = degrees(10, 20, -30, 40, 0, -50);
    assertThat(Reach.solve(MANIPULATOR, Arms.poseAt(MANIPULATOR, present), present))
        .containsExactly(present, CLOSE);
  }

  @Test
  void fiveJointsReachEachPublishedPoseAndNoneThatIsTurnedOutOfTheirPlane() throws IOException {
    Arm arm = Arms.so101();
    var rows =
        Files.readAllLines(Arms.published("tool-poses.tsv")).stream()
            .filter(row -> row.startsWith("so101"))
            .toList();
    assertThat(rows).hasSize(10);
    for (String row : rows) {
      String[] cells = row.split("\t", -1);
      double[] v =
          Arrays.stream((cells[3] + " " + cells[4]).split(" ", -1))
              .mapToDouble(Double::parseDouble)
              .toArray();
      ToolTarget target =
          new ToolTarget(
              new Vector3(v[0], v[1], v[2]), new Quaternion(v[3], v[4], v[5], v[6]).normalized());
      assertThat(target.isMetBy(arm.pose(Reach.solve(arm, target, new double[5])), 1e-5, 1e-4))
          .as(row)
          .isTrue();
    }
    assertThatThrownBy(() -> Reach.solve(arm, Arms.pose(0.3, 0, 0.2, 0, 90, 1), new double[5]))
        .hasMessageContainingAll("[0.3, 0, 0.2] in that orientation", "5 joints", "leave it out");
  }

  @Test
  void aTargetOutOfReachGetsTheNearestPoint() {
    assertThatThrownBy(() -> Reach.solve(Arms.planar(""), point(0, 0.5, 0), degrees(0, 90)))
        .isInstanceOfSatisfying(
            TendonException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.OUT_OF_RANGE))
        .hasMessage(
            "the tool cannot reach [0, 0.5, 0]; the nearest point in reach is [0, 0.4, 0], 100 mm away");
  }

  @Test
  void aTargetBehindALimitNamesTheJoint() {
    assertThatThrownBy(
            () ->
                Reach.solve(
                    Arms.planar("<limit lower='0' upper='1'/>"), point(0.2, 0.2, 0), new double[2]))
        .hasMessageContaining("j2 would have to be at 90 deg, past its limit of 57.3 deg");
    assertThatThrownBy(
            () ->
                Reach.solve(
                    MANIPULATOR,
                    Arms.poseAt(MANIPULATOR, degrees(0, 10, 15, 0, 100, 0)),
                    new double[6]))
        .hasMessageContaining(
            "in that orientation, as joint5 would have to be at 100 deg, past its limit of 90 deg");
  }

  @Test
  void aTargetOnTheLimitsIsReached() {
    double[] corner = degrees(90, -90, 90, 40, -90, 90);
    assertThat(Reach.solve(MANIPULATOR, Arms.poseAt(MANIPULATOR, corner), new double[6]))
        .containsExactly(corner, CLOSE);
  }
}
