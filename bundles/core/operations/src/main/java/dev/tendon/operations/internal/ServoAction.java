package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import dev.tendon.api.robot.Servo;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An operation that takes a servo and nothing else. */
final class ServoAction extends BuiltIn {
  private final Consumer<Servo> action;

  ServoAction(OperationServices node, String name, String summary, Consumer<Servo> action) {
    super(node, name, summary, "servo");
    this.action = action;
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    action.accept(arguments.servo());
    return null;
  }
}
