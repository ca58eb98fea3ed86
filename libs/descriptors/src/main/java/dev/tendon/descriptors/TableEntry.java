package dev.tendon.descriptors;

import dev.tendon.api.model.Register;
import java.util.OptionalLong;

/** A register, with everything that its lineage says about it worked in. */
record TableEntry(
    String name,
    int address,
    int size,
    boolean signed,
    boolean writable,
    boolean eeprom,
    OptionalLong initial,
    Register.Bound min,
    Register.Bound max,
    double scale,
    String unit)
    implements Register {

  static Register.Bound fixed(long value) {
    return new Register.Bound(value, null, false);
  }
}
