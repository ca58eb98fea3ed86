package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import java.util.Map;

final class SetBaud extends BuiltIn {
  SetBaud(OperationServices node) {
    super(
        node, "set_baud", "Moves every servo and the port to a baud rate", "bus", "baud", "force");
  }

  @Override
  Object perform(CallArguments arguments, Progress progress) {
    int baud = CallArguments.baud(arguments.required("baud"));
    arguments.bus().setBaud(baud, arguments.force());
    return Map.of("baud", baud);
  }
}
