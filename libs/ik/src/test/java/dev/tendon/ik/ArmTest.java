package dev.tendon.ik;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.urdf.Quaternion;
import dev.tendon.urdf.Transform;
import dev.tendon.urdf.Urdf;
import dev.tendon.urdf.Vector3;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArmTest {
  @Test
  void everyPoseThatKdlComputedIsMatched() throws IOException {
    List<String> rows = Files.readAllLines(Arms.published("tool-poses.tsv"));
    assertThat(rows).hasSizeGreaterThan(20);
    for (String row : rows.subList(1, rows.size())) {
      String[] cells = row.split("\t", -1);
      requireMatch(Arms.read(Arms.published(cells[0]), cells[1]), cells);
      if (cells[0].equals("manipulator_h.urdf")) {
        requireMatch(Arms.MANIPULATOR, cells);
      }
    }
  }

  private static void requireMatch(Arm arm, String[] cells) {
    assertThat(IntStream.range(0, arm.size()).mapToObj(i -> arm.joint(i).name()))
        .containsExactly(cells[2].replaceAll("=\\S+", "").split(" ", -1));
    Transform pose = arm.pose(Arms.degrees(numbers(cells[2].replaceAll("\\w+=", ""))));
    double[] point = numbers(cells[3]);
    double[] turn = numbers(cells[4]);
    // The table has six decimals.
    assertThat(pose.position().minus(new Vector3(point[0], point[1], point[2])).length())
        .as(cells[2])
        .isLessThan(1e-6);
    assertThat(
            pose.orientation().turnTo(new Quaternion(turn[0], turn[1], turn[2], turn[3])).length())
        .as(cells[2])
        .isLessThan(3e-6);
  }

  private static double[] numbers(String cell) {
    return Arrays.stream(cell.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
  }

  @Test
  void aSlideAndAMimicMoveTheTool() {
    // A parallelogram: the second link keeps its heading, which the offset makes a quarter turn.
    Arm arm =
        Arms.of(
            "prismatic | 0 0 0.1 | 0 0 2",
            "revolute | 0 0 0 | 0 0 1",
            "revolute | 0.2 0 0 | 0 0 1 | <mimic joint='j2' multiplier='-1' offset='1.5707963268'/>",
            "fixed | 0.1 0 0 | 0 0 0");

    assertThat(
            Arms.pose(0.1, 0.1 + 0.1 * Math.sqrt(3), 0.15, 0, 0, 90)
                .isMetBy(arm.pose(new double[] {0.05, Math.PI / 3}), 1e-9, 1e-9))
        .isTrue();
  }

  @Test
  void aChainThatLeadsUpTheTreeIsTheInverse() {
    Urdf urdf =
        Arms.serial(
            "revolute | 0.1 0 0.3 | 0 1 0",
            "prismatic | 0 0.2 0 | 1 1 0",
            "fixed | 0 0 0.1 | 0 0 0");
    Transform down = Arm.of(urdf, "l0", "l3").pose(new double[] {0.7, 0.05});
    Transform up = Arm.of(urdf, "l3", "l0").pose(new double[] {0.05, 0.7});

    assertThat(Arms.pose(0, 0, 0, 0, 0, 0).isMetBy(down.then(up), 1e-12, 1e-12)).isTrue();
  }
}
