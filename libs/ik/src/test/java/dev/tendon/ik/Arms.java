package dev.tendon.ik;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tendon.urdf.Quaternion;
import dev.tendon.urdf.Transform;
import dev.tendon.urdf.Urdf;
import dev.tendon.urdf.UrdfSource;
import dev.tendon.urdf.Vector3;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** The arms and targets of the tests. */
final class Arms {
  static final Path ROOT = Path.of(System.getProperty("tendon.root"));
  static final Arm MANIPULATOR = read(ROOT.resolve("examples/arm/arm.urdf"), "end_link");

  private Arms() {}

  static Path published(String name) {
    Path file =
        Path.of(System.getProperty("tendon.reference", "reference"))
            .resolveSibling("robots")
            .resolve(name);
    assumeTrue(Files.exists(file) || System.getenv("CI") != null, "the public robots are absent");
    return file;
  }

  static Arm so101() {
    return read(published("so101.urdf"), "gripper_frame_link");
  }

  static Arm read(Path file, String tool) {
    try {
      Urdf urdf = Urdf.parse(UrdfSource.read(file));
      return Arm.of(urdf, urdf.root(), tool);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Joints {@code j1} and up between links {@code l0} and up, each {@code type | xyz | axis |
   * more}.
   */
  static Urdf serial(String... joints) {
    StringBuilder text = new StringBuilder("<robot><link name='l0'/>");
    for (int i = 1; i <= joints.length; i++) {
      String[] parts = (joints[i - 1] + "|").split("\\|", -1);
      text.append(
          "<link name='l%s'/><joint name='j%1$s' type='%s'><parent link='l%s'/><child link='l%1$s'/><origin xyz='%s'/><axis xyz='%s'/>%s</joint>"
              .formatted(i, parts[0], i - 1, parts[1], parts[2], parts[3]));
    }
    return Urdf.parse(new UrdfSource(Path.of("test.urdf"), text + "</robot>"));
  }

  static Arm of(String... joints) {
    return Arm.of(serial(joints), "l0", "l" + joints.length);
  }

  /** Two links of 0.2 m in a plane. */
  static Arm planar(String elbow) {
    return of(
        "continuous | 0 0 0 | 0 0 1",
        "revolute | 0.2 0 0 | 0 0 1 |" + elbow,
        "fixed | 0.2 0 0 | 0 0 1");
  }

  static double[] degrees(double... angles) {
    return Arrays.stream(angles).map(Math::toRadians).toArray();
  }

  static ToolTarget point(double x, double y, double z) {
    return new ToolTarget(new Vector3(x, y, z), null);
  }

  static ToolTarget pose(double x, double y, double z, double roll, double pitch, double yaw) {
    return new ToolTarget(
        new Vector3(x, y, z),
        Quaternion.ofRpy(new Vector3(roll, pitch, yaw).times(Math.toRadians(1))));
  }

  static ToolTarget poseAt(Arm arm, double[] positions) {
    Transform pose = arm.pose(positions);
    return new ToolTarget(pose.position(), pose.orientation());
  }

  /** In metres, from the part of the line between its ends. */
  static double offLine(Vector3 point, Vector3 from, Vector3 to) {
    Vector3 line = to.minus(from);
    double share = line.length() == 0 ? 0 : point.minus(from).dot(line) / line.dot(line);
    return point.minus(from).minus(line.times(Math.max(0, Math.min(1, share)))).length();
  }
}
