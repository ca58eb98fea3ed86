package dev.tendon.broker.internal;

import dev.tendon.text.Limits;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * Cuts one client's bytes into whole packets of bounded length. By itself Artemis would take
 * packets of 256 MiB, and let any web page in over WebSocket.
 */
final class PacketGate extends ByteToMessageDecoder {
  /** Leaves room for the longest topic beside a payload that is just too large for a node. */
  static final int MAX_PACKET_BYTES = Limits.MAX_BYTES + (128 << 10);

  private static final int CONNECT = 1;
  private static final int PUBLISH = 3;
  private static final int MAX_CONNECT_BYTES = 128 << 10;

  private static final String NODE_TOPICS = "tendon/";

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
    out.add(packet(in, start, body, kept));
    in.readerIndex(body + kept);
    toSkip = length - kept;
    connected = true;
  }

  private static byte[] packet(ByteBuf in, int start, int body, int length) {
    int header = 2;
    for (int rest = length; rest >= 0x80; rest >>= 7) {
      header++;
    }
    byte[] packet = new byte[header + length];
    packet[0] = in.getByte(start);
    for (int i = 1, rest = length; i < header; i++, rest >>= 7) {
      packet[i] = (byte) (rest >= 0x80 ? rest | 0x80 : rest);
    }
    in.getBytes(body, packet, header, length);
    return packet;
  }

  private static boolean isForNode(ByteBuf in, int body) {
    return in.toString(body + 2, NODE_TOPICS.length(), StandardCharsets.US_ASCII)
        .equals(NODE_TOPICS);
  }

  private void refuse(ChannelHandlerContext client) {
    toSkip = Integer.MAX_VALUE;
    var unused = client.close();
  }

  /** A reset is a hang-up like any other. */
  @Override
  public void exceptionCaught(ChannelHandlerContext client, Throwable cause) {
    var unused = client.close();
  }
}
