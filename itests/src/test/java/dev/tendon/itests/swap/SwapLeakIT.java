package dev.tendon.itests.swap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Jars;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Waits;
import dev.tendon.itests.swap.Cart.Side;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code -Dtendon.swaps} sets the rounds, and {@code -Dtendon.swapped} the bundles. */
@EnabledOnOs(value = OS.LINUX, disabledReason = "counts threads and descriptors in /proc")
class SwapLeakIT {
  private static final int SWAPS = Integer.getInteger("tendon.swaps", 10);
  private static final List<String> SWAPPED =
      List.of(
          System.getProperty(
                  "tendon.swapped",
                  "transport.serial,transport.tcp,protocol2,model.h54-200,devices,mqtt")
              .split(",", -1));
  private static final Pattern LOADERS =
      Pattern.compile("(\\d+) +\\d+ +\\S+\\$BundleClassLoader\\R");
  // The broker is not swapped, and its bounded pools fill at their own pace. Linux cuts the names.
  private static final Pattern BROKER_POOL = Pattern.compile("Thread-\\d+ \\(act.*");

  @RegisterExtension static final Rig rig = new Rig();

  private record Usage(List<String> threads, List<String> descriptors, int classLoaders) {}

  @Test
  void swapsLeaveNoThreadDescriptorOrClassLoaderBehind() throws IOException {
    Cart cart = new Cart(rig);
    cart.node.measured().run();
    // The first round opens what stays open for good, such as the libraries' own JARs.
    driveAndSwap(cart, 0);
    Usage before = usage(cart);

    for (int round = 1; round <= SWAPS; round++) {
      driveAndSwap(cart, round);
    }

    Waits.eventually(
        () -> {
          Usage after = usage(cart);
          assertThat(after.threads())
              .as("was %s", before.threads())
              .hasSizeLessThanOrEqualTo(before.threads().size());
          assertThat(after.descriptors())
              .as("was %s", before.descriptors())
              .hasSizeLessThanOrEqualTo(before.descriptors().size());
          assertThat(after.classLoaders())
              .as("class loaders")
              .isLessThanOrEqualTo(before.classLoaders());
        });
  }

  private static void driveAndSwap(Cart cart, int round) throws IOException {
    String version = "1.0." + round;
    Map<String, byte[]> jars = new HashMap<>();
    for (String name : SWAPPED) {
      jars.put(name, Jars.withHeader(name, "Bundle-Version", version));
    }
    cart.drive();
    cart.deploy(jars, version);
    cart.awaitAnswering();
    cart.sides().forEach(Side::assertHeld);
  }

  private static Usage usage(Cart cart) throws IOException {
    String pid = Long.toString(cart.node.program().pid());
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    // The histogram follows a full collection, so it counts live class loaders alone.
    Matcher loaders = LOADERS.matcher(Program.run(jcmd, pid, "GC.class_histogram").succeeds());
    assertThat(loaders.find()).isTrue();
    return new Usage(
        Program.run("sh", "-c", "cat /proc/$0/task/*/comm", pid)
            .out()
            .lines()
            .filter(BROKER_POOL.asMatchPredicate().negate())
            .sorted()
            .toList(),
        Program.run("sh", "-c", "readlink /proc/$0/fd/*", pid).out().lines().sorted().toList(),
        Integer.parseInt(loaders.group(1)));
  }
}
