package dev.tendon.itests.swap;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.inject.Inject;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.ops4j.pax.exam.Configuration;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.junit.PaxExam;
import org.ops4j.pax.exam.spi.reactors.ExamReactorStrategy;
import org.ops4j.pax.exam.spi.reactors.PerClass;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.wiring.FrameworkWiring;

/** Swaps by the OSGi API, from inside the shipped container. */
@RunWith(PaxExam.class)
@ExamReactorStrategy(PerClass.class)
public class SwapExamIT {
  private static final List<String> SERVOS = List.of("main-1", "main-2", "far-1", "far-2");
  private static final long PATIENCE_S = 60;

  @Inject BundleContext context;

  @Configuration
  public Option[] configuration() throws IOException {
    return ExamServos.container();
  }

  @Test
  public void eachUpdateStopsItsWheelsAndLeavesTheLoadHeld() throws Exception {
    Files.writeString(
        Path.of(context.getProperty("tendon.home"), "tendon.yaml"),
        "buses: {far: {tcp: '" + context.getProperty("far") + "'}}");
    update("transport.serial", "main-2");
    update("transport.tcp", "far-2");
    for (String name : List.of("protocol2", "model.h54-200", "devices", "mqtt")) {
      update(name, "far-2", "main-2");
    }
  }

  private void update(String name, String... stoppedWheels) throws Exception {
    Map<String, Map<String, Long>> held = awaitPositions();
    Map<String, Object> turn = Map.of("velocity_rpm", 10);
    robot().command(Map.of("main-2", turn, "far-2", turn)).get(PATIENCE_S, TimeUnit.SECONDS);
    // A read comes after the goals on the wire, so by then the servos have noted them.
    awaitPositions();
    int earlier = writes().size();

    Bundle bundle =
        Stream.of(context.getBundles())
            .filter(b -> b.getSymbolicName().equals("dev.tendon." + name))
            .findAny()
            .orElseThrow();
    bundle.update();
    CompletableFuture<FrameworkEvent> refreshed = new CompletableFuture<>();
    context
        .getBundle(0)
        .adapt(FrameworkWiring.class)
        .refreshBundles(List.of(bundle), refreshed::complete);
    refreshed.get(PATIENCE_S, TimeUnit.SECONDS);

    List<String> stops = Stream.of(stoppedWheels).map(wheel -> wheel + " goal_velocity 0").toList();
    Map<String, Map<String, Long>> after = awaitPositions();
    await(
        name + " to stop " + stops,
        () -> writes().stream().skip(earlier).toList().containsAll(stops));
    List<String> sent = writes().stream().skip(earlier).distinct().sorted().toList();
    assertEquals(name, stops, sent.stream().filter(w -> w.contains("-2 goal_velocity")).toList());
    assertTrue(
        name + sent,
        sent.stream().noneMatch(w -> w.matches(".*(-1 |torque_enable|operating_mode).*")));
    assertEquals(name, held.get("main-1"), after.get("main-1"));
    assertEquals(name, held.get("far-1"), after.get("far-1"));
  }

  private List<String> writes() throws IOException {
    return Files.readAllLines(Path.of(context.getProperty("writes")));
  }

  private Robot robot() {
    ServiceReference<Robot> reference = context.getServiceReference(Robot.class);
    Robot robot = reference == null ? null : context.getService(reference);
    if (robot == null) {
      throw new TendonException(ErrorCode.OFFLINE, "no robot");
    }
    return robot;
  }

  private Map<String, Map<String, Long>> awaitPositions() throws Exception {
    Map<String, List<String>> wanted = new HashMap<>();
    SERVOS.forEach(servo -> wanted.put(servo, List.of("present_position")));
    Map<String, Map<String, Long>> positions = new HashMap<>();
    await(
        "the servos",
        () -> {
          try {
            positions.putAll(robot().read(wanted));
            return true;
          } catch (TendonException notYet) {
            return false;
          }
        });
    return positions;
  }

  // Awaitility is not in the container.
  private static void await(String what, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_S);
    while (!condition.call()) {
      assertTrue("Gave up waiting for " + what, System.nanoTime() < deadline);
      Thread.sleep(10);
    }
  }
}
