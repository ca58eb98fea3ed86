package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import dev.tendon.api.robot.Bus;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An operation that takes a bus and nothing else. */
final class BusAction extends BuiltIn {
  private final Consumer<Bus> action;

  BusAction(OperationServices node, String name, String summary, Consumer<Bus> action) {
    super(node, name, summary, "bus");
    this.action = action;
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    action.accept(arguments.bus());
    return null;
  }
}
