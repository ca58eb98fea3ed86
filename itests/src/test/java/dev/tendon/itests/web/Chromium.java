package dev.tendon.itests.web;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Playwright;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Tools;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The system's Chromium, headless. Playwright downloads no browser of its own. */
final class Chromium implements AutoCloseable {
  private final Playwright playwright;
  private final Browser browser;

  Chromium() {
    Path program = Path.of(Tools.require("chromium"));
    playwright =
        Playwright.create(
            new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
    browser =
        playwright
            .chromium()
            .launch(
                new BrowserType.LaunchOptions()
                    .setExecutablePath(program)
                    .setArgs(
                        List.of(
                            "--disable-gpu",
                            "--disable-quic",
                            "--no-first-run",
                            "--disable-background-networking",
                            "--disable-component-update",
                            "--disable-sync")));
  }

  /** A profile that shares no connection with the others. */
  BrowserContext profile() {
    return profile(new Browser.NewContextOptions());
  }

  BrowserContext profile(Browser.NewContextOptions options) {
    BrowserContext profile = browser.newContext(options.setViewportSize(1200, 900));
    profile.setDefaultTimeout((double) Tendon.PATIENCE.toMillis());
    return profile;
  }

  @Override
  public void close() {
    playwright.close();
  }
}
