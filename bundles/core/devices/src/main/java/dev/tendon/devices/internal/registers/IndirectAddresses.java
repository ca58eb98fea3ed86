package dev.tendon.devices.internal.registers;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model.IndirectSlot;
import dev.tendon.api.model.Register;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.command.RawWrite;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Span;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Finds the registers that raw bytes really reach, so that no rule can be dodged by address or
 * through an indirect window.
 */
public final class IndirectAddresses {
  private IndirectAddresses() {}

  /** Splits bytes at an address into whole registers, and refuses gaps and parts. */
  public static Map<Register, Long> registersAt(Actuator actuator, int address, byte[] bytes) {
    NavigableMap<Integer, Byte> byAddress = new TreeMap<>();
    for (int i = 0; i < bytes.length; i++) {
      byAddress.put(address + i, bytes[i]);
    }
    return registersOf(actuator, byAddress);
  }

  /**
   * Follows the indirect data bytes among {@code sent}, by the addresses that the servo holds now.
   */
  public static RawWrite follow(Actuator actuator, Map<Register, Long> sent, RegisterReader reader)
      throws IOException {
    List<IndirectSlot> slots =
        actuator.model().indirectSlots().stream()
            .filter(slot -> sent.containsKey(slot.data()))
            .toList();
    if (slots.isEmpty()) {
      return new RawWrite(actuator, sent, sent);
    }
    actuator.requireReadable();
    if (slots.stream().anyMatch(slot -> sent.containsKey(slot.address()))) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "an indirect address and its data are in one write; map first, then write the data");
    }
    Map<Register, Integer> targets = new HashMap<>();
    for (Span span : Span.joining(slots.stream().map(IndirectSlot::address).toList(), 128)) {
      Transfer read = reader.fetch(actuator.device(), span);
      slots.stream()
          .filter(slot -> Span.covers(read, slot.address()))
          .forEach(
              slot ->
                  targets.put(
                      slot.data(),
                      (int)
                          slot.address()
                              .decode(read.data(), slot.address().address() - span.address())));
    }
    return new RawWrite(actuator, sent, reachedBy(actuator, sent, targets));
  }

  private static Map<Register, Long> reachedBy(
      Actuator actuator, Map<Register, Long> sent, Map<Register, Integer> targets) {
    Set<Integer> windows =
        actuator.model().indirectSlots().stream()
            .map(slot -> slot.data().address())
            .collect(Collectors.toSet());
    NavigableMap<Integer, Byte> bytes = new TreeMap<>();
    sent.forEach(
        (register, value) -> {
          int start = targets.getOrDefault(register, register.address());
          if (start != register.address() && windows.contains(start)) {
            throw new TendonException(
                ErrorCode.UNSUPPORTED,
                register.name()
                    + " points at another indirect byte; map it to a register with map_indirect");
          }
          for (int i = 0; i < register.size(); i++) {
            if (bytes.put(start + i, (byte) (value >> (8 * i))) != null) {
              throw new TendonException(
                  ErrorCode.BAD_REQUEST,
                  "address "
                      + (start + i)
                      + " is reached twice through the indirect window; write it once");
            }
          }
        });
    return registersOf(actuator, bytes);
  }

  private static Map<Register, Long> registersOf(
      Actuator actuator, NavigableMap<Integer, Byte> bytes) {
    Map<Register, Long> values = new LinkedHashMap<>();
    for (Register register : actuator.model().registers()) {
      Map<Integer, Byte> own =
          bytes.subMap(register.address(), register.address() + register.size());
      if (own.isEmpty()) {
        continue;
      }
      if (own.size() < register.size()) {
        throw new TendonException(
            ErrorCode.BAD_REQUEST,
            "the bytes cover only part of "
                + register.name()
                + "; write all "
                + register.size()
                + " from address "
                + register.address());
      }
      byte[] whole = new byte[register.size()];
      own.forEach((address, value) -> whole[address - register.address()] = value);
      values.put(register, register.decode(whole, 0));
      own.clear();
    }
    if (!bytes.isEmpty()) {
      throw new TendonException(
          ErrorCode.UNKNOWN_REGISTER,
          actuator.model().name()
              + " has no register at address "
              + bytes.firstKey()
              + "; write around it");
    }
    return values;
  }
}
