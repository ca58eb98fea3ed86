package dev.tendon.itests.web;

import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The dashboard as a user works it: by the names on its controls. */
final class Tab {
  final Page page;

  /** Uncaught errors, breaches of the content security policy and requests to other hosts. */
  final List<String> faults = new CopyOnWriteArrayList<>();

  Tab(BrowserContext profile, int port, String view) {
    String address = "http://127.0.0.1:" + port + "/";
    page = profile.newPage();
    page.onPageError(faults::add);
    page.onConsoleMessage(
        message -> {
          if (message.text().contains("Content Security Policy")) {
            faults.add(message.text());
          }
        });
    page.onRequest(
        request -> {
          if (!request.url().startsWith(address)) {
            faults.add(request.url());
          }
        });
    page.navigate(address + "#/" + view);
  }

  Locator named(AriaRole role, String name) {
    return page.getByRole(role, new Page.GetByRoleOptions().setName(name).setExact(true));
  }

  Locator field(String label) {
    return named(AriaRole.TEXTBOX, label);
  }

  Locator row(String register) {
    return page.locator("tr")
        .filter(new Locator.FilterOptions().setHas(named(AriaRole.ROWHEADER, register)));
  }

  void open(String link) {
    named(AriaRole.LINK, link).first().click();
  }

  void click(String button) {
    named(AriaRole.BUTTON, button).click();
  }

  /** Presses a risky step's button, then agrees. */
  void confirm(String button) {
    click(button);
    page.getByRole(AriaRole.ALERTDIALOG).getByRole(AriaRole.BUTTON).last().click();
  }

  void choose(String label, String option) {
    named(AriaRole.COMBOBOX, label).selectOption(option);
  }

  void enter(String label, Object value) {
    field(label).fill(value.toString());
    field(label).press("Enter");
  }

  void torque(boolean on) {
    named(AriaRole.SWITCH, "Torque").click();
    page.getByRole(AriaRole.SWITCH, new Page.GetByRoleOptions().setChecked(on)).waitFor();
  }

  /** From a limp servo's controls to torque on in this mode, with raw units. */
  void drive(String mode) {
    page.getByLabel("Raw units").check();
    choose("Mode", mode);
    sees("· " + mode + " mode");
    torque(true);
  }

  void sees(String text) {
    page.getByText(text).first().waitFor();
  }

  static void sees(Locator part, String text) {
    part.filter(new Locator.FilterOptions().setHasText(text)).first().waitFor();
  }

  Path download(String button) {
    return page.waitForDownload(() -> click(button)).path();
  }
}
