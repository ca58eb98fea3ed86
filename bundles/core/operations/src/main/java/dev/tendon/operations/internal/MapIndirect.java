package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

final class MapIndirect extends BuiltIn {
  MapIndirect(OperationServices node) {
    super(
        node,
        "map_indirect",
        "Lines registers up in one window of bytes",
        "servo",
        "registers",
        "slot");
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    Selection selection = arguments.selection(Selection.Extent.SERVOS);
    Map<String, Map<String, Long>> writes = new LinkedHashMap<>();
    Map<String, Data> answers = new LinkedHashMap<>();
    List<WriteEffects> effects = new ArrayList<>();
    for (RegisterAccess table : selection.tables()) {
      Map<Model.IndirectSlot, Long> mapping = mapping(table, arguments);
      // Needed even where the entries are in RAM: no source says that a servo takes them under
      // torque.
      table.requireTorqueOff(name());
      Map<String, Long> entries = new LinkedHashMap<>();
      mapping.forEach((slot, target) -> entries.put(slot.address().name(), target));
      Model.IndirectSlot first = mapping.keySet().iterator().next();
      writes.put(table.servo().name(), entries);
      answers.put(
          table.servo().name(),
          new Data().with("address", first.data().address()).with("length", mapping.size()));
      if (first.address().eeprom()) {
        // It may leave the servo with drift.
        effects.add(new WriteEffects(table, table.byRegister(entries)));
      }
    }
    selection.robot().write(writes);
    Warnings warnings = new Warnings();
    effects.forEach(each -> each.describe(warnings));
    return selection.answer(answers, warnings);
  }

  /** The address for each slot of the window, in order. */
  private static Map<Model.IndirectSlot, Long> mapping(
      RegisterAccess table, CallArguments arguments) {
    List<Model.IndirectSlot> slots = table.model().indirectSlots();
    if (slots.isEmpty()) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED, "the " + table.model().name() + " has no indirect addresses");
    }
    int first = arguments.has("slot") ? arguments.integer("slot", 1, slots.size()) : 1;
    List<Integer> targets = new ArrayList<>();
    for (String name : CallArguments.names(arguments.required("registers"), "a register")) {
      Register register = mappable(table, name);
      IntStream.range(0, register.size()).forEach(i -> targets.add(register.address() + i));
    }
    if (targets.isEmpty()) {
      throw CallArguments.badRequest("'registers' is empty; name at least one");
    }
    List<Model.IndirectSlot> window = window(slots, first);
    if (targets.size() > window.size()) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "these registers take %d slots, but only %d lie together from slot %d; map fewer, or start elsewhere"
              .formatted(targets.size(), window.size(), first));
    }
    Map<Model.IndirectSlot, Long> mapping = new LinkedHashMap<>();
    for (int i = 0; i < targets.size(); i++) {
      mapping.put(window.get(i), (long) targets.get(i));
    }
    return mapping;
  }

  private static Register mappable(RegisterAccess table, String name) {
    Register register = table.register(name);
    boolean indirect =
        table.model().indirectSlots().stream()
            .flatMap(slot -> Stream.of(slot.address(), slot.data()))
            .anyMatch(entry -> entry.address() == register.address());
    if (register.eeprom() || indirect) {
      throw CallArguments.badRequest(
          register.name()
              + (indirect ? " is itself an indirect entry" : " is in EEPROM")
              + "; only ordinary RAM registers can be mapped");
    }
    return register;
  }

  /** The slots from {@code first} on whose data bytes follow each other. */
  private static List<Model.IndirectSlot> window(List<Model.IndirectSlot> slots, int first) {
    int end = first;
    while (end < slots.size()
        && slots.get(end).data().address() == slots.get(end - 1).data().address() + 1) {
      end++;
    }
    return slots.subList(first - 1, end);
  }
}
