package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import org.jspecify.annotations.Nullable;

/** Waits its turn, so that every call from before the stop meets the latch. */
final class ClearStop extends BuiltIn {
  ClearStop(OperationServices node) {
    super(node, "clear_stop", "Allows motion again after a stop");
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    node.safety().clearStop();
    return null;
  }
}
