package org.example.nudge;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Moves a joint a little from wherever it is: {@code {"servo": "main-1", "by_deg": 5}}. */
@Component
public final class Nudge implements Operation {
  private static final String USAGE =
      "give servo and by_deg, or by_mm for a linear joint, such as {\"servo\": \"main-1\", \"by_deg\": 5}";

  private final Robot robot;

  @Activate
  public Nudge(@Reference Robot robot) {
    this.robot = robot;
  }

  @Override
  public String name() {
    return "nudge";
  }

  @Override
  public String summary() {
    return "Move a joint by some degrees or millimetres from where it is";
  }

  @Override
  public CompletionStage<Map<String, Double>> run(
      Map<String, Object> arguments, Progress progress) {
    if (arguments.size() != 2 || !(arguments.get("servo") instanceof String name)) {
      throw new TendonException(ErrorCode.BAD_REQUEST, USAGE);
    }
    Servo servo = robot.servo(name);
    // Wherever the API says degrees, a linear joint's value is in millimetres.
    String unit = servo.joint().mechanism().type().positionUnit();
    if (!(arguments.get("by_" + unit) instanceof Number step)) {
      throw new TendonException(ErrorCode.BAD_REQUEST, name + " takes a number as by_" + unit);
    }
    ServoState state =
        servo
            .state()
            .orElseThrow(
                () ->
                    new TendonException(
                        ErrorCode.OFFLINE,
                        name + " has no position yet; check its cable and model"));
    double goal = state.positionDeg() + step.doubleValue();
    // Limits, torque, mode and the stop latch are checked here, as for any other command.
    return servo
        .command(Map.of("position_" + unit, goal))
        .thenApply(sent -> Map.of("position_" + unit, goal));
  }
}
