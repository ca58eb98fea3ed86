package dev.tendon.simulator.serve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fazecast.jSerialComm.SerialPort;
import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import dev.tendon.simulator.Host;
import dev.tendon.simulator.SimBus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class PtyServerTest {
  private static final long TIOCEXCL = 0x540C;
  private static final long TIOCGEXCL = 0x80045440L;

  private final SimBus bus = SimBus.of(Host.CATALOG, "1=H54-200-S500-R");
  @TempDir Path folder;

  /** The length of the reply to a ping at this rate. */
  private int ping(Path link, int baud, int patienceMs) throws IOException {
    SerialPort port = SerialPort.getCommPort(link.toRealPath().toString());
    port.setBaudRate(baud);
    port.setComPortTimeouts(SerialPort.TIMEOUT_READ_BLOCKING, patienceMs, 0);
    assertThat(port.openPort()).isTrue();
    try {
      long before = bus.packetCount();
      port.writeBytes(Host.packet(1, 0x01), 10);
      await().until(() -> bus.packetCount() > before);
      return port.readBytes(new byte[14], 14);
    } finally {
      port.closePort();
    }
  }

  @Test
  void answersOneClientAfterAnotherAtTheServosRateAlone() throws IOException {
    Path link = folder.resolve("my servos");
    bus.setPaced(true);
    try (PtyServer server = PtyServer.start(bus, link)) {
      assertThat(server.address()).isEqualTo(link.toString());
      assertThat(ping(link, 57_600, 10_000)).isEqualTo(14);
      assertThat(ping(link, 115_200, 100)).isZero();
      bus.setBaud(10_500_000);
      assertThat(ping(link, 10_400_000, 10_000)).isEqualTo(14);
      assertThat(ping(link, 10_000_000, 100)).isZero();
      server.unplug();
      assertThat(Files.exists(link, LinkOption.NOFOLLOW_LINKS)).isFalse();
      server.replug();
      assertThat(ping(link, 10_500_000, 10_000)).isEqualTo(14);
    }
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void forgetsTheExclusiveModeOfAClientThatDied() throws IOException {
    try (PtyServer server = PtyServer.start(bus, folder.resolve("link"));
        Memory flag = new Memory(4)) {
      int watcher = PtyLibc.open(server.address(), PtyLibc.OPEN_TERMINAL);
      int client = PtyLibc.open(server.address(), PtyLibc.OPEN_TERMINAL);
      BooleanSupplier exclusive =
          () ->
              PtyLibc.ioctl(watcher, TIOCGEXCL, Pointer.nativeValue(flag)) == 0
                  && flag.getInt(0) != 0;
      PtyLibc.ioctl(client, TIOCEXCL, 0);
      assertThat(exclusive.getAsBoolean()).isTrue();
      PtyLibc.close(client);
      await().until(() -> !exclusive.getAsBoolean());
      PtyLibc.close(watcher);
    }
  }

  @Test
  void replacesNothingButAStaleLink() throws IOException {
    Path file = Files.writeString(folder.resolve("notes"), "mine");
    Path shortcut = Files.createSymbolicLink(folder.resolve("shortcut"), file);
    assertThatThrownBy(() -> PtyServer.start(bus, file))
        .hasMessageContaining("exists; choose another path");
    assertThatThrownBy(() -> PtyServer.start(bus, shortcut)).hasMessageContaining("exists");
    assertThatThrownBy(() -> PtyServer.start(bus, folder.resolve("a/b")))
        .hasMessageContaining("folder does not exist");
    assertThat(shortcut).hasContent("mine");

    Path stale = Files.createSymbolicLink(folder.resolve("stale"), Path.of("/dev/pts/999999"));
    try (PtyServer server = PtyServer.start(bus, stale)) {
      assertThatThrownBy(() -> PtyServer.start(bus, Path.of(server.address())))
          .hasMessageContaining("in use");
      assertThat(ping(stale, 57_600, 10_000)).isEqualTo(14);
    }
  }
}
