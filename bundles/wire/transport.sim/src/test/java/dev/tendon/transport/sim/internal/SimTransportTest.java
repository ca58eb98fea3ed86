package dev.tendon.transport.sim.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.model.Catalog;
import dev.tendon.api.wire.Link;
import dev.tendon.descriptors.Catalogs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SimTransportTest {
  private static final Catalog CATALOG =
      Catalogs.fromPaths(List.of(Path.of(System.getProperty("tendon.root"), "bundles/models")));
  private static final String ADDRESS = "1=H54-200-S500-R";
  private static final String TORQUE_ON = "FFFFFD000106000332020130EC";
  private static final String REG_WRITE_LED = "FFFFFD00010600043302012480";
  private static final String READ_POSITION = "FFFFFD0001070002630204001BF9";
  private static final String ACTION = "FFFFFD000103000502CE";

  private final SimTransport transport = new SimTransport();

  @BeforeEach
  void loadModels() {
    transport.setCatalog(CATALOG);
  }

  /** The reply's error byte; -1 if there is none. */
  private static int send(Link link, String hex) throws IOException {
    byte[] bytes = HexFormat.of().parseHex(hex);
    link.write(bytes, 0, bytes.length);
    byte[] reply = new byte[64];
    return link.read(reply, 0, reply.length, System.nanoTime()) == 0 ? -1 : reply[8];
  }

  /** Action succeeds only on the servo that has a write staged. */
  private static boolean isMarked(Link link) throws IOException {
    return send(link, ACTION) == 0;
  }

  private Link openFrom(String thread) throws IOException {
    String own = Thread.currentThread().getName();
    Thread.currentThread().setName(thread);
    try {
      return transport.open(ADDRESS, 57_600);
    } finally {
      Thread.currentThread().setName(own);
    }
  }

  @Test
  void servosOutlastTheirLinkAndTheirModels() throws IOException {
    try (Link link = transport.open(ADDRESS, 57_600)) {
      send(link, REG_WRITE_LED);
    }
    transport.unsetCatalog(CATALOG);
    try (Link link = transport.open(" 1 = h54-200-s500-r", 57_600)) {
      assertThat(isMarked(link)).isTrue();
    }
    assertThatThrownBy(() -> transport.open("2=XM430-W350", 57_600))
        .hasMessageContaining("no servo models");
  }

  @Test
  void aChangedLoadGoesToTheSameServos() throws IOException {
    try (Link link = transport.open(ADDRESS + ":min_deg=-10", 57_600)) {
      send(link, REG_WRITE_LED);
      assertThat(position(link)).isZero();
    }
    try (Link link = transport.open(ADDRESS + ":min_deg=90", 57_600)) {
      assertThat(isMarked(link)).isTrue();
      assertThat(position(link)).isEqualTo(125_481);
    }
  }

  private static int position(Link link) throws IOException {
    byte[] read = HexFormat.of().parseHex(READ_POSITION);
    link.write(read, 0, read.length);
    byte[] reply = new byte[64];
    assertThat(link.read(reply, 0, reply.length, System.nanoTime())).isEqualTo(15);
    return ByteBuffer.wrap(reply).order(ByteOrder.LITTLE_ENDIAN).getInt(9);
  }

  @Test
  void twoBusesWithOneAddressEachKeepTheirOwnServos() throws IOException {
    try (Link left = openFrom("left");
        Link right = openFrom("right")) {
      send(right, REG_WRITE_LED);
      assertThat(isMarked(left)).isFalse();
    }
    try (Link right = openFrom("right")) {
      assertThat(isMarked(right)).isTrue();
    }
  }

  @Test
  void servosStartAtTheFirstRateAndStayThere() throws IOException {
    try (Link link = transport.open(ADDRESS, 1_000_000)) {
      assertThat(send(link, TORQUE_ON)).isZero();
    }
    try (Link link = transport.open(ADDRESS, 57_600)) {
      assertThat(send(link, TORQUE_ON)).isEqualTo(-1);
    }
  }

  @Test
  void aWrongAddressNamesTheCure() {
    assertThatThrownBy(() -> transport.open("1=XM430-W35", 57_600))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("did you mean 'XM430-W350'");
  }
}
