package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import dev.tendon.api.robot.Safety;
import dev.tendon.payloads.StopAnswers;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Waits its turn, so that every call from before the stop meets the latch. */
final class ClearStop extends BuiltIn {
  ClearStop(OperationServices node) {
    super(node, "clear_stop", "Allows motion again after a stop");
  }

  @Override
  CompletableFuture<@Nullable Object> perform(CallArguments arguments, Progress progress) {
    Safety safety = node.safety();
    if (!safety.clearStopUnlessOvertaken(arguments.asked)) {
      throw Call.overtaken(name());
    }
    return StopAnswers.cleared(safety);
  }
}
