package dev.tendon.shell.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.LastStop;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.async.Futures;
import dev.tendon.payloads.Payloads;
import dev.tendon.terminal.Tables;
import dev.tendon.terminal.Words;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.karaf.shell.api.console.SessionFactory;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** {@code tendon:servos}, {@code tendon:groups}, {@code tendon:buses} and {@code tendon:set}. */
@Component(service = {})
public final class RobotCommands {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Robot robot;
  private final CommandRegistrations commands;

  @Activate
  public RobotCommands(@Reference SessionFactory console, @Reference Robot robot) {
    this.robot = robot;
    commands = new CommandRegistrations(console);
    commands.add("servos", "Lists the servos", (words, progress) -> servos());
    commands.add("groups", "Lists the groups", (words, progress) -> groups());
    commands.add("buses", "Lists the buses", (words, progress) -> buses());
    commands.add(
        "set",
        "Commands servos: tendon:set main-1 torque=true position_deg=90",
        (words, progress) -> set(words));
  }

  @Deactivate
  void close() {
    commands.removeAll();
  }

  private String servos() {
    List<Object> rows = new ArrayList<>();
    List<Servo> servos = robot.servos();
    List<String> readings = new ArrayList<>(List.of("torque", "mode"));
    servos.stream()
        .map(servo -> servo.joint().mechanism().type())
        .sorted()
        .distinct()
        .forEach(type -> readings.add("position_" + type.positionUnit()));
    readings.add("errors");
    for (Servo servo : servos) {
      Map<String, @Nullable Object> row = Payloads.servo(servo);
      row.put("last_stop", servo.lastStop().map(LastStop::cause).orElse(null));
      Map<String, Object> state = servo.state().map(Payloads::state).orElse(Map.of());
      readings.forEach(key -> row.put(key, state.get(key)));
      // A sentence, so it goes in the last column.
      row.put("reason", row.remove("reason"));
      rows.add(row);
    }
    return rows.isEmpty() ? "No servo is found yet. See tendon:buses." : Tables.of(rows);
  }

  private String groups() {
    List<Object> rows = new ArrayList<>();
    robot
        .groups()
        .forEach(
            (name, joints) -> rows.add(new TreeMap<>(Map.of("group", name, "joints", joints))));
    return rows.isEmpty()
        ? "There is no group. Declare one under groups: in tendon.yaml."
        : Tables.of(rows);
  }

  private String buses() {
    List<Object> rows = new ArrayList<>();
    for (Bus bus : robot.buses()) {
      Map<String, @Nullable Object> row = new LinkedHashMap<>(Map.of("bus", bus.name()));
      row.putAll(Payloads.bus(bus.status()));
      row.remove("counters");
      rows.add(row);
    }
    return rows.isEmpty()
        ? "There is no bus. Give --serial, or add one to tendon.yaml."
        : Tables.of(rows);
  }

  private String set(List<String> words) {
    if (words.isEmpty()) {
      throw new TendonException(ErrorCode.BAD_REQUEST, "name a servo, then key=value");
    }
    Set<String> names = new HashSet<>(robot.groups().keySet());
    robot.servos().forEach(servo -> names.add(servo.name()));
    Futures.await(robot.command(Words.pairsByServo(words, names::contains)), PATIENCE);
    return "ok";
  }
}
