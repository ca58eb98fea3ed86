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

/** Turns a joint by a few degrees from wherever it is: {@code {"servo": "main-1", "by_deg": 5}}. */
@Component
public final class Nudge implements Operation {
  private static final String USAGE =
      "give servo and by_deg, such as {\"servo\": \"main-1\", \"by_deg\": 5}";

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
    return "Turn a joint by some degrees from where it is";
  }

  @Override
  public CompletionStage<Map<String, Double>> run(
      Map<String, Object> arguments, Progress progress) {
    if (arguments.size() != 2
        || !(arguments.get("servo") instanceof String name)
        || !(arguments.get("by_deg") instanceof Number degrees)) {
      throw new TendonException(ErrorCode.BAD_REQUEST, USAGE);
    }
    Servo servo = robot.servo(name);
    ServoState state =
        servo
            .state()
            .orElseThrow(
                () ->
                    new TendonException(
                        ErrorCode.OFFLINE,
                        name + " has no position yet; check its cable and model"));
    double goal = state.positionDeg() + degrees.doubleValue();
    // Limits, torque, mode and the stop latch are checked here, as for any other command.
    return servo
        .command(Map.of("position_deg", goal))
        .thenApply(sent -> Map.of("position_deg", goal));
  }
}
