package dev.tendon.cli.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.settings.SettingsLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BannerTest {
  @TempDir Path home;

  @Test
  void defaultsNeedNoFlags() {
    assertThat(banner(Map.of(), false).demo("./tendon", List.of("main-1")))
        .contains("  ./tendon watch\n", "  ./tendon set main-1 torque=on position_deg=90\n")
        .doesNotContain("http://");
  }

  @Test
  void commandsAndAddressesFollowTheFlags() {
    Banner banner = banner(Map.of("mqtt-port", "1884", "http-port", "8081", "node", "arm"), true);
    assertThat(banner.demo("/opt/Jo's robot/tendon", List.of("main-7")))
        .contains(
            "http://127.0.0.1:8081/",
            "'/opt/Jo'\\''s robot/tendon' watch --broker tcp://127.0.0.1:1884 --node arm\n",
            " set main-7 ");
  }

  private Banner banner(Map<String, String> flags, boolean dashboard) {
    return new Banner(SettingsLoader.load(home, flags), dashboard);
  }
}
