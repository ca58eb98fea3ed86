package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import org.jspecify.annotations.Nullable;

final class Heartbeat extends BuiltIn {
  Heartbeat(OperationServices node) {
    super(node, "heartbeat", "Says that the controlling program is alive");
  }

  @Override
  public Lane lane() {
    return Lane.URGENT;
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    node.safety().heartbeat();
    return null;
  }
}
