package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Link;
import dev.tendon.ports.TelnetGreeting;
import java.io.IOException;
import java.util.Optional;

/** Finds packets in a stream of bytes that may hold anything, in fixed memory. */
final class PacketReader {
  /** What stands at a header. */
  enum Framing {
    INCOMPLETE,
    SOUND,
    CORRUPT
  }

  /** A full packet with the most stuffing there can be. */
  private static final int MAX_STUFFED_SIZE = PacketFormat.MAX_SIZE * 4 / 3;

  private static final int GARBLED_AFTER_BYTES = 8;

  private final byte[] buffer = new byte[8 * PacketFormat.MAX_SIZE];
  private final byte[] body = new byte[MAX_STUFFED_SIZE];
  private final TelnetGreeting telnet = new TelnetGreeting();
  private int start;
  private int end;
  private int id;
  private int bodyLength;
  private int corruptSize;
  private long discarded;
  private long discardedAtLastStatus;

  /** Reads once from the link, and returns how many bytes came. */
  int fill(Link link, long deadlineNanos) throws IOException {
    // One used byte stays, for seek to look back at.
    int drop = Math.max(0, start - 1);
    System.arraycopy(buffer, drop, buffer, 0, end - drop);
    start -= drop;
    end -= drop;
    int count = link.read(buffer, end, buffer.length - end, deadlineNanos);
    end += count;
    return count;
  }

  /** Skips noise. True if a header is next, with enough bytes for the shortest packet. */
  boolean seek() {
    // A packet that lost its last byte, an FF, was completed by the first byte of this header.
    if (start > 0 && start < end && !mayBeHeader(start) && mayBeHeader(start - 1)) {
      start--;
    }
    while (start < end && !mayBeHeader(start)) {
      discard(1);
    }
    return available() >= PacketFormat.MIN_SIZE;
  }

  /** Takes the packet that {@link #seek} found, unless more of it must come first. */
  Framing frame() {
    id = byteAt(PacketFormat.ID_AT);
    int size = statedSize();
    boolean status = byteAt(PacketFormat.CODE_AT) == PacketFormat.STATUS;
    if ((id > PacketFormat.MAX_ID && id != PacketFormat.BROADCAST)
        || size < (status ? PacketFormat.STATUS_OVERHEAD : PacketFormat.MIN_SIZE)
        || size > MAX_STUFFED_SIZE) {
      return reject(0);
    }
    if (size > available()) {
      // Stuffing keeps headers out of a body, so one in there shows that this packet broke off.
      return holdsLaterHeader() ? reject(0) : Framing.INCOMPLETE;
    }
    int crcAt = size - PacketFormat.CRC_SIZE;
    if (crc(0, 0, crcAt) != shortAt(crcAt)) {
      return reject(size);
    }
    copyBody(start + crcAt, !atSharedReply());
    start += size;
    if (status) {
      forgetNoise();
    }
    return Framing.SOUND;
  }

  private Framing reject(int size) {
    corruptSize = size;
    // Only the header goes: the stated length may be wrong, and cover sound packets.
    discard(PacketFormat.HEADER_SIZE);
    return Framing.CORRUPT;
  }

  private void copyBody(int bodyEnd, boolean stuffed) {
    bodyLength = 0;
    for (int i = start + PacketFormat.CODE_AT; i < bodyEnd; i++) {
      if (!stuffed || buffer[i] != (byte) 0xFD || !PacketFormat.needsStuffing(buffer, i)) {
        body[bodyLength++] = buffer[i];
      }
    }
  }

  private boolean holdsLaterHeader() {
    for (int at = start + PacketFormat.HEADER_SIZE; at + PacketFormat.HEADER_SIZE <= end; at++) {
      if (mayBeHeader(at)) {
        return true;
      }
    }
    return false;
  }

  private boolean mayBeHeader(int at) {
    for (int i = 0; i < PacketFormat.HEADER_SIZE && at + i < end; i++) {
      if (buffer[at + i] != (byte) (PacketFormat.HEADER >> (24 - 8 * i))) {
        return false;
      }
    }
    return true;
  }

  /** The ID of the packet last framed, sound or not. */
  int id() {
    return id;
  }

  /** The size of the last corrupt packet if only its CRC was wrong, else 0. */
  int corruptSize() {
    return corruptSize;
  }

  boolean isStatus() {
    return body[0] == PacketFormat.STATUS;
  }

  int errorByte() {
    return body[1] & 0xFF;
  }

  int dataLength() {
    return bodyLength - 2;
  }

  int data(int index) {
    return body[2 + index] & 0xFF;
  }

  void copyData(byte[] target) {
    System.arraycopy(body, 2, target, 0, dataLength());
  }

  // The bytes not yet framed, counted from the header, for the parts of a fast read's reply.

  boolean atSharedReply() {
    return byteAt(PacketFormat.ID_AT) == PacketFormat.BROADCAST
        && byteAt(PacketFormat.CODE_AT) == PacketFormat.STATUS;
  }

  int available() {
    return end - start;
  }

  int statedSize() {
    return PacketFormat.CODE_AT + shortAt(PacketFormat.LENGTH_AT);
  }

  int byteAt(int offset) {
    return buffer[start + offset] & 0xFF;
  }

  int shortAt(int offset) {
    return byteAt(offset) | (byteAt(offset + 1) << 8);
  }

  int crc(int seed, int from, int to) {
    return Crc.update(seed, buffer, start + from, start + to);
  }

  void copy(int offset, byte[] target, int length) {
    System.arraycopy(buffer, start + offset, target, 0, length);
  }

  void consume(int count) {
    start += count;
    forgetNoise();
  }

  void discard(int count) {
    for (int i = 0; i < count; i++) {
      telnet.add(buffer[start++]);
    }
    discarded += count;
  }

  /** How many bytes so far belonged to no sound packet. */
  long discarded() {
    return discarded;
  }

  /** Starts the diagnosis afresh. */
  void forgetNoise() {
    discardedAtLastStatus = discarded;
    telnet.reset();
  }

  Optional<String> diagnosis() {
    if (telnet.seen()) {
      return Optional.of(TelnetGreeting.DIAGNOSIS);
    }
    if (discarded - discardedAtLastStatus < GARBLED_AFTER_BYTES) {
      return Optional.empty();
    }
    return Optional.of(
        "Bytes arrive, but no sound reply; two servos may share an ID (connect one at a time),"
            + " the baud rate may be wrong, or the wiring faulty");
  }
}
