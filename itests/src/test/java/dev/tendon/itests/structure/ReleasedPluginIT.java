package dev.tendon.itests.structure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Waits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A plugin that implements a provider type, for which bnd imports one minor version only. */
class ReleasedPluginIT {
  private static final Map<String, String> PLUGIN =
      Map.of(
          "org/example/Relay.java",
          """
          package org.example;

          import dev.tendon.api.*;
          import dev.tendon.api.robot.*;
          import dev.tendon.api.wire.*;
          import java.util.Map;
          import org.osgi.service.component.annotations.*;

          @Component(service = Operation.class)
          public class Relay implements Operation, Protocol {
            @Reference Protocol protocol;
            @Reference Robot robot;

            public Session attach(Link link, int baud) { return protocol.attach(link, baud); }
            public String name() { return "relay"; }
            public String summary() { return "Names the first servo"; }

            public Object run(Map<String, Object> arguments, Progress progress) {
              return robot.servos().get(0).name();
            }
          }
          """);

  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void builtAgainstTheFirstReleaseItRunsOnThisNode() throws Exception {
    Path scratch = rig.folder();
    Path jar = BundleBuilder.build(scratch, "relay", PLUGIN, ReleasedApi.FIRST.build(scratch));
    assertThat(imports(jar)).contains("dev.tendon.api.wire;version=\"[1.0,1.1)\"");

    Node node = rig.node().save("deploy/relay.jar", Files.readAllBytes(jar));
    Probe mqtt = node.run("--sim", "1=H42-20-S300-R").mqtt().awaitOnline("main-1");

    Waits.eventually(() -> assertThat(mqtt.request("relay", "{}").at("data")).isEqualTo("main-1"));
  }

  @Test
  void builtAgainstThisApiItAsksForThePresentVersion() throws Exception {
    Path api = Tendon.install().resolve("lib/cli/dev.tendon.api.jar");

    assertThat(imports(BundleBuilder.build(rig.folder(), "relay", PLUGIN, api)))
        .contains("dev.tendon.api.wire;version=\"[1.")
        .doesNotContain("[1.0,");
  }

  private static String imports(Path jar) throws IOException {
    try (JarFile file = new JarFile(jar.toFile())) {
      return file.getManifest().getMainAttributes().getValue("Import-Package");
    }
  }
}
