package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import java.util.concurrent.CompletableFuture;

/** Answers once the joints stand. Later calls do not wait for that. */
final class StopController extends BuiltIn {
  StopController(OperationServices node) {
    super(node, "stop_controller", "Takes a controller's joints away, and stops them", "name");
  }

  @Override
  public Lane lane() {
    return Lane.LONG;
  }

  @Override
  CompletableFuture<Void> perform(CallArguments arguments, Progress progress) {
    String name = arguments.text("name");
    return node.controllers().stop(name);
  }
}
