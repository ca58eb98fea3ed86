package dev.tendon.mqttclient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.ProtocolException;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BoundedPacketsTest {
  private static final HexFormat HEX = HexFormat.ofDelimiter(" ");

  @Test
  void ordinaryPacketsPassUnchanged() throws IOException {
    String packets = "20 02 00 00 32 08 00 02 c3 a9 00 07 39 30 d0 00";
    assertThat(HEX.formatHex(bounded(packets).readNBytes(16))).isEqualTo(packets);
  }

  @Test
  void charactersThatPahoDiesOfBecomeQuestionMarks() throws IOException {
    assertThat(HEX.formatHex(bounded("30 08 00 05 01 61 ef bf bd 39").readNBytes(8)))
        .isEqualTo("30 06 00 03 3f 61 3f 39");
  }

  @Test
  void anOversizedPayloadKeepsBothEndsAndTheNextPacketIsWhole() throws IOException {
    byte[] middle = new byte[(1 << 21) - 5];
    InputStream in =
        new BoundedPackets(
            new SequenceInputStream(
                Collections.enumeration(
                    List.of(
                        bytes("30 80 80 80 01 00 01 74 41"),
                        new ByteArrayInputStream(middle),
                        bytes("5a d0 00")))));
    assertThat(HEX.formatHex(in.readNBytes(8))).isEqualTo("30 84 80 40 00 01 74 41");
    in.skipNBytes((1 << 20) - 1);
    assertThat(HEX.formatHex(in.readNBytes(3))).isEqualTo("5a d0 00");
  }

  @ParameterizedTest
  @ValueSource(strings = {"90 ff ff ff 7f", "30 ff ff ff ff 01", "30 02 00 01 74"})
  void nonsenseIsRefusedBeforeAnythingIsAllocated(String packet) {
    assertThatThrownBy(() -> bounded(packet).read()).isInstanceOf(ProtocolException.class);
  }

  private static InputStream bounded(String hex) {
    return new BoundedPackets(bytes(hex));
  }

  private static InputStream bytes(String hex) {
    return new ByteArrayInputStream(HEX.parseHex(hex));
  }
}
