package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import dev.tendon.api.control.Controllers;

final class ListControllers extends BuiltIn {
  ListControllers(OperationServices node) {
    super(node, "controllers", "Lists the controllers");
  }

  @Override
  Object perform(CallArguments arguments, Progress progress) {
    return node.controllers().list().stream().map(ListControllers::describe).toList();
  }

  private static Object describe(Controllers.Status status) {
    return new Data()
        .with("name", status.name())
        .with("running", status.running())
        .with("joints", status.joints())
        .with("reason", status.reason())
        .map();
  }
}
