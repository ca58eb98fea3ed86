package dev.tendon.devices.internal.cycle;

import dev.tendon.devices.internal.command.Answer;
import dev.tendon.devices.internal.command.MotionRules;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Roster;
import dev.tendon.devices.internal.servo.Table;
import java.util.ArrayList;
import java.util.List;

/** A demand to stop every servo of a bus, or its wheels alone. */
public record StopRequest(boolean wheelsOnly, String reason, Answer answer) {
  /** Marks the servos concerned. One that is offline is stopped when it returns. */
  List<Drive> mark(Roster roster) {
    List<Drive> marked = new ArrayList<>();
    for (Device device : roster.devices()) {
      Drive drive = device.drive();
      if (drive != null && (!wheelsOnly || drive.isWheel())) {
        if (wheelsOnly
            && drive.torque()
            && drive.get(Table.goalOf(MotionRules.requireMode(drive))) != 0) {
          roster.tell("wheel_stopped", device, "is being stopped: " + reason);
        }
        drive.intent().demandStop();
        marked.add(drive);
      }
    }
    return marked;
  }
}
