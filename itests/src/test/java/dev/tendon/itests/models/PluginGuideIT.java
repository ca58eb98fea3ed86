package dev.tendon.itests.models;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Tools;
import dev.tendon.itests.harness.Waits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs every command of docs/plugins.md as it stands there, and checks what the text promises. */
class PluginGuideIT {
  private static final Pattern SHELL_BLOCK = Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL);

  /** Stands in for bin/tendon only to move the node off the default ports. */
  private static final String LAUNCHER =
      """
      #!/bin/sh
      command=$1
      shift
      case $command in
        run) set -- --home "$HOME/.tendon" --mqtt-port "$MQTT_PORT" --http-port "$HTTP_PORT" "$@" ;;
        set | call) set -- --broker "tcp://127.0.0.1:$MQTT_PORT" "$@" ;;
      esac
      exec "$REAL_TENDON" "$command" "$@"
      """;

  @RegisterExtension static final Rig rig = new Rig();

  private final Deque<String> steps = new ArrayDeque<>();
  private Path user;
  private Node node;

  @BeforeEach
  void setUpAUser() throws IOException {
    Tools.require("mvn");
    SHELL_BLOCK
        .matcher(Files.readString(Tendon.root().resolve("docs/plugins.md")))
        .results()
        .forEach(block -> steps.add(block.group(1)));
    node = rig.node();
    user = rig.folder();
    Files.createSymbolicLink(user.resolve(".tendon"), node.home());
    Files.createSymbolicLink(user.resolve("lib"), Tendon.install().resolve("lib"));
    Path launcher =
        Files.writeString(Files.createDirectory(user.resolve("bin")).resolve("tendon"), LAUNCHER);
    assertThat(launcher.toFile().setExecutable(true)).isTrue();
    Path example = Tendon.root().resolve("examples/java-plugin");
    Path copy = Files.createDirectories(user.resolve("examples/java-plugin"));
    Program.run("cp", "-R", example + "/pom.xml", example + "/src", copy.toString()).succeeds();
  }

  @Test
  void addsAModelAsAFileThenAsABundleAndThenAnOperation() {
    node.launch(nextStep("tendon run")).awaitOutput(Node.READY);
    Probe mqtt = node.mqtt();
    assertThat(mqtt.await("models").text()).doesNotContain("ACME");

    follow("acme-54.servo.yaml <<");
    mqtt.awaitOnline("main-1").await("servos", list -> list.string("0/model").equals("ACME-54"));
    follow("position_deg=90");
    awaitPosition(90, 25_000);

    follow("rm ");
    mqtt.await("servos", list -> list.at("0/model") == null);
    mqtt.set("main-1", "{\"position_deg\": 0}").refused("unknown_model");

    follow("tendon new-model");
    mqtt.await("servos", list -> list.string("0/model").equals("ACME-54"));
    mqtt.await("models", list -> list.text().contains("local.model.acme-54"));
    follow("position_deg=-45");
    awaitPosition(-45, -12_500);

    follow("examples/java-plugin");
    Waits.eventually(
        () -> assertThat(mqtt.request("nudge", "{}").refused("bad_request")).contains("by_deg"));
    follow("tendon call nudge");
    awaitPosition(-36, -10_000);
    mqtt.request("nudge", "{\"servo\": \"main-1\", \"by_deg\": 5000}").refused("out_of_range");

    assertThat(steps).as("steps that were not followed").isEmpty();
    assertThat(mqtt.all("event")).noneMatch(event -> event.string("type").equals("model_rejected"));
  }

  private void awaitPosition(double degrees, int raw) {
    node.mqtt()
        .await(
            "servo/main-1/state",
            state ->
                state.number("position_raw") == raw
                    && Math.abs(state.number("position_deg") - degrees) < 1e-6);
  }

  private void follow(String expected) {
    Program.run(nextStep(expected)).succeeds();
  }

  private ProcessBuilder nextStep(String expected) {
    assertThat(steps.peek()).contains(expected);
    ProcessBuilder shell = Tendon.command();
    Map<String, String> environment = shell.environment();
    environment.put("REAL_TENDON", shell.command().get(0));
    environment.put("HOME", user.toString());
    environment.put("PATH", user.resolve("bin") + ":" + environment.get("PATH"));
    environment.put("MQTT_PORT", Integer.toString(node.mqttPort()));
    environment.put("HTTP_PORT", Integer.toString(node.httpPort()));
    environment.put(
        "MAVEN_OPTS",
        "-XX:TieredStopAtLevel=1 -Dmaven.repo.local=" + System.getProperty("maven.repository"));
    return shell.command("sh", "-ec", steps.remove()).directory(user.toFile());
  }
}
