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

/**
 * Measures the bus's rate with no page and with five: in Chromium on this machine, and as their
 * requests alone, which is what the node sees of browsers elsewhere. It runs only when named.
 */
class DashboardCost {
  private static final List<String> VIEWS =
      List.of("/main-1", "control/main-1", "table/main-2", "plots/main-1", "packets/main-1");
  private static final int ROUNDS = 5;
  private static final int SETTLING_MS = 4000;
  private static final int WINDOW_MS = 4000;

  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void measure() throws Exception {
    int baud = Integer.getInteger("baud", 1_000_000);
    SimBus bus = rig.bus("1=H54-200-S500-R,2=H54-100-S500-R,3=H42-20-S300-R");
    bus.setBaud(baud);
    bus.setPaced(true);
    String rate = System.getProperty("rate", "max");
    Node node =
        rig.node()
            .measured()
            .run("--serial", rig.pty(bus).address(), "--baud", "" + baud, "--rate", rate);
    node.mqtt().awaitOnline("main-1", "main-2", "main-3").set("main-1", "{\"torque\": true}").ok();
    Chromium chromium = rig.own(new Chromium());
    for (int round = 1; round <= ROUNDS; round++) {
      double alone = rate(node);
      List<BrowserContext> profiles = new ArrayList<>();
      List<Tab> tabs = new ArrayList<>();
      for (String view : VIEWS) {
        profiles.add(chromium.profile());
        tabs.add(new Tab(profiles.get(profiles.size() - 1), node.httpPort(), view));
      }
      double inChromium = rate(node);
      List<PageTraffic> traffic = tabs.stream().map(tab -> new PageTraffic(tab.page)).toList();
      profiles.forEach(BrowserContext::close);
      traffic.forEach(PageTraffic::replay);
      double replayed = rate(node);
      traffic.forEach(PageTraffic::close);
      System.out.printf(
          Locale.ROOT,
          "%.1f Hz with no page; five in Chromium %+.1f %%; their requests alone %+.1f %%%n",
          alone,
          100 * (inChromium / alone - 1),
          100 * (replayed / alone - 1));
    }
  }

  private static double rate(Node node) throws InterruptedException {
    Thread.sleep(SETTLING_MS);
    Message first = node.mqtt().next("bus/main/frame");
    Thread.sleep(WINDOW_MS);
    Message last = node.mqtt().next("bus/main/frame");
    return 1000
        * (last.number("seq") - first.number("seq"))
        / (last.number("time_ms") - first.number("time_ms"));
  }
}
