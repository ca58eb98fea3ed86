package dev.tendon.cli.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.wire.Link;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.simulator.LineFault;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimLine;
import dev.tendon.simulator.serve.TcpServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultCommandsTest {
  private static final Path ROOT = Path.of(System.getProperty("tendon.root"));
  private static final Catalog CATALOG =
      Catalogs.fromPaths(List.of(ROOT.resolve("bundles/models")));

  private final SimBus bus = SimBus.of(CATALOG, "1=H54-200-S500-R");
  private TcpServer server;
  private FaultCommands commands;

  @BeforeEach
  void start() throws IOException {
    server = TcpServer.start(bus, 0);
    commands = new FaultCommands(bus, server, CATALOG, servo -> servo.setBaud(4_500_000), () -> {});
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @ParameterizedTest
  @CsvSource({
    "overload 1, hardware_error_status, 32",
    "Raise 1 Hall Sensor, hardware_error_status, 2",
    "temperature=1=55, Present Temperature, 55",
    "voltage 1 22.5, present_input_voltage, 225",
    "turn 1 -90, present_position, -125481",
    "poke 1 led_red 9, led_red, 9"
  })
  void changesAServo(String line, String register, String value) {
    assertThat(commands.run(line + "\r")).isEqualTo("ok");
    assertThat(commands.run("get 1 " + register)).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource({"echo, 2", "ECHO on, 2", "echo=100%, 2", "echo once, 1", "echo 0, 0", "echo off, 0"})
  void setsALineFault(String line, int strikes) throws IOException {
    commands.run(line);
    try (Link link = bus.open(57_600)) {
      link.write(new byte[2], 0, 1);
      link.write(new byte[2], 0, 1);
    }
    assertThat(bus.faults().count(LineFault.ECHO)).isEqualTo(strikes);
  }

  @ParameterizedTest
  @CsvSource({
    "overlaod 1, did you mean 'overload'",
    "overload, write it as: overload ID",
    "clean 1, write it as: clean",
    "overload 9, the IDs are [1]",
    "overload 1@1000000, there are [1@57600]",
    "get all led_red, the ID",
    "latency-timer 256, 255",
    "max-baud 0, the rate",
    "connector 1 3, the connector",
    "noise 10, from 0 to 1",
    "get 1 goal_pos, goal_position",
    "load 1, write it as: load ID KEY=VALUE|off",
    "load 1 mass=2, did you mean 'mass_kg'",
    "load 1 min_deg=10, beyond the stop at 10.00 deg",
    "add 2=XL330-M288, cannot run at 4500000"
  })
  void namesWhatIsWrong(String line, String message) {
    assertThatThrownBy(() -> commands.run(line))
        .isInstanceOf(TendonException.class)
        .hasMessageContaining(message);
    assertThat(bus.servos()).hasSize(1);
  }

  @Test
  void addsAndRemovesServos() {
    commands.run("add 2 = XM430-W350");
    commands.run("remove 1");
    assertThat(commands.run("status"))
        .isEqualTo("2=XM430-W350@53: 4500000 baud, torque off, 0.00 deg, 0.00 rpm");
  }

  @Test
  void tellsAFactoryNewServoFromAWorkingOneWithItsId() {
    bus.setBaud(1_000_000);
    commands.run("add-new 1=H42-20");
    commands.run("connector 1@57600 2");
    commands.run("turn 1@1000000 10");
    assertThat(commands.run("status").lines())
        .containsExactly(
            "1=H54-200-S500-R@53: 1000000 baud, torque off, 10.00 deg, 0.00 rpm",
            "1=H42-20-S300-R@53: 57600 baud, torque off, 0.00 deg, 0.00 rpm, connector 2");
  }

  @Test
  void setsChangesAndRemovesALoad() {
    commands.run("load 1 friction_nm=3 max_deg=30");
    commands.run("Load=1 Max-Deg = 20:min_deg=-5 friction_nm=off");
    commands.run("block 1");
    assertThat(commands.run("status")).endsWith("rpm, blocked, load min_deg=-5 max_deg=20");
    commands.run("load all off");
    commands.run("block all off");
    assertThat(commands.run("status")).endsWith("0.00 deg, 0.00 rpm");
  }

  @Test
  void aLoadThatOneServoRefusesGoesToNone() {
    commands.run("add 2=H54-100");
    commands.run("turn 2 45");
    assertThatThrownBy(() -> commands.run("load all max_deg=30"))
        .hasMessageContaining("servo 2 is at 45.00 deg");
    assertThat(commands.run("status")).doesNotContain("load");
  }

  @Test
  void cutsThePowerOfAllServos() {
    commands.run("add 2=H54-100");
    bus.servos().forEach(servo -> servo.poke("led_red", 9));
    commands.run("power-cycle all");
    assertThat(bus.servos()).extracting(servo -> servo.get("led_red")).containsExactly(0L, 0L);
  }

  @ParameterizedTest
  @CsvSource({
    "max-baud 57600, max-baud off, 1000000, 14, 0",
    "latency-timer 255, latency-timer off, 57600, 0, 14"
  })
  void setsUpTheAdapter(String on, String off, int baud, int bytesWhileOn, int bytesWhileOff) {
    commands.run(on);
    assertThat(bytesAtOnceAfterPing(baud)).isEqualTo(bytesWhileOn);
    commands.run(off);
    assertThat(bytesAtOnceAfterPing(baud)).isEqualTo(bytesWhileOff);
  }

  private int bytesAtOnceAfterPing(int baud) {
    byte[] ping = HexFormat.of().parseHex("FFFFFD0001030001194E");
    SimLine line = new SimLine(bus, baud);
    line.receive(ping, 0, ping.length, 0);
    return line.take(new byte[64], 0, 64, 0);
  }

  @Test
  void theManualHasEveryCommand() throws IOException {
    String manual = Files.readString(ROOT.resolve("docs/simulator.md"));
    commands
        .run("help")
        .lines()
        .forEach(line -> assertThat(manual).contains("`" + line.substring(0, line.indexOf(' '))));
  }
}
