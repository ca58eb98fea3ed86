package dev.tendon.devices.internal;

import static dev.tendon.devices.internal.TestNode.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.config.BusSettings;
import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Transport;
import dev.tendon.simulator.Packets;
import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class GarbledLineTest extends NodeFixture {
  private static final int INSTRUCTION_AT = 7;

  private volatile boolean garbleReads;

  /**
   * The simulated line, but with noise for every request at a wrong rate, and on demand with only
   * pings left whole.
   */
  private final class NoisyLink implements Link {
    private final Link link;
    private int baud;
    private boolean noiseDue;
    private boolean pinged;

    NoisyLink(Link link, int baud) {
      this.link = link;
      this.baud = baud;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      noiseDue = baud != TestNode.BAUD;
      pinged = bytes[offset + INSTRUCTION_AT] == Packets.PING;
      link.write(bytes, offset, length);
    }

    @Override
    public int read(byte[] bytes, int offset, int length, long deadlineNanos) throws IOException {
      if (noiseDue) {
        noiseDue = false;
        Arrays.fill(bytes, offset, offset + 12, (byte) 0x78);
        return 12;
      }
      int count = link.read(bytes, offset, length, deadlineNanos);
      if (count > 0 && garbleReads && !pinged) {
        bytes[offset + count - 1]++;
      }
      return count;
    }

    @Override
    public boolean baudAdjustable() {
      return true;
    }

    @Override
    public boolean setBaud(int rate) throws IOException {
      baud = rate;
      return link.setBaud(rate);
    }

    @Override
    public void close() throws IOException {
      link.close();
    }
  }

  private void launch(String servos, int configuredBaud) {
    prepare(servos).buses.set(0, new BusSettings("main", "noisy", "port", configuredBaud, 0, 100));
    node.launch()
        .node
        .add(
            new Transport() {
              @Override
              public String scheme() {
                return "noisy";
              }

              @Override
              public Link open(String address, int baud) throws IOException {
                return new NoisyLink(node.bus.open(baud), baud);
              }
            });
  }

  @Test
  void noiseAtAWrongRateIsNoClashAndTheSearchGoesOn() {
    launch("5=" + H54, 0);
    node.awaitOnline(1);
    assertThat(node.eventsOf("id_clash")).isEmpty();
  }

  @Test
  void twinsThatCollideOnlyInTheirReadingsAreNamedAsAClash() {
    garbleReads = true;
    launch("2=" + H54, TestNode.BAUD);
    assertThat(node.awaitEvent("id_clash").message()).contains("ID 2");
    garbleReads = false;
    node.awaitOnline(1);
    eventually(
        () -> assertThat(String.valueOf(node.main().status().reason())).doesNotContain("clash"));
  }
}
