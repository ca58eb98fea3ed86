package dev.tendon.transport.tcp.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Transport;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.net.StandardSocketOptions;
import java.net.UnknownHostException;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import jdk.net.ExtendedSocketOptions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class TcpTransportTest {
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(50);
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final Transport transport = new TcpTransport();
  private final byte[] buffer = new byte[64];
  private ServerSocket server;
  private String address;

  @BeforeEach
  void listen() throws IOException {
    server = new ServerSocket(0, 1, LOOPBACK);
    address = "localhost:" + server.getLocalPort();
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
  }

  @Test
  void bytesPassBothWaysAndAReadWaitsUntilItsDeadline() throws IOException {
    try (Link link = transport.open(address, 57_600);
        Socket peer = server.accept()) {
      link.write(new byte[] {9, -1, -1, -3, 0}, 1, 4);
      assertThat(peer.getInputStream().readNBytes(4)).containsExactly(-1, -1, -3, 0);
      long deadline = System.nanoTime() + 2_500_000;
      assertThat(link.read(buffer, 0, 8, deadline)).isZero();
      assertThat(System.nanoTime() - deadline).isNotNegative();
      peer.getOutputStream().write(new byte[] {-1, -1, -3, 0});
      assertThat(link.read(buffer, 1, 2, System.nanoTime() + PATIENCE)).isEqualTo(2);
      assertThat(link.read(buffer, 3, 8, deadline)).isEqualTo(2);
      assertThat(buffer).startsWith(0, -1, -1, -3, 0);
      assertThat(link.baudAdjustable()).isFalse();
    }
  }

  @Test
  void anIpv6ServerIsReached() throws IOException {
    InetAddress host = InetAddress.getAllByName("::1")[0];
    assumeTrue(NetworkInterface.getByInetAddress(host) != null, "no IPv6 loopback");
    try (ServerSocket six = new ServerSocket(0, 1, host);
        Link link = transport.open("[::1]:" + six.getLocalPort(), 57_600);
        Socket peer = six.accept()) {
      link.write(new byte[] {5}, 0, 1);
      assertThat(peer.getInputStream().read()).isEqualTo(5);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "gateway.example:4001, gateway.example, 4001",
    "'[fd00::5%eth0]:1', fd00::5%eth0, 1",
    "' a:65535 ', a, 65535"
  })
  void addressesAreParsed(String text, String host, int port) throws IOException {
    assertThat(TcpAddress.parse(text)).isEqualTo(new TcpAddress(host, port));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "host",
        "4001",
        ":4001",
        "host:",
        "host:0",
        "host:65536",
        "host:x",
        "::1:4001",
        "tcp://host:1"
      })
  void aWrongAddressShowsTheRightForm(String text) {
    assertThatThrownBy(() -> TcpAddress.parse(text)).hasMessageContaining("HOST:PORT");
  }

  @Test
  void aServerThatIsOffIsNamed() throws IOException {
    try (Socket notListening = new Socket()) {
      notListening.bind(new InetSocketAddress(LOOPBACK, 0));
      String off = "127.0.0.1:" + notListening.getLocalPort();
      assertThatThrownBy(() -> transport.open(off, 57_600))
          .hasMessageContaining("Cannot connect to serial server " + off);
    }
  }

  @Test
  void anUnknownHostIsNamedAndAskedForAgain() throws IOException {
    AtomicBoolean known = new AtomicBoolean();
    Transport forgetful =
        new TcpTransport(
            host -> {
              if (!known.getAndSet(true)) {
                throw new UnknownHostException(host);
              }
              return new InetAddress[] {LOOPBACK};
            });
    assertThatThrownBy(() -> forgetful.open(address, 57_600))
        .hasMessageContaining("Cannot find the host");
    forgetful.open(address, 57_600).close();
  }

  @Test
  void aSlowLookupDoesNotHoldTheOpenUpAndServesTheNext() throws IOException {
    CompletableFuture<InetAddress[]> answer = new CompletableFuture<>();
    AtomicInteger lookups = new AtomicInteger();
    Transport slow =
        new TcpTransport(
            host -> {
              lookups.incrementAndGet();
              return answer.join();
            });
    assertThatThrownBy(() -> slow.open(address, 57_600))
        .hasMessageContaining("Cannot find the host");
    answer.complete(new InetAddress[] {LOOPBACK});
    slow.open(address, 57_600).close();
    assertThat(lookups).hasValue(1);
  }

  @Test
  void theEndOfTheStreamIsALostLink() throws IOException {
    try (Link link = transport.open(address, 57_600)) {
      server.accept().close();
      assertThatThrownBy(() -> link.read(buffer, 0, 8, System.nanoTime() + PATIENCE))
          .isInstanceOf(IOException.class)
          .hasMessageContainingAll(address, "closed the connection");
    }
  }

  @Test
  void aServerThatTakesNothingFailsTheWriteAndWhatWasQueuedIsDropped() throws IOException {
    Link link = transport.open(address, 57_600);
    try (Socket peer = server.accept()) {
      try (link) {
        assertThatThrownBy(() -> link.write(new byte[1 << 24], 0, 1 << 24))
            .hasMessageContaining("takes no more bytes");
      }
      assertThatThrownBy(() -> peer.getInputStream().readAllBytes())
          .isInstanceOf(SocketException.class);
    }
  }

  @Test
  void anIdleConnectionIsProbedEverySecond() throws IOException {
    try (SocketChannel channel = SocketChannel.open(server.getLocalSocketAddress())) {
      assumeTrue(
          channel.supportedOptions().contains(ExtendedSocketOptions.TCP_KEEPIDLE),
          "no keep-alive timing");
      Link link = new TcpLink(TcpAddress.parse(address), channel);
      try (link) {
        assertThat(channel.getOption(StandardSocketOptions.TCP_NODELAY)).isTrue();
        assertThat(channel.getOption(StandardSocketOptions.SO_KEEPALIVE)).isTrue();
        assertThat(channel.getOption(ExtendedSocketOptions.TCP_KEEPIDLE)).isEqualTo(1);
        assertThat(channel.getOption(ExtendedSocketOptions.TCP_KEEPINTERVAL)).isEqualTo(1);
        assertThat(channel.getOption(ExtendedSocketOptions.TCP_KEEPCOUNT)).isEqualTo(3);
      }
      assertThat(channel.isOpen()).isFalse();
    }
  }

  @Test
  void aTelnetGreetingInSingleBytesIsNamed() throws IOException {
    try (Link link = transport.open(address, 57_600);
        Socket peer = server.accept()) {
      peer.getOutputStream().write(new byte[] {-1, -5, 3});
      await()
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> link.read(buffer, 0, 1, System.nanoTime()))
                      .hasMessageContainingAll(address, "telnet", "raw TCP"));
    }
  }
}
