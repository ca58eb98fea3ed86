package dev.tendon.broker.internal;

import dev.tendon.payloads.Floods;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.apache.activemq.artemis.core.remoting.impl.netty.ActiveMQChannelHandler;
import org.jspecify.annotations.Nullable;

/**
 * Holds one client's packets until Artemis, which would queue them without bound, is ready. A
 * client that goes on sending commands faster than Artemis takes them loses its stale ones here.
 * Otherwise they would wait for seconds in its socket, and reach the node as if they were new.
 */
final class ClientQueue extends ChannelInboundHandlerAdapter {
  /** So many packets may wait in one burst before any is shed. */
  static final int LONGEST_WHOLE_BURST = 20_000;

  private static final long BURST_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final int MOST_BYTES_IN_ARTEMIS = 64 << 10;
  // Room for the floods of some dozens of servos to show as such.
  private static final int MOST_HELD_BYTES = 4 << 20;
  private static final int MOST_UNSHEDDABLE_BYTES = 64 << 10;
  private static final int PACKET_OVERHEAD_BYTES = 256;
  private static final int PUBLISH_AT_QOS_0 = 0x30;
  private static final Pattern COMMAND_TOPIC =
      Pattern.compile("tendon/[^/]+/(?:set|(?:servo|controller)/[^/]+/set(?:/.*)?)");
  private static final long GOODBYE_MS = 50;
  private static final int MOST_GOODBYE_WAITS = 100;

  private final Deque<HeldPacket> held = new ArrayDeque<>();
  private final AtomicInteger bytesInArtemis = new AtomicInteger();
  private int heldBytes;
  private int unsheddableBytes;
  private int nextLook = Floods.GROWTH;
  private long burstLength;
  private long behindAt;
  private int protocolVersion;
  private String lastTopic = "";
  private boolean lastTopicTakesCommands;

  /** Takes the whole packets that {@link PacketGate} makes, of which the first is a CONNECT. */
  @Override
  public void channelRead(ChannelHandlerContext client, Object message) {
    byte[] packet = (byte[]) message;
    if (protocolVersion == 0) {
      int afterName = afterText(packet, body(packet));
      protocolVersion = afterName < packet.length ? packet[afterName] : -1;
    }
    if (!held.isEmpty()) {
      behindAt = System.nanoTime();
      burstLength++;
    } else if (burstLength > 0 && System.nanoTime() - behindAt > BURST_GAP_NANOS) {
      burstLength = 0;
    }
    HeldPacket next =
        new HeldPacket(packet, burstLength > LONGEST_WHOLE_BURST ? sheddableKind(packet) : null);
    held.add(next);
    count(next, 1);
    if (held.size() > nextLook) {
      Floods.shed(held, HeldPacket::kind, shed -> count(shed, -1));
      nextLook = held.size() + Floods.GROWTH;
    }
    feed(client, MOST_BYTES_IN_ARTEMIS);
  }

  /** Left to {@link #feed}: a decoder that is told of a read that gave it nothing asks for more. */
  @Override
  public void channelReadComplete(ChannelHandlerContext client) {}

  /**
   * Artemis would otherwise drop the last words of a client that publishes and hangs up at once.
   */
  @Override
  public void channelInactive(ChannelHandlerContext client) {
    feed(client, Integer.MAX_VALUE);
    // Looked up now, because Netty empties the pipeline as soon as this returns.
    ChannelHandlerContext artemis = client.pipeline().context(ActiveMQChannelHandler.class);
    if (artemis == null) {
      client.fireChannelInactive();
    } else {
      reportGoneWhenServed(artemis, MOST_GOODBYE_WAITS);
    }
  }

  private void feed(ChannelHandlerContext client, int mostBytesInArtemis) {
    while (!held.isEmpty() && bytesInArtemis.get() <= mostBytesInArtemis) {
      HeldPacket oldest = held.remove();
      count(oldest, -1);
      client.fireChannelRead(new TrackedPacket(client, oldest)).fireChannelReadComplete();
    }
    nextLook = Math.min(nextLook, held.size() + Floods.GROWTH);
    boolean room = heldBytes <= MOST_HELD_BYTES && unsheddableBytes <= MOST_UNSHEDDABLE_BYTES;
    if (client.channel().config().isAutoRead() != room) {
      client.channel().config().setAutoRead(room);
    }
  }

  private void count(HeldPacket packet, int sign) {
    heldBytes += sign * packet.weight();
    unsheddableBytes += packet.kind() == null ? sign * packet.weight() : 0;
  }

  /** Null unless it is a command that neither the broker nor the node must answer or keep. */
  private @Nullable String sheddableKind(byte[] packet) {
    int body = body(packet);
    int payload = afterText(packet, body);
    if (packet[0] != PUBLISH_AT_QOS_0 || payload >= packet.length) {
      return null;
    }
    String topic = new String(packet, body + 2, payload - body - 2, StandardCharsets.ISO_8859_1);
    if (!topic.equals(lastTopic)) {
      lastTopic = topic;
      lastTopicTakesCommands = COMMAND_TOPIC.matcher(topic).matches();
    }
    // In MQTT 5 properties come first, and may set a topic alias that later packets need.
    if (!lastTopicTakesCommands || (protocolVersion == 5 && packet[payload] != 0)) {
      return null;
    }
    String kind = Floods.kind(topic, packet, payload);
    return Floods.hasTransaction(kind) ? null : kind;
  }

  /** Where a packet's fixed header ends. */
  private static int body(byte[] packet) {
    int last = 1;
    while (packet[last] < 0) {
      last++;
    }
    return last + 1;
  }

  /** Where a length-prefixed text ends; past the packet if it is malformed. */
  private static int afterText(byte[] packet, int at) {
    return at + 2 > packet.length
        ? at + 2
        : at + 2 + ((packet[at] & 0xFF) << 8 | (packet[at + 1] & 0xFF));
  }

  private void reportGoneWhenServed(ChannelHandlerContext artemis, int waitsLeft) {
    boolean served = bytesInArtemis.get() == 0 || waitsLeft == 0;
    Callable<Boolean> next =
        () -> {
          if (served) {
            ((ActiveMQChannelHandler) artemis.handler()).channelInactive(artemis);
          } else {
            reportGoneWhenServed(artemis, waitsLeft - 1);
          }
          return served;
        };
    var unused = artemis.executor().schedule(next, GOODBYE_MS, TimeUnit.MILLISECONDS);
  }

  @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
  private record HeldPacket(byte[] bytes, @Nullable String kind) {
    int weight() {
      return bytes.length + PACKET_OVERHEAD_BYTES;
    }
  }

  /** A packet whose release tells that Artemis has dealt with it. */
  private final class TrackedPacket extends UnpooledHeapByteBuf {
    private final ChannelHandlerContext client;
    private final int weight;

    TrackedPacket(ChannelHandlerContext client, HeldPacket packet) {
      super(UnpooledByteBufAllocator.DEFAULT, packet.bytes(), packet.bytes().length);
      this.client = client;
      weight = packet.weight();
      bytesInArtemis.addAndGet(weight);
    }

    @Override
    protected void deallocate() {
      super.deallocate();
      int left = bytesInArtemis.addAndGet(-weight);
      // At half, so that packets are handed over in batches.
      if (left <= MOST_BYTES_IN_ARTEMIS / 2 && left + weight > MOST_BYTES_IN_ARTEMIS / 2) {
        client.executor().execute(() -> feed(client, MOST_BYTES_IN_ARTEMIS));
      }
    }
  }
}
