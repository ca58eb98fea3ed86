package dev.tendon.protocol2.internal;

/** Builds instruction packets one behind the other, stuffing as it goes. */
final class PacketWriter {
  /** So much data fits in a packet, however much of it has to be stuffed. */
  static final int ALWAYS_FITS = 752;

  /** Room for a packet and one more entry, which is taken back if it does not fit. */
  private static final int PACKET_ROOM = 3 * PacketFormat.MAX_SIZE;

  private final byte[] bytes = new byte[8 * PacketFormat.MAX_SIZE + PACKET_ROOM];
  private int start;
  private int size;

  PacketWriter begin(int id, int code) {
    start = size;
    for (int shift = 24; shift >= 0; shift -= 8) {
      bytes[size++] = (byte) (PacketFormat.HEADER >> shift);
    }
    bytes[start + PacketFormat.ID_AT] = (byte) id;
    bytes[start + PacketFormat.CODE_AT] = (byte) code;
    size = start + PacketFormat.PARAMETERS_AT;
    return this;
  }

  PacketWriter put(int value) {
    bytes[size++] = (byte) value;
    if (PacketFormat.needsStuffing(bytes, size)) {
      bytes[size++] = (byte) 0xFD;
    }
    return this;
  }

  PacketWriter putShort(int value) {
    return put(value).put(value >> 8);
  }

  PacketWriter put(byte[] data, int offset, int length) {
    for (int i = 0; i < length; i++) {
      put(data[offset + i]);
    }
    return this;
  }

  /** Adds all the data if the packet can take it, else a first piece. Returns the length added. */
  int putAsMuchAsFits(byte[] data, int offset, int length) {
    int before = size;
    if (length <= PacketFormat.MAX_SIZE && put(data, offset, length).fits()) {
      return length;
    }
    size = before;
    put(data, offset, ALWAYS_FITS);
    return ALWAYS_FITS;
  }

  /** Takes back the packet being built. */
  void abandon() {
    size = start;
  }

  void end() {
    int length = size + PacketFormat.CRC_SIZE - start - PacketFormat.CODE_AT;
    bytes[start + PacketFormat.LENGTH_AT] = (byte) length;
    bytes[start + PacketFormat.LENGTH_AT + 1] = (byte) (length >> 8);
    int crc = Crc.update(0, bytes, start, size);
    bytes[size++] = (byte) crc;
    bytes[size++] = (byte) (crc >> 8);
  }

  /** Whether the packet being built is still within the servos' limit. */
  boolean fits() {
    return size - start + PacketFormat.CRC_SIZE <= PacketFormat.MAX_SIZE;
  }

  boolean hasRoomForPacket() {
    return bytes.length - size >= PACKET_ROOM;
  }

  /** Takes back what was added since {@link #size} had this value. */
  void truncate(int earlierSize) {
    size = earlierSize;
  }

  int size() {
    return size;
  }

  byte[] bytes() {
    return bytes;
  }
}
