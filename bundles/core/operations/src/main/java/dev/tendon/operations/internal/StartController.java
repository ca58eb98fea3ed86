package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import dev.tendon.api.control.Controllers;
import org.jspecify.annotations.Nullable;

final class StartController extends BuiltIn {
  StartController(OperationServices node) {
    super(node, "start_controller", "Hands a controller its joints", "name");
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    String name = arguments.text("name");
    Controllers controllers = node.controllers();
    node.safety().state().requireMotionAllowedSince(arguments.asked);
    controllers.start(name);
    return null;
  }
}
