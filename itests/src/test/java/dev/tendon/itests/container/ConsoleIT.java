package dev.tendon.itests.container;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Result;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Server;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code tendon shell} on a pipe. */
class ConsoleIT {
  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void runsEachLineAndReportsAFailureInItsExitStatus() {
    Node node = rig.node();
    Program shell = node.launch(node.command("shell", "--sim", "1=H54-200-S500-R"));

    Result end =
        shell
            .type("tendon:servos")
            .type("nonsense")
            .type("bundle:list -s")
            .type("feature:list")
            .endInput()
            .awaitExit();

    assertThat(end.out())
        .contains("main-1", "dev.tendon.shell", "Declarative Services")
        .doesNotContain("\u001b", "Resolved", "Installed");
    assertThat(end.err().lines().filter(line -> line.startsWith("tendon:")))
        .containsExactly("tendon: Command not found: nonsense");
    assertThat(end.exit()).isOne();
  }

  @Test
  void opensWithoutItsBrokerAndSaysReadyOnceThatComes() throws IOException {
    Server broker = rig.mosquitto();
    broker.kill();
    Node node = rig.node();
    Program shell =
        node.launch(node.command("shell", "--sim", "1=H54-200-S500-R", "--broker", broker.url()));
    shell.type("bundle:list -s").awaitOutput("dev.tendon.shell");
    assertThat(shell.out()).doesNotContain(Node.READY);

    broker.restart();

    shell.awaitOutput(Node.READY);
  }
}
