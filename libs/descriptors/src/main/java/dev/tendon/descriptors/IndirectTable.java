package dev.tendon.descriptors;

import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** The indirect entries of a model. Models share one, since it can hold hundreds of registers. */
final class IndirectTable {
  private final List<Model.IndirectSlot> slots;
  private final Map<String, Optional<Register>> byName = new HashMap<>();
  private final List<Register> registers = new ArrayList<>();

  /** A run of entries, each of which may point at an address from {@code min} to {@code max}. */
  record Block(int count, int address, int data, int min, int max, int ramStart) {
    static Block of(Keys keys, int ramStart) {
      return new Block(
          (int) keys.whole("count", 0),
          (int) keys.whole("address", 0),
          (int) keys.whole("data", 0),
          (int) keys.whole("min", 0),
          (int) keys.whole("max", RegisterSyntax.LAST_ADDRESS),
          ramStart);
    }
  }

  IndirectTable(List<Block> blocks) {
    List<Model.IndirectSlot> all = new ArrayList<>();
    for (Block block : blocks) {
      for (int i = 0; i < block.count(); i++) {
        int slot = all.size() + 1;
        int address = block.address() + 2 * i;
        int data = block.data() + i;
        all.add(
            new Model.IndirectSlot(
                add(
                    "indirect_address_" + slot,
                    address,
                    2,
                    address < block.ramStart(),
                    data,
                    block.min(),
                    block.max()),
                add("indirect_data_" + slot, data, 1, false, 0, 0, 255)));
      }
    }
    slots = List.copyOf(all);
    registers.sort(Comparator.comparingInt(Register::address));
  }

  private Register add(
      String name, int address, int size, boolean eeprom, int initial, int min, int max) {
    Register register =
        new TableEntry(
            name,
            address,
            size,
            false,
            true,
            eeprom,
            OptionalLong.of(initial),
            TableEntry.fixed(min),
            TableEntry.fixed(max),
            1,
            "");
    registers.add(register);
    byName.put(name, Optional.of(register));
    return register;
  }

  List<Model.IndirectSlot> slots() {
    return slots;
  }

  List<Register> registers() {
    return registers;
  }

  Optional<Register> register(String name) {
    return byName.getOrDefault(name, Optional.empty());
  }
}
