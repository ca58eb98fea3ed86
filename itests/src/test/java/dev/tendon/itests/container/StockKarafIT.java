package dev.tendon.itests.container;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Waits;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The features in Apache's own Karaf, set up as docs/running.md says. */
class StockKarafIT {
  @RegisterExtension static final Rig rig = new Rig();

  @Test
  @EnabledForJreRange(
      max = JRE.JAVA_23,
      disabledReason = "Apache's Karaf 4.4.10 needs the Security Manager, which Java 24 disables")
  void theTendonFeatureMakesAWorkingNode() throws IOException {
    Path karaf = stockKaraf();
    int mqttPort = Tendon.freePort();
    int httpPort = Tendon.freePort();
    Path home = rig.folder();
    Files.writeString(
        home.resolve("tendon.yaml"),
        "{mqtt_port: %d, http_port: %d, buses: {main: {sim: 1=H54-200-S500-R}}}"
            .formatted(mqttPort, httpPort));
    append(karaf.resolve("etc/system.properties"), "tendon.home = " + home);
    append(
        karaf.resolve("etc/org.ops4j.pax.url.mvn.cfg"),
        "org.ops4j.pax.url.mvn.offline = true",
        "org.ops4j.pax.url.mvn.localRepository = ${karaf.data}/repository",
        "org.ops4j.pax.url.mvn.repositories =",
        "org.ops4j.pax.url.mvn.defaultRepositories = ${karaf.home.uri}system@id=karaf, "
            + Tendon.install().resolve("system").toUri()
            + "@id=tendon");
    // Without ssh and management, which would open their fixed ports.
    append(
        karaf.resolve("etc/org.apache.karaf.features.cfg"),
        "featuresRepositories = mvn:org.apache.karaf.features/standard/${karaf.version}/xml/features, "
            + "mvn:org.apache.karaf.features/framework/${karaf.version}/xml/features, "
            + "mvn:dev.tendon/tendon-features/"
            + Tendon.version()
            + "/xml/features",
        "featuresBoot = framework, bundle, feature, jaas, log, shell, system, tendon");
    append(karaf.resolve("etc/custom.properties"), "karaf.shutdown.port = -1");
    // Karaf would download these optional parts of its scr feature, which its archive lacks.
    Files.writeString(
        karaf.resolve("etc/org.apache.karaf.features.xml"),
        """
        <featuresProcessing xmlns="http://karaf.apache.org/xmlns/features-processing/v1.0.0">
          <blacklistedBundles>
            <bundle>mvn:org.apache.karaf.scr/*</bundle>
            <bundle>mvn:org.apache.felix/org.apache.felix.inventory</bundle>
            <bundle>mvn:org.apache.felix/org.apache.felix.webconsole.plugins.ds</bundle>
          </blacklistedBundles>
        </featuresProcessing>
        """);
    ProcessBuilder command = new ProcessBuilder(karaf.resolve("bin/karaf").toString(), "run");
    command.environment().put("JAVA_HOME", System.getProperty("java.home"));
    command.environment().put("KARAF_EXEC", "exec");
    command.environment().put("EXTRA_JAVA_OPTS", "-XX:+UseSerialGC -XX:TieredStopAtLevel=1");

    rig.start(command).awaitOutput("broker listens");

    Probe mqtt = rig.probe("tcp://127.0.0.1:" + mqttPort, "robot").awaitOnline("main-1");
    mqtt.set("main-1", "{\"torque\": true, \"position_deg\": 5}").ok();
    mqtt.await("servo/main-1/state", state -> state.number("position_deg") > 4.99);
    Waits.eventually(
        () ->
            assertThat(URI.create("http://127.0.0.1:" + httpPort + "/health").toURL().openStream())
                .asString(StandardCharsets.UTF_8)
                .contains("\"ok\""));
  }

  private static Path stockKaraf() {
    Path archive =
        Path.of(
            System.getProperty("maven.repository"),
            "org/apache/karaf/apache-karaf/%1$s/apache-karaf-%1$s.tar.gz"
                .formatted(System.getProperty("karaf.version")));
    return Tendon.unpack(archive, Tendon.root().resolve("itests/target/stock-karaf"));
  }

  private static void append(Path file, String... lines) throws IOException {
    Files.writeString(file, "\n" + String.join("\n", lines) + "\n", StandardOpenOption.APPEND);
  }
}
