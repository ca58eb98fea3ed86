package dev.tendon.api.model;

import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/** One entry of a control table. Values are raw, and signed where the register is. */
@ProviderType
public interface Register {
  /** In lower case with underscores, such as {@code goal_position}. */
  String name();

  int address();

  /** 1, 2 or 4 bytes, least significant first. */
  int size();

  boolean signed();

  boolean writable();

  /** Whether it survives power-off and is locked under torque. */
  boolean eeprom();

  /** The factory value, where one is published. */
  OptionalLong initial();

  /** The lowest value that may ever be written. */
  Bound min();

  /** The highest value that may ever be written. */
  Bound max();

  /** What one raw unit is in {@link #unit}; 1 where there is no unit. */
  double scale();

  /** Such as {@code rpm}, {@code V} or {@code pulse}; empty where there is none. */
  String unit();

  /**
   * One end of a register's range.
   *
   * @param value the fixed bound, which holds in any case
   * @param register a limit register whose present value is a further bound
   * @param negated whether that value counts with a minus sign
   */
  record Bound(long value, @Nullable String register, boolean negated) {}

  /** Reads this register's value from {@code bytes}, where it starts at {@code offset}. */
  default long decode(byte[] bytes, int offset) {
    long value = signed() ? bytes[offset + size() - 1] : bytes[offset + size() - 1] & 0xFF;
    for (int i = size() - 2; i >= 0; i--) {
      value = value << 8 | (bytes[offset + i] & 0xFF);
    }
    return value;
  }

  /** Puts {@code value} into {@code bytes}, starting at {@code offset}. */
  default void encode(long value, byte[] bytes, int offset) {
    for (int i = 0; i < size(); i++) {
      bytes[offset + i] = (byte) (value >> (8 * i));
    }
  }
}
