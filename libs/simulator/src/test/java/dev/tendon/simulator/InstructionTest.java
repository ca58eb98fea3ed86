package dev.tendon.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InstructionTest {
  private static final int[] CLEAR = {0x01, 0x44, 0x58, 0x4C, 0x22};
  private static final int[] STORE = {0x01, 0x43, 0x54, 0x52, 0x4C};
  private static final int[] RESTORE = {0x02, 0x43, 0x54, 0x52, 0x4C};

  @ParameterizedTest
  @CsvSource({
    "611, 4, 5, 7",
    "10, 1, 0, 7",
    "9, 3, 0, 7",
    "2000, 1, 0, 7",
    "626, 2, 1, 7",
    "596, 2, 5, 5",
    "597, 4, 5, 5",
    "7, 1, 253, 4",
    "8, 1, 9, 4",
    "11, 1, 2, 4",
    "562, 1, 2, 4",
    "596, 4, -250962, 6",
    "600, 4, -17001, 6",
    "604, 2, 621, 6",
    "596, 4, -250961, 0",
    "600, 4, 17000, 0",
    "562, 4, 1, 0",
    "606, 4, 4, 0"
  })
  void judgesAWrite(int address, int size, long value, int error) {
    assertThat(new Host(Host.PRO).write(address, size, value)).isEqualTo(error);
  }

  @Test
  void appliesAllOfAWriteOrNone() {
    Host host = new Host(Host.PRO);
    Journal journal = host.bus.journal();
    assertThat(host.write(596, 8, 17_001L << 32 | 1000)).isEqualTo(6);
    assertThat(host.read(596, 4)).isZero();
    assertThat(journal.writes()).isEmpty();
    assertThat(journal.refusals()).containsExactly(new Journal.Refusal(0, 1, 596, 6));
  }

  @Test
  void locksEepromUnderTorque() {
    Host host = new Host(Host.PRO);
    host.set(562, 1, 1);
    assertThat(List.of(host.write(11, 1, 1), host.write(49, 2, 596))).containsOnly(7);
    host.set(562, 1, 0, 11, 1, 1);
  }

  @Test
  void readsGapsAsZeroAndNothingOutsideTheTable() {
    Host host = new Host(Host.PRO);
    assertThat(host.send(1, 0x02, 9, 0, 3, 0)).isEqualTo(Host.status(1, 0, 250, 0, 3));
    assertThat(host.send(1, 0x02, 10, 0, 1, 0)).isEqualTo(Host.status(1, 7));
    assertThat(host.send(1, 0x02, 0x7C, 3, 2, 0)).isEqualTo(Host.status(1, 7));
    assertThat(host.send(0xFE, 0x02, 9, 0, 1, 0)).isEmpty();
  }

  @Test
  void reportsABadChecksumAndUnknownInstructions() {
    Host host = new Host(Host.PRO);
    byte[] damaged = Host.packet(1, 0x03, 0x32, 2, 1);
    damaged[damaged.length - 1]++;
    assertThat(host.exchange(damaged)).isEqualTo(Host.status(1, 3));
    assertThat(host.read(562, 1)).isZero();
    assertThat(
            List.of(
                host.command(1, 0x7F),
                host.command(1, 0x05),
                host.command(1, 0x10, CLEAR),
                host.command(1, 0x20, STORE),
                host.command(1, 0x82, 7, 0, 1, 0, 1)))
        .containsOnly(2);
  }

  @Test
  void answersAsTheOldReturnLevelAllows() {
    Host host = new Host(Host.PRO);
    assertThat(host.write(891, 1, 1)).isZero();
    assertThat(host.write(563, 1, 9)).isEqualTo(Host.NO_REPLY);
    assertThat(host.read(563, 1)).isEqualTo(9);
    host.write(891, 1, 0);
    assertThat(host.send(1, 0x02, 7, 0, 1, 0) + host.send(0xFE, 0x82, 7, 0, 1, 0, 1)).isEmpty();
    assertThat(host.command(1, 0x01)).isZero();
  }

  @Test
  void answersAChangeOfIdOrRateWithTheOldSettings() {
    Host host = new Host(Host.PRO);
    assertThat(host.send(1, 0x03, 7, 0, 5, 3)).isEqualTo(Host.status(1, 0));
    assertThat(host.send(5, 0x01)).isEmpty();
    host.line.setBaud(1_029_000);
    assertThat(host.send(1, 0x01)).isEmpty();
    assertThat(host.command(5, 0x01)).isZero();
    host.line.setBaud(1_031_000);
    assertThat(host.send(5, 0x01)).isEmpty();
  }

  @Test
  void groupReadsEndAtTheFirstServoThatFailsToReply() {
    Host host = new Host("1-3=XM430-W350");
    host.bus.servo(2).setSilent(true);
    assertThat(host.send(0xFE, 0x82, 7, 0, 1, 0, 3, 1, 2))
        .isEqualTo(Host.status(3, 0, 3) + " " + Host.status(1, 0, 1));
    assertThat(host.send(0xFE, 0x82, 7, 0, 1, 0, 1, 2, 3)).isEqualTo(Host.status(1, 0, 1));
    assertThat(host.send(0xFE, 0x92, 9, 7, 0, 1, 0, 1, 7, 0, 1, 0)).isEmpty();
    assertThat(host.send(0xFE, 0x8A, 7, 0, 1, 0, 1, 2, 3))
        .matches("FF FF FD 00 FE 10 00 55 00 01 01 .. ..");
  }

  @ParameterizedTest
  @CsvSource({
    "XM430-W350@44, false",
    "XM430-W350@45, true",
    "XL330-M288@45, false",
    "PH42-020-S300-R@11, false",
    "PH42-020-S300-R@12, true",
    "H42-20-S300-R, false"
  })
  void fastReadsDependOnFirmware(String model, boolean answered) {
    Host host = new Host("1=" + model);
    assertThat(!host.send(0xFE, 0x8A, 7, 0, 1, 0, 1).isEmpty()).isEqualTo(answered);
    host.servo.ignoreFastReads(true);
    assertThat(host.send(0xFE, 0x9A, 1, 7, 0, 1, 0)).isEmpty();
  }

  @Test
  void indirectDataHasItsTargetsAccessAndRange() {
    Host host = new Host(Host.PRO);
    host.set(49, 2, 596, 51, 2, 597, 53, 2, 598, 55, 2, 599, 57, 2, 625, 634, 4, -1000);
    assertThat(host.read(596, 4)).isEqualTo(-1000);
    assertThat(List.of(host.write(634, 4, 300_000), host.write(634, 3, 0), host.write(638, 1, 0)))
        .containsExactly(6, 5, 7);
    host.servo.setTemperature(41);
    assertThat(host.read(638, 1)).isEqualTo(41);
  }

  @ParameterizedTest
  @CsvSource({"52, 208", "53, 224"})
  void x330IndirectDataMovesWithFirmware(int firmware, int data) {
    Host host = new Host("1=XL330-M288@" + firmware);
    host.set(168, 2, 65, data, 1, 1);
    assertThat(host.read(65, 1)).isEqualTo(1);
  }

  @Test
  void aSecondaryIdTakesRamWritesWithoutReplying() {
    Host host = new Host(Host.X);
    host.set(12, 1, 9);
    assertThat(host.send(9, 0x03, 65, 0, 1) + host.send(9, 0x03, 31, 0, 60) + host.send(9, 0x01))
        .isEmpty();
    assertThat(List.of(host.read(65, 1), host.read(31, 1))).containsExactly(1L, 80L);
  }

  @Test
  void aRebootTakesTimeAndLosesRamAlone() {
    Host host = new Host(Host.PRO);
    host.set(21, 1, 70, 562, 1, 1);
    host.command(1, 0x04, Host.span(563, 1, 5));
    assertThat(host.read(890, 1)).isEqualTo(1);
    assertThat(host.command(1, 0x08)).isZero();
    host.pass(299);
    assertThat(host.send(1, 0x01)).isEmpty();
    host.pass(1);
    assertThat(List.of(host.read(21, 1), host.read(562, 1))).containsExactly(70L, 0L);
    assertThat(host.command(1, 0x05)).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "XM430-W350, 5, 255, 1, 57600, 80",
    "XM430-W350, 5, 1, 5, 57600, 80",
    "XM430-W350, 5, 2, 5, 1000000, 80",
    "XM430-W350, 254, 255, 5, 1000000, 60",
    "H42-20-S300-R, 254, 255, 1, 57600, 80"
  })
  void factoryResetKeepsWhatItsOptionSays(
      String model, int to, int option, int id, int baud, int limit) {
    Host host = new Host("5=" + model);
    host.servo.poke("temperature_limit", 60);
    host.bus.setBaud(1_000_000);
    host.line.setBaud(1_000_000);
    host.send(to, 0x06, option);
    assertThat(
            List.of(host.servo.id(), host.servo.baud(), (int) host.servo.get("temperature_limit")))
        .containsExactly(id, baud, limit);
  }

  @Test
  void backupNeedsTorqueOffAndRestoresRamOnlyWhenConfigured() {
    Host host = new Host(Host.X);
    host.bus.setBootTime(Duration.ZERO);
    assertThat(host.command(1, 0x20, RESTORE)).isEqualTo(1);
    host.set(31, 1, 60, 84, 2, 555, 64, 1, 1);
    assertThat(host.command(1, 0x20, STORE)).isEqualTo(1);
    host.set(64, 1, 0);
    assertThat(host.command(1, 0x20, STORE)).isZero();
    host.set(31, 1, 70);
    assertThat(host.command(1, 0x20, RESTORE)).isZero();
    assertThat(List.of(host.read(31, 1), host.read(84, 2), host.read(147, 1)))
        .containsExactly(60L, 800L, 1L);
    host.set(60, 1, 3);
    host.servo.powerCycle();
    assertThat(List.of(host.read(84, 2), host.read(64, 1))).containsExactly(555L, 1L);
  }

  @Test
  void clearFoldsAServoAtRest() {
    Host host = new Host(Host.X);
    host.set(11, 1, 4, 64, 1, 1, 116, 4, 5000);
    host.pass(100);
    assertThat(host.command(1, 0x10, CLEAR)).isEqualTo(1);
    host.pass(5000);
    assertThat(host.command(1, 0x10, CLEAR)).isZero();
    assertThat(host.read(132, 4)).isEqualTo(904);
  }

  @Test
  void aShutdownLastsUntilAReboot() {
    Host host = new Host(Host.PRO);
    host.set(562, 1, 1);
    host.servo.raise(HardwareFault.OVERLOAD);
    assertThat(host.write(562, 1, 1)).isEqualTo(0x80);
    assertThat(List.of(host.read(562, 1), host.read(892, 1))).containsExactly(0L, 32L);
    host.command(1, 0x08);
    host.pass(300);
    host.set(562, 1, 1);
    assertThat(host.read(562, 1)).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"H54-200-S500-R, 1", "XM430-W350, 0"})
  void heatShutsDownOnlyByTheMask(String model, int torque) {
    SimServo servo = new Host("1=" + model).servo;
    servo.poke("torque_enable", 1);
    servo.setTemperature(80);
    assertThat(servo.get("hardware_error_status")).isZero();
    servo.setTemperature(81);
    servo.setVoltage(5);
    assertThat(servo.get("hardware_error_status")).isEqualTo(5);
    assertThat(servo.get("torque_enable")).isEqualTo(torque);
  }

  @Test
  void externalPortsFollowTheirMode() {
    Host host = new Host(Host.PRO);
    host.set(44, 1, 1, 45, 1, 2, 626, 2, 1);
    assertThat(List.of(host.read(626, 2), host.read(628, 2), host.read(630, 2)))
        .containsExactly(1L, 1L, 0L);
  }
}
