package dev.tendon.itests.operations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Result;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.LineFault;
import dev.tendon.simulator.Packets;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.serve.TcpServer;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Doctor with no node running. */
class DoctorIT {
  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void findsAWrongBaudRateAClashAFaultAndARateThatTheWireCannotCarry() throws IOException {
    SimBus bus = rig.bus("1=H54-200-S500-R,2=H42-20-S300-R,7=XM430-W350,7=H54-100-S500-R");
    Journal journal = bus.journal();
    bus.servo(2).raise(HardwareFault.OVERLOAD);
    Result result =
        doctor("--serial", rig.pty(bus).address(), "--baud", "1000000", "--rate", "500");

    assertThat(result.exit()).isOne();
    assertThat(result.out())
        .containsPattern("problem +--baud asks for 1000000 baud, but the servos answer at 57600")
        .containsPattern("problem +ID 7 clashes.*set_id")
        .containsPattern("problem +ID 2 reports a hardware fault.*reboot")
        .containsPattern("warning +The servos' return delays add up to 1 ms.*tune")
        .containsPattern("problem +The wire has room for about \\d\\d Hz, not 500");
    assertThat(journal.packets())
        .extracting(Journal.Packet::instruction)
        .containsOnly(Packets.PING, Packets.READ);
  }

  @Test
  void passesASoundBusAndCountsTheErrorsOfANoisyOne() throws IOException {
    SimBus bus = rig.bus("1=H54-200-S500-R");
    bus.servo(1).poke("return_delay_time", 0);
    String address = rig.tcp(bus).address();
    assertThat(doctor("--tcp", address).succeeds())
        .contains("ID 1: H54-200-S500-R", "No servo waits");

    bus.faults().set(LineFault.FLIP_REPLY, 0.2);
    Result noisy = doctor("--tcp", address, "--json");
    assertThat(noisy.exit()).isOne();
    assertThat(noisy.out())
        .contains("\"check\":\"errors\",\"level\":\"problem\"", "termination")
        .doesNotContain("clashes");
  }

  @Test
  void namesTelnet() throws IOException {
    TcpServer server = rig.tcp(rig.bus("1=H54-200-S500-R"));
    server.setTelnet(true);
    assertThat(doctor("--tcp", server.address()).out()).containsPattern("problem .*telnet");
  }

  @Test
  void namesAMissingPortAndTheProgramThatHoldsOne() throws IOException {
    assertThat(doctor("--serial", rig.folder().resolve("gone").toString()).out())
        .contains("does not exist");
    String port = rig.pty(rig.bus("1=H54-200-S500-R")).address();
    Program holder =
        rig.start(
            new ProcessBuilder("sh", "-c", "exec 3<>\"$0\"; echo held; exec sleep 100", port));
    holder.awaitOutput("held");
    Result busy = doctor("--serial", port);
    assertThat(busy.exit()).isOne();
    assertThat(busy.out()).contains("in use by sleep (pid " + holder.pid() + ")");
  }

  private static Result doctor(String... flags) {
    ProcessBuilder doctor =
        Tendon.command(
            "doctor",
            "--home",
            rig.folder().toString(),
            "--broker",
            "127.0.0.1:" + Tendon.freePort());
    doctor.command().addAll(List.of(flags));
    return Program.run(doctor);
  }
}
