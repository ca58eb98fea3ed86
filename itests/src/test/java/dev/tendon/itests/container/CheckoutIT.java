package dev.tendon.itests.container;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Result;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code ./tendon}, in a checkout whose Maven copies the real tarball and counts its runs. */
class CheckoutIT {
  @RegisterExtension static final Rig rig = new Rig();

  private final Path checkout = rig.folder();
  private final Path source = checkout.resolve("cli/src/main/java/Main.java");

  @BeforeEach
  void layOut() throws IOException {
    for (String folder :
        List.of(
            "libs",
            "bundles",
            "cli/src/main/java",
            "cli/src/test",
            "examples/arm",
            "features",
            "distribution/target",
            "tools")) {
      Files.createDirectories(checkout.resolve(folder));
    }
    Files.createFile(checkout.resolve("pom.xml"));
    Files.createFile(source);
    Files.copy(
        Tendon.root().resolve("tendon"),
        checkout.resolve("tendon"),
        StandardCopyOption.COPY_ATTRIBUTES);
    maven("echo >> builds; cp \"$TARBALL\" distribution/target/");
  }

  @Test
  void buildsOnceWhenMissingAndAgainWhenStale() throws IOException {
    Program first = rig.start(version());
    Program second = rig.start(version());
    assertThat(first.awaitExit().succeeds() + second.awaitExit().succeeds())
        .isEqualTo(("Tendon " + Tendon.version() + "\n").repeat(2));
    assertThat(first.err() + second.err()).containsOnlyOnce("The build is missing");

    Files.createFile(checkout.resolve("cli/src/test/Test.java"));
    assertThat(Program.run(version()).err()).isEmpty();
    assertThat(Files.readAllLines(checkout.resolve("builds"))).hasSize(1);

    Files.delete(source);
    Result rebuilt = Program.run(version());
    rebuilt.succeeds();
    assertThat(rebuilt.err()).contains("The build is stale");
    assertThat(Program.run(version()).err()).isEmpty();
    assertThat(Files.readAllLines(checkout.resolve("builds"))).hasSize(2);
  }

  @Test
  void aFailedBuildShowsItsErrorsAndRunsNothing() throws IOException {
    maven("echo '[ERROR] no such symbol'; exit 1");

    Result result = Program.run(version());

    assertThat(result.exit()).isOne();
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).contains("no such symbol", "build.log");
  }

  private void maven(String script) throws IOException {
    Path mvn = Files.writeString(checkout.resolve("tools/mvn"), "#!/bin/sh\n" + script + "\n");
    assertThat(mvn.toFile().setExecutable(true)).isTrue();
  }

  private ProcessBuilder version() {
    ProcessBuilder command =
        Tendon.command().command(checkout.resolve("tendon").toString(), "--version");
    command.environment().put("PATH", checkout.resolve("tools") + ":" + System.getenv("PATH"));
    command.environment().put("TARBALL", Tendon.tarball().toString());
    return command;
  }
}
