package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Servo;
import java.util.Map;
import org.jspecify.annotations.Nullable;

final class FactoryReset extends BuiltIn {
  FactoryReset(OperationServices node) {
    super(node, "factory_reset", "Restores a servo's factory settings", "servo", "keep", "force");
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    ResetScope kept = ResetScope.from(arguments);
    if (kept.baud() && !kept.id()) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          "a servo cannot keep its baud rate alone; keep id_and_baud, then use set_id");
    }
    Servo.Keep withoutBaud = kept.id() ? Servo.Keep.ID : Servo.Keep.NOTHING;
    Servo.Keep keep = kept.baud() ? Servo.Keep.ID_AND_BAUD : withoutBaud;
    boolean force = arguments.force();
    Selection selection = arguments.selection(Selection.Extent.SERVOS);
    if (selection.group() && !kept.baud()) {
      throw CallArguments.badRequest(
          "a group keeps its IDs and baud rate, or its servos would be lost to the bus; leave keep out, or name one servo");
    }
    Bus bus = selection.robot().bus(selection.servos().get(0).bus());
    Map<String, Data> done =
        selection.inTurn(
            table -> check(table, force),
            servo -> {
              servo.factoryReset(keep, force);
              return new Data();
            },
            progress);
    Warnings warnings = new Warnings();
    if (!kept.baud()) {
      FixedBaud.warning(node, bus).ifPresent(warnings::add);
    }
    return selection.answer(done, warnings);
  }

  private void check(RegisterAccess table, boolean force) {
    table.requireTorqueOff(name());
    if (table.model().register(Role.HOMING_OFFSET).map(table::read).orElse(0L) != 0) {
      table.requireNoDependence(table.servo().joint().zeroLine(), "zero", force);
    }
  }
}
