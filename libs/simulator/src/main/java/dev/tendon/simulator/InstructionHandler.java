package dev.tendon.simulator;

import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Role;
import java.util.Arrays;

/** One servo's handling of the instructions that are answered with an error number alone. */
final class InstructionHandler {
  private static final byte[] CLEAR_TURNS = {0x01, 0x44, 0x58, 0x4C, 0x22};
  private static final byte[] STORE_BACKUP = {0x01, 0x43, 0x54, 0x52, 0x4C};
  private static final byte[] RESTORE_BACKUP = {0x02, 0x43, 0x54, 0x52, 0x4C};
  private static final int RESET_ALL = 0xFF;
  private static final int RESET_BUT_ID = 1;
  private static final int RESET_BUT_ID_AND_BAUD = 2;

  private final SimBus bus;
  private final Firmware firmware;
  private final ControlTable table;
  private final Blueprint blueprint;
  private final SimRegister registered;
  private int stagedAddress;
  private byte[] staged = new byte[0];

  InstructionHandler(SimBus bus, Firmware firmware) {
    this.bus = bus;
    this.firmware = firmware;
    table = firmware.table;
    blueprint = table.blueprint;
    registered = blueprint.cell("registered_instruction");
  }

  int execute(InstructionReader request, boolean ramOnly) {
    return switch (request.instruction) {
      case Packets.WRITE ->
          request.count < 2
              ? Status.LENGTH
              : firmware.write(request.word(0), request.parameters, 2, request.count - 2, ramOnly);
      case Packets.REG_WRITE -> stage(request, ramOnly);
      case Packets.ACTION -> act();
      case Packets.FACTORY_RESET -> factoryReset(request);
      case Packets.REBOOT -> reboot();
      case Packets.CLEAR -> clear(request);
      case Packets.BACKUP -> backUp(request);
      default -> Status.INSTRUCTION;
    };
  }

  private int stage(InstructionReader request, boolean ramOnly) {
    int error =
        request.count < 2
            ? Status.LENGTH
            : firmware.check(request.word(0), request.parameters, 2, request.count - 2, ramOnly);
    if (error == Status.OK) {
      stagedAddress = request.word(0);
      staged = Arrays.copyOfRange(request.parameters, 2, request.count);
      table.set(registered, 1);
    }
    return error;
  }

  private int act() {
    // The flag is in RAM, so a restart forgets the staged write.
    if (registered.exists() ? table.get(registered) == 0 : staged.length == 0) {
      return Status.INSTRUCTION;
    }
    byte[] data = staged;
    staged = new byte[0];
    table.set(registered, 0);
    return firmware.write(stagedAddress, data, 0, data.length, false);
  }

  private int factoryReset(InstructionReader request) {
    if (request.count != 1) {
      return Status.LENGTH;
    }
    int option = request.octet(0);
    if (option != RESET_ALL && option != RESET_BUT_ID && option != RESET_BUT_ID_AND_BAUD) {
      return Status.RANGE;
    }
    // The firmware that brought Clear also brought this guard.
    if (option == RESET_ALL
        && request.id == Packets.BROADCAST
        && blueprint.has(Feature.CLEAR_TURNS)) {
      return Status.RESULT_FAIL;
    }
    table.reset(
        cell ->
            cell.eeprom()
                && cell.writable()
                && !(option != RESET_ALL && cell.is(blueprint.cell(Role.ID)))
                && !(option == RESET_BUT_ID_AND_BAUD && cell.is(blueprint.cell(Role.BAUD_RATE))));
    return reboot();
  }

  private int reboot() {
    firmware.restart(bus.bootNanos());
    return Status.OK;
  }

  private int clear(InstructionReader request) {
    if (!blueprint.has(Feature.CLEAR_TURNS)) {
      return Status.INSTRUCTION;
    } else if (!request.carries(CLEAR_TURNS)) {
      return Status.RANGE;
    } else if (firmware.drive.speed() != 0 || firmware.drive.shaft.inProfile()) {
      return Status.RESULT_FAIL;
    }
    firmware.drive.fold();
    firmware.steer();
    return Status.OK;
  }

  private int backUp(InstructionReader request) {
    if (!blueprint.has(Feature.CONTROL_TABLE_BACKUP)) {
      return Status.INSTRUCTION;
    } else if (!request.carries(STORE_BACKUP) && !request.carries(RESTORE_BACKUP)) {
      return Status.RANGE;
    } else if (table.torqueOn()) {
      return Status.RESULT_FAIL;
    } else if (request.carries(STORE_BACKUP)) {
      firmware.backup.store();
      return Status.OK;
    }
    return firmware.backup.restoreEeprom() ? reboot() : Status.RESULT_FAIL;
  }
}
