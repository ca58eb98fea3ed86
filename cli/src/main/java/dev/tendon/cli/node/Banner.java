package dev.tendon.cli.node;

import dev.tendon.api.config.Login;
import dev.tendon.api.config.Settings;
import dev.tendon.text.Text;
import java.util.List;

/** What a node says once it is ready. */
record Banner(Settings settings, boolean dashboard) {
  String ready() {
    StringBuilder text = new StringBuilder();
    text.append("Tendon is ready.\n");
    text.append("  MQTT       ")
        .append(broker())
        .append(", topics under tendon/")
        .append(settings.node())
        .append("/\n");
    if (dashboard) {
      text.append("  Dashboard  http://")
          .append(host())
          .append(':')
          .append(settings.httpPort())
          .append("/\n");
    }
    return text.append("  Home       ").append(settings.home()).append('\n').toString();
  }

  /** Adds two commands to paste, for Tendon as it was started by {@code command}. */
  String demo(String command, List<String> servos) {
    String first = Text.forShell(servos.stream().findFirst().orElse("main-1"));
    return offer(command, servos, "", "watch", "set " + first + " torque=on position_deg=90");
  }

  /** As {@link #demo}, for the arm. */
  String arm(String command, List<String> servos, ArmExample example) {
    return offer(
        command,
        servos,
        "  Files      " + example.folder() + "\n",
        "watch",
        "set all torque=on",
        "move ready",
        "move-tool 0.3 0.1 0.2 --straight",
        "sequence " + Text.forShell(example.sequence().toString()));
  }

  private String offer(String command, List<String> servos, String facts, String... lines) {
    StringBuilder text = new StringBuilder(ready());
    text.append("  Servos     ").append(String.join(", ", servos)).append(" (simulated)\n");
    text.append(facts).append("\nTry these in other terminals. Ctrl-C here stops the demo.\n");
    for (String line : lines) {
      text.append("  %s %s%s\n".formatted(Text.forShell(command), line, clientFlags()));
    }
    return text.toString();
  }

  private String clientFlags() {
    String flags =
        broker().equals("tcp://127.0.0.1:" + ListenPorts.DEFAULT_MQTT)
            ? ""
            : " --broker " + Text.forShell(broker());
    Login login = settings.login();
    if (login != null && settings.broker().urls().isEmpty()) {
      flags += " --username " + Text.forShell(login.username()) + " --password-file FILE";
    }
    return settings.node().equals("robot")
        ? flags
        : flags + " --node " + Text.forShell(settings.node());
  }

  private String broker() {
    List<String> urls = settings.broker().urls();
    return urls.isEmpty() ? "tcp://" + host() + ":" + settings.mqttPort() : String.join(",", urls);
  }

  private String host() {
    String bind = settings.bind();
    if (bind.equals("0.0.0.0") || bind.equals("::")) {
      return "127.0.0.1";
    }
    return bind.contains(":") && !bind.startsWith("[") ? "[" + bind + "]" : bind;
  }
}
