package dev.tendon.simulator;

import dev.tendon.api.model.Register;
import java.util.OptionalLong;

/** A copy of one {@link Register}, so that a servo outlives the bundle that described it. */
record SimRegister(
    String name,
    int address,
    int size,
    boolean signed,
    boolean writable,
    boolean eeprom,
    OptionalLong initial,
    Register.Bound min,
    Register.Bound max) {
  private static final Register.Bound ZERO = new Register.Bound(0, null, false);

  /** Stands for a register that the model lacks: it reads as 0 and keeps nothing. */
  static final SimRegister ABSENT =
      new SimRegister("", 0, 0, false, false, false, OptionalLong.empty(), ZERO, ZERO);

  static SimRegister of(Register r) {
    return new SimRegister(
        r.name(),
        r.address(),
        r.size(),
        r.signed(),
        r.writable(),
        r.eeprom(),
        r.initial(),
        r.min(),
        r.max());
  }

  boolean exists() {
    return size > 0;
  }

  boolean is(SimRegister other) {
    return exists() && other.exists() && address == other.address;
  }

  long get(byte[] table) {
    long value = 0;
    for (int i = size - 1; i >= 0; i--) {
      byte b = table[address + i];
      value = value << 8 | (signed && i == size - 1 ? b : b & 0xFF);
    }
    return value;
  }

  void put(byte[] table, long value) {
    for (int i = 0; i < size; i++) {
      table[address + i] = (byte) (value >> (8 * i));
    }
  }
}
