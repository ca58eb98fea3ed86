package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Feature;
import dev.tendon.api.robot.Servo;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An operation that takes a servo or a group and nothing else, and needs torque off. */
final class ServoAction extends BuiltIn {
  private final @Nullable Feature needed;
  private final Selection.Extent extent;
  private final Consumer<Servo> action;

  ServoAction(
      OperationServices node,
      String name,
      String summary,
      @Nullable Feature needed,
      Selection.Extent extent,
      Consumer<Servo> action) {
    super(node, name, summary, "servo");
    this.needed = needed;
    this.extent = extent;
    this.action = action;
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    Selection selection = arguments.selection(extent);
    return selection.answer(selection.inTurn(this::check, this::act, progress), new Warnings());
  }

  private void check(RegisterAccess table) {
    if (needed != null && !table.model().has(needed)) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          "%s (%s, firmware %s) has no %s, so nothing was done; name the servos that have it"
              .formatted(
                  table.servo().name(),
                  table.model().name(),
                  table.servo().identity().firmware(),
                  name()));
    }
    table.requireTorqueOff(name());
  }

  private Data act(Servo servo) {
    action.accept(servo);
    return new Data();
  }
}
