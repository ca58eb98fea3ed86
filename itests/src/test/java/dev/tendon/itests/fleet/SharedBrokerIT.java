package dev.tendon.itests.fleet;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.config.Login;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Server;
import dev.tendon.itests.harness.Tap;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Tools;
import dev.tendon.simulator.SimBus;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A node among others on Mosquitto, under the access rules that the manual gives. */
class SharedBrokerIT {
  private static final String PASSWORD = "not a secret";
  private static final String YAML =
      "{node: arm, mqtt: {username: arm, password_file: secret.txt}, homeassistant: %s}";
  private static final String LEFTOVER = "homeassistant/button/arm/tendon_stop/config";

  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void aNodeWorksWithinItsOwnTopicsAndItsLoginReachesNoOthers() throws Exception {
    Server broker = confinedMosquitto();
    Tap operator = tap(broker, "operator");
    Tap cart = tap(broker, "cart");
    cart.retain("tendon/cart/status", "{\"state\": \"offline\", \"version\": \"0.1.0\"}");
    operator.retain(LEFTOVER, "{\"unique_id\": \"tendon/arm/stop\"}");
    operator.await(LEFTOVER, "unique_id");
    SimBus bus = rig.bus("1=H54-200-S500-R");
    Node node =
        rig.node()
            .save("secret.txt", PASSWORD.getBytes(StandardCharsets.UTF_8))
            .save(
                "data/homeassistant.json",
                "{\"version\": 1, \"nodes\": [\"arm\"]}".getBytes(StandardCharsets.UTF_8))
            .yaml(YAML.formatted(false))
            .run("--tcp", rig.tcp(bus).address(), "--broker", broker.url());
    operator.await("tendon/arm/servo/main-1/availability", "online");

    // Mosquitto acknowledges what it drops, so these are past before the next command.
    cart.retain("tendon/arm/servo/main-1/set/torque", "true");
    cart.retain("homeassistant/button/arm/forged/config", "{}");
    tap(broker, "viewer").retain("tendon/arm/servo/main-1/set/torque", "true");
    operator.publish("tendon/arm/servo/main-1/set", "{\"led\": true, \"transaction\": 1}");
    operator.await("tendon/arm/response/set", "").ok();
    assertThat(bus.servo(1).get("torque_enable")).isZero();
    assertThat(operator.all())
        .map(Message::topic)
        .noneMatch(topic -> topic.matches(".*(forged|set/torque).*"));
    assertThat(cart.all()).map(Message::topic).containsOnly("tendon/cart/status");

    String secret = node.home().resolve("secret.txt").toString();
    assertThat(
            Tendon.cli(
                    "nodes",
                    "--broker",
                    broker.url(),
                    "--username",
                    "viewer",
                    "--password-file",
                    secret)
                .succeeds())
        .containsPattern("arm +online")
        .containsPattern("cart +offline");

    // Discovery is off, but an earlier run had it on.
    eventually(() -> assertThat(operator.current()).doesNotContainKey(LEFTOVER));
    node.yaml(YAML.formatted(true));
    operator.await("homeassistant/number/arm/tendon_main-1_position/config", "tendon/arm/");
  }

  private static Tap tap(Server broker, String user) throws Exception {
    return rig.own(new Tap(broker.url(), "#", new Login(user, PASSWORD)));
  }

  private static Server confinedMosquitto() throws IOException {
    Matcher example =
        Pattern.compile("(?s)```text\n(pattern .*?)```")
            .matcher(Files.readString(Tendon.install().resolve("docs/fleets.md")));
    assertThat(example.find()).isTrue();
    Path rules = Files.writeString(rig.folder().resolve("acl"), example.group(1));
    Path passwords =
        Files.write(
            rules.resolveSibling("passwords"),
            Stream.of("arm", "cart", "viewer", "operator")
                .map(user -> user + ":" + PASSWORD)
                .toList());
    Program.run(Tools.require("mosquitto_passwd"), "-U", passwords.toString()).succeeds();
    return rig.mosquitto("password_file " + passwords, "acl_file " + rules);
  }
}
