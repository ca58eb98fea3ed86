package dev.tendon.simulator.serve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.simulator.Host;
import dev.tendon.simulator.SimBus;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TcpServerTest {
  private final SimBus bus = SimBus.of(Host.CATALOG, "1=H54-200-S500-R");
  private final List<Socket> sockets = new ArrayList<>();
  private TcpServer server;

  @BeforeEach
  void start() throws IOException {
    bus.setPaced(true);
    server = TcpServer.start(bus, 0, 57_600);
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private Socket connect() throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
    sockets.add(socket);
    socket.setSoTimeout(10_000);
    return socket;
  }

  private static byte[] ping(Socket socket) throws IOException {
    socket.getOutputStream().write(Host.packet(1, 0x01));
    return socket.getInputStream().readNBytes(14);
  }

  @Test
  void aNewClientTakesOverAndThePortSurvivesAReplug() throws IOException {
    Socket first = connect();
    assertThat(ping(first)).isEqualTo(Host.packet(1, 0x55, 0, 0x08, 0xD3, 53));
    Socket second = connect();
    assertThat(ping(second)).hasSize(14);
    assertThat(first.getInputStream().read()).isEqualTo(-1);
    server.unplug();
    assertThat(second.getInputStream().read()).isEqualTo(-1);
    server.replug();
    assertThat(ping(connect())).hasSize(14);
    assertThatThrownBy(() -> TcpServer.start(bus, server.port()))
        .hasMessageContaining("port " + server.port());
  }

  @Test
  void aConnectionStaysDeadAfterASilentDeath() throws IOException {
    Socket old = connect();
    ping(old);
    server.setSilent(true);
    server.setSilent(false);
    old.setSoTimeout(100);
    assertThatThrownBy(() -> ping(old)).isInstanceOf(SocketTimeoutException.class);
    assertThat(ping(connect())).hasSize(14);
  }

  @Test
  void telnetNegotiatesAndDoublesFf() throws IOException {
    server.setTelnet(true);
    Socket socket = connect();
    assertThat(Host.HEX.formatHex(socket.getInputStream().readNBytes(12))).startsWith("FF FB");
    socket
        .getOutputStream()
        .write(Host.HEX.parseHex("FF FD 03 FF FF FF FF FD 00 01 03 00 01 19 4E"));
    assertThat(Host.HEX.formatHex(socket.getInputStream().readNBytes(7)))
        .isEqualTo("FF FF FF FF FD 00 01");
  }
}
