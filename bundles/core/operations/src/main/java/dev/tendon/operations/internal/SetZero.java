package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Moves the zeros of all the servos that a name stands for, or of none. */
final class SetZero extends BuiltIn {
  SetZero(OperationServices node) {
    super(node, "set_zero", "Makes the present position 0", "servo", "force");
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    Selection selection = arguments.selection(Selection.Extent.AXES);
    List<RegisterAccess> tables = selection.tables();
    for (RegisterAccess table : tables) {
      table.requireFreeZero(null, arguments.force());
      table.requireTorqueOff(name());
    }
    List<ZeroChange> changes =
        tables.stream()
            .map(table -> new ZeroChange(table, target(table, tables), selection.lone()))
            .toList();
    Map<String, Map<String, Long>> values = new LinkedHashMap<>();
    changes.forEach(
        change -> values.put(change.servo(), Map.of(change.register(), change.offset())));
    try {
      selection.robot().write(values);
      changes.forEach(ZeroChange::confirm);
    } catch (TendonException e) {
      throw undo(changes, e);
    }
    Warnings warnings = new Warnings();
    Map<String, Data> answers = new LinkedHashMap<>();
    for (ZeroChange change : changes) {
      change.describe(warnings);
      change.settleTurn(warnings);
      answers.put(change.servo(), new Data().with("homing_offset", change.offset()));
    }
    return selection.answer(answers, warnings);
  }

  /** A shadow must read what its joint will, whatever their offsets in tendon.yaml are. */
  private static long target(RegisterAccess table, List<RegisterAccess> all) {
    return all.stream()
        .map(other -> other.servo().joint())
        .filter(other -> other.name().equals(table.servo().joint().mechanism().shadowOf()))
        .map(joint -> table.scale().raw(joint.offsetDeg()))
        .findFirst()
        .orElse((long) table.model().centerPosition());
  }

  private static TendonException undo(List<ZeroChange> changes, TendonException cause) {
    List<String> cures = new ArrayList<>();
    for (ZeroChange change : changes) {
      if (!change.undo()) {
        cures.add("'" + change.undoCommand() + "'");
      }
    }
    return new TendonException(
        cause.code(),
        cause.getMessage()
            + (cures.isEmpty()
                ? ". No zero has changed"
                : ". The old zero may be lost; put it back with " + String.join(" and ", cures)));
  }
}
