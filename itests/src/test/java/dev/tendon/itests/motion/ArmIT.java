package dev.tendon.itests.motion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.motion.ToolTrace.Stride;
import dev.tendon.simulator.SimBus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The shipped arm: as the demo offers it, and on a pseudo-terminal, where its shafts are seen. */
class ArmIT {
  @RegisterExtension static final Rig rig = new Rig();

  private static final String[] SERVOS = {
    "joint1", "joint2", "joint3", "joint4", "joint5", "joint6", "gripper"
  };

  @Test
  void theDemosCommandsWorkWhenPastedAndEndInAPickAndPlace() {
    Node node = rig.node().yaml("servos: [not even YAML").demo("--arm");
    List<String> offered =
        node.program()
            .awaitOutput("pick-and-place")
            .out()
            .lines()
            .filter(line -> line.matches(".*tendon' (set|move|move-tool|sequence) .*"))
            .toList();
    assertThat(offered).hasSize(4);
    Probe mqtt = node.mqtt().awaitOnline(SERVOS);
    assertThat(point(mqtt.await("tool")))
        .containsExactly(new double[] {0.411, 0, 0.453}, within(1e-5));

    offered.subList(0, 3).forEach(ArmIT::paste);
    mqtt.await("tool", tool -> distance(point(tool), new double[] {0.3, 0.1, 0.2}) < 1e-4);
    mqtt.clear();
    paste(offered.get(3));

    // Where the tool was whenever the gripper had become open, or closed.
    List<String> grips = new ArrayList<>();
    Message tool = null;
    Boolean open = null;
    for (Message message : mqtt.all("#")) {
      double width =
          message.topic().equals("servo/gripper/state")
              ? message.number("position_mm")
              : Double.NaN;
      tool = message.topic().equals("tool") ? message : tool;
      if (tool != null && (width > 22 || width < 11) && !Boolean.valueOf(width > 22).equals(open)) {
        open = width > 22;
        grips.add(
            (open ? "open at " : "closed at ")
                + Arrays.stream(point(tool)).mapToObj(m -> Math.round(m * 1000)).toList());
      }
    }
    assertThat(grips).endsWith("closed at [300, 100, 100]", "open at [300, -100, 100]");
  }

  private static void paste(String line) {
    Program.run(Tendon.command().command("sh", "-c", "exec " + line)).succeeds();
  }

  @Test
  void theShaftsKeepToALineAndStandForWhatIsRefused() throws IOException {
    SimBus bus = rig.bus("1-2=H54-200-S500-R,3-4=H54-100-S500-R,5-6=H42-20-S300-R,7=XM430-W350");
    IntStream.rangeClosed(1, SERVOS.length).forEach(id -> bus.servo(id).setBaud(1_000_000));
    Path example = Tendon.install().resolve("examples/arm");
    Path urdf = Files.copy(example.resolve("arm.urdf"), rig.folder().resolve("my arm.urdf"));
    Node node =
        rig.node()
            .yaml(
                Files.readString(example.resolve("tendon.yaml"))
                    .replace("urdf: arm.urdf", "urdf: " + urdf));
    Probe mqtt = node.run("--serial", rig.pty(bus).address()).mqtt().awaitOnline(SERVOS);
    ToolTrace trace = new ToolTrace(bus);
    mqtt.set("arm", "{\"torque\": true}").ok();
    trace.take();

    assertThat(refusal(mqtt, "[1, 0, 0.2]")).contains("cannot reach [1, 0, 0.2]", "mm away");
    assertThat(refusal(mqtt, "[-0.3, 0.1, 0.1]")).contains("past its limit of");
    assertThat(refusal(mqtt, "[0.411, 0.1, 0.45], \"rpy_deg\": [0, 0, 0], \"straight\": true"))
        .contains("% of the way", "singularity");
    assertThat(trace.take()).isEmpty();

    double[] from = ToolTrace.tool(trace.shafts());
    double[] to = {0.385, 0.025, 0.43};
    double seconds =
        moveTool(mqtt, Arrays.toString(to) + ", \"straight\": true").ok().number("data/duration_s");
    requireStraight(trace.take(), from, to, seconds);
    mqtt.await("tool", tool -> distance(point(tool), to) < 2e-5);

    // A ramp makes its joint lag, so the same line back is given more time.
    mqtt.set("joint3", "{\"acceleration_raw\": 60}").ok();
    assertThat(
            moveTool(mqtt, Arrays.toString(from) + ", \"straight\": true")
                .ok()
                .number("data/duration_s"))
        .isGreaterThan(1.5 * seconds);
    mqtt.set("joint3", "{\"acceleration_raw\": 0}").ok();

    // Only joint1 at its very limit gives this pose.
    moveTool(mqtt, "[0, 0.411, 0.453], \"rpy_deg\": [0, 0, 90], \"duration_s\": 1.2").ok();
    mqtt.await("tool", tool -> Math.abs(tool.number("rpy_deg/2") - 90) < 0.01);
    assertThat(bus.servo(1).shaftDegrees()).isCloseTo(90, within(0.01));

    Files.writeString(
        urdf, Files.readString(urdf).replace("lower=\"-1.570796327\"", "lower=\"-0.5\""));
    mqtt.awaitAny("event", event -> event.string("type").equals("config_applied"));
    assertThat(mqtt.set("joint2", "{\"position_deg\": -45}").refused("out_of_range"))
        .contains("-28.6");
    assertThat(refusal(mqtt, "[0, -0.411, 0.453], \"rpy_deg\": [0, 0, -90]"))
        .contains("limit of -28.65 deg");

    bus.servo(5).setSilent(true);
    mqtt.await("servo/joint5/availability", availability -> availability.text().equals("offline"));
    mqtt.next("servo/joint1/state");
    mqtt.clear();
    assertThat(moveTool(mqtt, "[0, 0.4, 0.4]").refused("offline")).contains("joint5");
    IntStream.range(0, 3).forEach(i -> mqtt.next("servo/joint1/state"));
    assertThat(mqtt.all("tool")).isEmpty();
  }

  /**
   * Every goal is on the line. So is the way to it, unless this machine held the node up: the time
   * allows for a cycle that is 10 ms late.
   */
  private static void requireStraight(
      List<Stride> strides, double[] from, double[] to, double seconds) {
    double[] rest = strides.get(0).from;
    int judged = 0;
    double worst = 0;
    for (Stride stride : strides) {
      double late =
          seconds
              * (timeAt(along(ToolTrace.tool(stride.to), from, to))
                  - timeAt(along(ToolTrace.tool(rest), from, to)));
      if (Arrays.equals(stride.from, rest)) {
        assertThat(offLine(ToolTrace.tool(stride.to), from, to)).isLessThan(5e-5);
        if (late <= 0.02) {
          judged++;
          for (double[] point : stride.way()) {
            worst = Math.max(worst, offLine(point, from, to));
          }
        }
      }
      rest = stride.to;
    }
    System.out.printf(
        "%d of %d strides in %.2f s: %.3f mm at worst%n",
        judged, strides.size(), seconds, 1000 * worst);
    assertThat(judged).isGreaterThan(10);
    assertThat(worst).isLessThan(5e-4);
  }

  /** The share of its time after which a minimum-jerk curve has gone this share of its way. */
  private static double timeAt(double share) {
    double t = 0;
    for (double step = 0.5; step > 1e-9; step /= 2) {
      double next = t + step;
      t = Math.pow(next, 3) * (10 - 15 * next + 6 * next * next) <= share ? next : t;
    }
    return t;
  }

  private static double along(double[] point, double[] from, double[] to) {
    return IntStream.range(0, 3).mapToDouble(k -> (point[k] - from[k]) * (to[k] - from[k])).sum()
        / Math.pow(distance(from, to), 2);
  }

  private static double offLine(double[] point, double[] from, double[] to) {
    double share = along(point, from, to);
    return distance(
        point,
        IntStream.range(0, 3).mapToDouble(k -> from[k] + share * (to[k] - from[k])).toArray());
  }

  private static double distance(double[] a, double[] b) {
    return Math.hypot(Math.hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
  }

  private static double[] point(Message tool) {
    return IntStream.range(0, 3).mapToDouble(k -> tool.number("position_m/" + k)).toArray();
  }

  private static Message moveTool(Probe mqtt, String position) {
    return mqtt.request("move_tool", "{\"position_m\": " + position + "}");
  }

  private static String refusal(Probe mqtt, String position) {
    return moveTool(mqtt, position).refused("out_of_range");
  }
}
