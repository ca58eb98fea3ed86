package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import dev.tendon.text.Values;
import java.util.Map;

/** The {@code home} operation. */
final class SetHome extends BuiltIn {
  private static final String POSITION = "position_deg";

  SetHome(OperationServices node) {
    super(node, "home", "Says roughly where a joint is, to settle its turn", "servo", POSITION);
  }

  @Override
  Object perform(CallArguments arguments, Progress progress) {
    double roughly = Values.number(arguments.required(POSITION), POSITION);
    double settled = arguments.servo().home(roughly);
    // Rounded as a servo's state is.
    return Map.of(POSITION, Math.rint(settled * 1e6) / 1e6 + 0.0);
  }
}
