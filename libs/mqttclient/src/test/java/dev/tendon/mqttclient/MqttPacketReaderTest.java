package dev.tendon.mqttclient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MqttPacketReaderTest {
  private static final HexFormat HEX = HexFormat.ofDelimiter(" ");

  private final List<ReceivedMessage> messages = new ArrayList<>();

  @Test
  void aMessageReachesTheListenerBeforePahoSeesTheNextPacket() throws IOException {
    InputStream in = reader("20 02 00 00 31 06 00 02 c3 a9 39 30 d0 00");
    assertThat(HEX.formatHex(in.readNBytes(4))).isEqualTo("20 02 00 00");
    assertThat(messages).isEmpty();
    assertThat(HEX.formatHex(in.readNBytes(2))).isEqualTo("d0 00");
    assertThat(messages)
        .extracting(
            ReceivedMessage::topic, m -> HEX.formatHex(m.payload()), ReceivedMessage::retained)
        .containsExactly(tuple("é", "39 30", true));
  }

  @Test
  void pahoGetsTheIdOfAMessageThatNeedsAnAcknowledgement() throws IOException {
    assertThat(HEX.formatHex(reader("32 08 00 02 c3 a9 00 07 39 30").readNBytes(7)))
        .isEqualTo("32 05 00 01 2d 00 07");
    assertThat(HEX.formatHex(messages.get(0).payload())).isEqualTo("39 30");
  }

  @Test
  void charactersThatPahoDiesOfBecomeQuestionMarks() throws IOException {
    assertThat(reader("30 08 00 05 01 61 ef bf bd 39 d0 00").read()).isEqualTo(0xd0);
    assertThat(messages.get(0).topic()).isEqualTo("?a?");
  }

  @Test
  void anOversizedPayloadKeepsBothEndsAndTheNextPacketIsWhole() throws IOException {
    byte[] middle = new byte[(1 << 21) - 5];
    InputStream in =
        new MqttPacketReader(
            new SequenceInputStream(
                Collections.enumeration(
                    List.of(
                        bytes("30 80 80 80 01 00 01 74 41"),
                        new ByteArrayInputStream(middle),
                        bytes("5a d0 00")))),
            messages::add);
    assertThat(HEX.formatHex(in.readNBytes(2))).isEqualTo("d0 00");
    assertThat(messages.get(0).payload()).hasSize((1 << 20) + 1).startsWith(0x41).endsWith(0x5a);
  }

  @ParameterizedTest
  @ValueSource(strings = {"90 ff ff ff 7f", "30 ff ff ff ff 01", "30 02 00 01 74"})
  void nonsenseIsRefusedBeforeAnythingIsAllocated(String packet) {
    assertThatThrownBy(() -> reader(packet).read()).isInstanceOf(ProtocolException.class);
  }

  private InputStream reader(String hex) {
    return new MqttPacketReader(bytes(hex), messages::add);
  }

  private static InputStream bytes(String hex) {
    return new ByteArrayInputStream(HEX.parseHex(hex));
  }
}
