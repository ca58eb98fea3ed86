package dev.tendon.broker.internal;

import dev.tendon.text.Limits;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.activemq.artemis.core.remoting.impl.netty.ActiveMQChannelHandler;

/**
 * Stands between one client and Artemis, which by itself would take packets of 256 MiB, queue a
 * flood without bound, and let any web page in over WebSocket.
 */
final class PacketGate extends ByteToMessageDecoder {
  /** Leaves room for the longest topic beside a payload that is just too large for a node. */
  static final int MAX_PACKET_BYTES = Limits.MAX_BYTES + (128 << 10);

  private static final int CONNECT = 1;
  private static final int PUBLISH = 3;
  private static final int MAX_CONNECT_BYTES = 128 << 10;
  private static final int MAX_WAITING_BYTES = 128 << 10;
  private static final int PACKET_OVERHEAD_BYTES = 256;
  private static final String NODE_TOPICS = "tendon/";
  private static final long GOODBYE_MS = 50;
  private static final int MOST_GOODBYE_WAITS = 100;

  private final AtomicInteger waitingBytes = new AtomicInteger();
  private boolean connected;
  private int toSkip;

  @Override
  protected void decode(ChannelHandlerContext client, ByteBuf in, List<Object> out) {
    if (toSkip > 0) {
      int skipped = Math.min(toSkip, in.readableBytes());
      in.skipBytes(skipped);
      toSkip -= skipped;
      return;
    }
    int start = in.readerIndex();
    int type = in.getUnsignedByte(start) >> 4;
    if (connected == (type == CONNECT)) {
      refuse(client);
      return;
    }
    int body = start + 1;
    int length = 0;
    for (int shift = 0, digit = 0x80; digit >= 0x80; shift += 7) {
      if (shift > 21) {
        refuse(client);
        return;
      }
      if (body == in.writerIndex()) {
        return;
      }
      digit = in.getUnsignedByte(body++);
      length |= (digit & 0x7F) << shift;
    }
    int kept = Math.min(length, connected ? MAX_PACKET_BYTES : MAX_CONNECT_BYTES);
    if (in.writerIndex() - body < kept) {
      return;
    }
    // A node is sent the start of an oversized message, so that it can answer too_large.
    if (kept < length && !(type == PUBLISH && isForNode(in, body))) {
      refuse(client);
      return;
    }
    ByteBuf packet = new Packet(client, kept + 5).writeByte(in.getByte(start));
    int rest = kept;
    for (; rest >= 0x80; rest >>= 7) {
      packet.writeByte(rest | 0x80);
    }
    out.add(packet.writeByte(rest).writeBytes(in, body, kept));
    in.readerIndex(body + kept);
    toSkip = length - kept;
    connected = true;
  }

  private static boolean isForNode(ByteBuf in, int body) {
    return in.toString(body + 2, NODE_TOPICS.length(), StandardCharsets.US_ASCII)
        .equals(NODE_TOPICS);
  }

  private void refuse(ChannelHandlerContext client) {
    toSkip = Integer.MAX_VALUE;
    var unused = client.close();
  }

  /**
   * Artemis would otherwise drop the last words of a client that publishes and hangs up at once.
   */
  @Override
  public void channelInactive(ChannelHandlerContext client) {
    // Looked up now, because Netty empties the pipeline as soon as this returns.
    ChannelHandlerContext artemis = client.pipeline().context(ActiveMQChannelHandler.class);
    if (artemis == null) {
      client.fireChannelInactive();
    } else {
      reportGoneWhenServed(artemis, MOST_GOODBYE_WAITS);
    }
  }

  /** A reset is a hang-up like any other. */
  @Override
  public void exceptionCaught(ChannelHandlerContext client, Throwable cause) {
    var unused = client.close();
  }

  private void reportGoneWhenServed(ChannelHandlerContext artemis, int waitsLeft) {
    boolean served = waitingBytes.get() == 0 || waitsLeft == 0;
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

  /**
   * A packet whose release tells that Artemis has dealt with it. Until then it counts as waiting.
   */
  private final class Packet extends UnpooledHeapByteBuf {
    private final ChannelHandlerContext client;
    private final int weight;

    Packet(ChannelHandlerContext client, int size) {
      super(UnpooledByteBufAllocator.DEFAULT, size, size);
      this.client = client;
      this.weight = size + PACKET_OVERHEAD_BYTES;
      if (waitingBytes.addAndGet(weight) > MAX_WAITING_BYTES) {
        client.channel().config().setAutoRead(false);
      }
    }

    @Override
    protected void deallocate() {
      super.deallocate();
      int left = waitingBytes.addAndGet(-weight);
      if (left <= MAX_WAITING_BYTES && left + weight > MAX_WAITING_BYTES) {
        client
            .executor()
            .execute(
                () ->
                    client.channel().config().setAutoRead(waitingBytes.get() <= MAX_WAITING_BYTES));
      }
    }
  }
}
