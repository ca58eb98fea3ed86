package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.model.Mode;
import dev.tendon.simulator.SimBus;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * In virtual time the bus's steps run on this thread, where every byte that they allocate can be
 * counted.
 */
class GarbageTest {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final VirtualScheduler time = new VirtualScheduler();
  private long allocated;

  private record Sway(String name, List<Claim> claims) implements Controller {
    @Override
    public void update(List<Joint> joints, double dt, double[] goals) {
      goals[0] += 0.01 * dt;
      goals[1] = Math.cos(joints.get(1).position());
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 0, 2000", "2, 0, 2000", "2, 16, 400"})
  void readingsCommandsMotionsAndControllersMakeNoGarbageOnTheBus(
      int connector, int latencyMs, int commands, @TempDir Path home) {
    time.wrapAgents(
        (name, agent) ->
            () -> {
              long before = THREADS.getCurrentThreadAllocatedBytes();
              long next = agent.doWork();
              allocated +=
                  name.equals("tendon-bus-main")
                      ? THREADS.getCurrentThreadAllocatedBytes() - before
                      : 0;
              return next;
            });
    SimBus bus = SimBus.inVirtualTime(time.clock);
    bus.add(TestNode.CATALOG, "1-2=H54-200-S500-R,3-7=XM430-W350");
    bus.servo(2).setConnector(connector);
    bus.servo(4).setConnector(connector);
    bus.adapter().setLatencyTimer(Duration.ofMillis(latencyMs));
    try (TestNode node = new TestNode(home, bus, time)) {
      node.declare(
          "servos: {main-3: {id: 3, gear_ratio: 1.01, on_stop: hold}, a: {id: 6, shadows: main-3}, b: {id: 7, shadows: main-3, reverse: true}}");
      node.joints.add(NodeFixture.joint("main-1", false, 0, -90, 90, 20));
      ServoSetup setup =
          new ServoSetup(
              null,
              0,
              Mode.POSITION,
              1,
              List.of(
                  new ServoSetup.Value("position_p_gain", 77, 2),
                  new ServoSetup.Value("moving_threshold", 10, 3)));
      for (int id : List.of(4, 5)) {
        node.joints.add(
            new JointSettings(
                "main-" + id,
                "main",
                id,
                false,
                0,
                -TestNode.NONE,
                TestNode.NONE,
                TestNode.NONE,
                1,
                0,
                setup));
      }
      node.start().set(1, "{'torque':true}");
      node.set(2, "{'mode':'velocity','torque':true}");
      node.set(3, "{'torque':true}");
      node.set(4, "{'torque':true}");
      node.node
          .controllers()
          .add(
              new Sway(
                  "sway",
                  List.of(
                      new Controller.Claim("main-1", Quantity.POSITION),
                      new Controller.Claim("main-2", Quantity.VELOCITY))));
      node.node.controllers().start("sway");
      node.robot().follow(new VirtualFixture.Line(List.of("main-3"), 0, 170, 60));

      // The first round fills the frame ring, and loads every class.
      for (int round = 0; round < 2; round++) {
        allocated = 0;
        for (int i = 0; i < commands; i++) {
          node.set(4, "{'position_raw':" + (1000 + i) + "}");
        }
      }

      assertThat(allocated).isZero();
      assertThat(node.node.controllers().list()).allMatch(Controllers.Status::running);
      assertThat(bus.servo(3).shaftDegrees()).isGreaterThan(30);
      assertThat(bus.servo(7).shaftDegrees()).isLessThan(-30);
    }
  }
}
