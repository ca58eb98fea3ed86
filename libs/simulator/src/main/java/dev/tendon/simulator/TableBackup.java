package dev.tendon.simulator;

import dev.tendon.api.model.Role;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The copy of the control table that Control Table Backup keeps inside a servo. */
final class TableBackup {
  private final ControlTable table;
  private final Blueprint blueprint;
  private byte @Nullable [] saved;

  TableBackup(ControlTable table) {
    this.table = table;
    blueprint = table.blueprint;
  }

  static boolean isGain(SimRegister cell) {
    return cell.name().endsWith("_gain");
  }

  void store() {
    saved = table.bytes.clone();
    table.set(blueprint.cell("backup_ready"), 1);
  }

  /** Returns false if nothing was ever stored. */
  boolean restoreEeprom() {
    restore(cell -> cell.eeprom() && cell.writable());
    return saved != null;
  }

  void restarted(boolean restoreRam) {
    table.set(blueprint.cell("backup_ready"), saved == null ? 0 : 1);
    if (restoreRam) {
      restore(
          cell ->
              !cell.eeprom()
                  && (isGain(cell)
                      || cell.is(blueprint.cell(Role.SPEED_CAP))
                      || cell.is(blueprint.cell(Role.ACCELERATION))
                      || cell.name().startsWith("indirect_address")));
    }
  }

  private void restore(Predicate<SimRegister> chosen) {
    byte[] copy = saved;
    if (copy != null) {
      blueprint.cells.stream().filter(chosen).forEach(cell -> table.set(cell, cell.get(copy)));
    }
  }
}
