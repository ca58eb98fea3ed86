package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.tendon.api.config.Settings;
import dev.tendon.api.control.Controllers;
import dev.tendon.controller.diffdrive.internal.DiffDriveType;
import dev.tendon.controller.follow.internal.FollowType;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.service.ControllerRegistry;
import dev.tendon.settings.SettingsLoader;
import dev.tendon.simulator.SimBus;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A node in virtual time that is set up by a {@code tendon.yaml}, with the shipped types. */
abstract class ControllersFixture extends VirtualFixture {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  String buses = "main: {serial: port, baud: 1000000, rate: 200}";
  long busGarbage;

  void start(String servos, String yaml) {
    prepare(servos);
    launch(yaml);
  }

  /** Counts what the bus allocates. The simulator keeps no journal, which would be counted too. */
  void startCountingGarbage(String servos, String yaml) {
    time.wrapAgents(
        (name, agent) ->
            () -> {
              long before = THREADS.getCurrentThreadAllocatedBytes();
              long next = agent.doWork();
              long bytes = THREADS.getCurrentThreadAllocatedBytes() - before;
              busGarbage += name.equals("tendon-bus-main") ? bytes : 0;
              return next;
            });
    SimBus bus = SimBus.inVirtualTime(time.clock);
    bus.add(TestNode.CATALOG, servos);
    node = new TestNode(home, bus, time);
    launch(yaml);
  }

  private void launch(String yaml) {
    node.joints.addAll(parse(yaml).joints());
    node.start();
    save(yaml);
    controllers().addType(new DiffDriveType(node.robot(), node));
    controllers()
        .addType(
            new FollowType(node.robot(), node.node.jointsFor(new Owner("follow")), controllers()));
  }

  void save(String yaml) {
    node.node.apply(parse(yaml));
  }

  private Settings parse(String yaml) {
    return SettingsLoader.parse("buses: {" + buses + "}\n" + yaml, home, Map.of());
  }

  ControllerRegistry controllers() {
    return node.node.controllers();
  }

  Controllers.Status status(String name) {
    return controllers().list().stream()
        .filter(one -> one.name().equals(name))
        .findAny()
        .orElseThrow();
  }

  /** Sends an input, written as JSON with single quotes. */
  CompletableFuture<Void> send(String name, String json) {
    return controllers().input(name, TestNode.parse(json), Duration.ZERO);
  }

  double output(String name, String key) {
    return ((Number) controllers().states().get(name).get(key)).doubleValue();
  }

  void assertEnds(String name, String reason) {
    node.until(() -> assertThat(status(name).running()).isFalse());
    assertThat(status(name).reason()).contains(reason);
  }
}
