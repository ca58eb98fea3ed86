package dev.tendon.itests.web;

import com.microsoft.playwright.BrowserContext;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Rig;
import dev.tendon.simulator.SimBus;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Measures the bus's rate with no page and with five. It runs only when asked for by name. */
class DashboardCost {
  private static final List<String> VIEWS =
      List.of("/main-1", "control/main-1", "table/main-2", "plots/main-1", "packets/main-1");
  private static final int ROUNDS = 3;
  private static final int WINDOW_MS = 4000;

  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void measure() throws Exception {
    int baud = Integer.getInteger("baud", 1_000_000);
    SimBus bus = rig.bus("1=H54-200-S500-R,2=H54-100-S500-R,3=H42-20-S300-R");
    bus.setBaud(baud);
    bus.setPaced(true);
    Node node =
        rig.node()
            .run(
                "--serial",
                rig.pty(bus).address(),
                "--baud",
                "" + baud,
                "--rate",
                System.getProperty("rate", "max"));
    node.mqtt().awaitOnline("main-1", "main-2", "main-3").set("main-1", "{\"torque\": true}").ok();
    Chromium chromium = rig.own(new Chromium());
    // Round 0 warms the JVMs up.
    for (int round = 0; round <= ROUNDS; round++) {
      double alone = rate(node);
      List<BrowserContext> profiles = new ArrayList<>();
      for (String view : VIEWS) {
        profiles.add(chromium.profile());
        new Tab(profiles.get(profiles.size() - 1), node.httpPort(), view)
            .page
            .locator(".card")
            .first()
            .waitFor();
      }
      double watched = rate(node);
      profiles.forEach(BrowserContext::close);
      System.out.printf(
          Locale.ROOT,
          "round %d: %.1f Hz with no page, %.1f Hz with five: %+.1f %%%n",
          round,
          alone,
          watched,
          100 * (watched / alone - 1));
    }
  }

  private static double rate(Node node) throws InterruptedException {
    Thread.sleep(1500);
    Message first = node.mqtt().next("bus/main/frame");
    Thread.sleep(WINDOW_MS);
    Message last = node.mqtt().next("bus/main/frame");
    return 1000
        * (last.number("seq") - first.number("seq"))
        / (last.number("time_ms") - first.number("time_ms"));
  }
}
