package dev.tendon.cli.client;

import dev.tendon.terminal.Tables;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "set",
    sortOptions = false,
    customSynopsis = "tendon set [FLAGS] SERVO... KEY=VALUE... [SERVO... KEY=VALUE...]...",
    description = "Command servos: torque, mode, goals, caps, LED.",
    footer = {
      "",
      "Keys: torque, mode, led, position_deg|_rad|_raw, velocity_rpm|_rad_s|_raw,",
      "current_a|_raw, max_velocity_rpm|_rad_s|_raw, max_current_a|_raw,",
      "acceleration_rpm_s|_raw, timeout_ms, expires_at_ms. A linear joint takes",
      "position_mm, velocity_mm_s, max_velocity_mm_s and acceleration_mm_s2.",
      "",
      "Examples:",
      "  tendon set main-1 torque=true position_deg=90",
      "  tendon set main-1 position_deg -45 max_velocity_rpm 5",
      "  tendon set main-1 '{\"led\": [255, 0, 0]}'",
      "  tendon set main-1 main-2 torque=false",
      "  tendon set all torque=false",
      "  tendon set gripper position_mm=20",
      "  tendon set main-1 position_deg=10 main-2 position_deg=-10"
    })
public final class SetCommand extends NodeCommand {
  @Parameters(
      arity = "1..*",
      paramLabel = "WORD",
      description = "Servos or groups, each followed by its command. All are applied in one cycle.")
  List<String> words = new ArrayList<>();

  @Override
  protected void act(RemoteNode node) {
    request(node, "set", byServo(node, words), Tables::describe);
  }
}
