package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import dev.tendon.api.config.JointType;
import dev.tendon.api.model.Role;
import dev.tendon.text.Values;
import org.jspecify.annotations.Nullable;

/** The {@code home} operation. */
final class SetHome extends BuiltIn {
  private static final String DEGREES = "position_deg";
  private static final String MILLIMETRES = "position_mm";

  SetHome(OperationServices node) {
    super(
        node,
        "home",
        "Says roughly where a joint is, to settle its turn",
        "servo",
        DEGREES,
        MILLIMETRES);
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    arguments.refuseBoth(DEGREES, MILLIMETRES);
    if (!arguments.has(DEGREES) && !arguments.has(MILLIMETRES)) {
      throw CallArguments.badRequest(
          "home needs 'position_deg', or 'position_mm' for a linear joint; add it to the request");
    }
    JointType type = arguments.has(DEGREES) ? JointType.ROTARY : JointType.LINEAR;
    String key = "position_" + type.positionUnit();
    double roughly = Values.number(arguments.required(key), key);
    Selection selection = arguments.selection(Selection.Extent.JOINTS);
    selection.requireType(type, "position");
    return selection.answer(
        selection.inTurn(
            // Any register shows that it answers.
            table -> table.read(Role.PRESENT_POSITION),
            // Rounded as a servo's state is.
            servo -> new Data().with(key, Math.rint(servo.home(roughly) * 1e6) / 1e6 + 0.0),
            progress),
        new Warnings());
  }
}
