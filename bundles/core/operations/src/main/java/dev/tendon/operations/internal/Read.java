package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

final class Read extends BuiltIn {
  Read(OperationServices node) {
    super(node, "read", "Reads registers by name", "servo", "registers", "servos");
  }

  @Override
  Object perform(CallArguments arguments, Progress progress) {
    arguments.refuseBoth("servo", "servos");
    List<String> shared = CallArguments.names(arguments.items("registers"), "a register");
    Map<String, List<String>> wanted = new LinkedHashMap<>();
    if (!arguments.has("servos")) {
      wanted.put(arguments.text("servo"), shared);
    } else if (arguments.required("servos") instanceof Map<?, ?> byServo) {
      arguments.refuseBoth("servos", "registers");
      byServo.forEach(
          (servo, names) ->
              wanted.put(String.valueOf(servo), CallArguments.names(names, "a register")));
    } else {
      CallArguments.names(arguments.items("servos"), "a servo").forEach(s -> wanted.put(s, shared));
    }
    if (wanted.isEmpty()) {
      throw CallArguments.badRequest("'servos' is empty; name at least one");
    }
    return node.robot().read(wanted);
  }
}
