package dev.tendon.devices.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.devices.internal.command.CourseRun;
import dev.tendon.devices.internal.command.MotionGate;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds buses and servos by name, and splits work that spans buses. */
final class LiveRobot implements Robot {
  private final Supplier<List<LiveBus>> buses;
  private final MotionGate gate;

  LiveRobot(Supplier<List<LiveBus>> buses, MotionGate gate) {
    this.buses = buses;
    this.gate = gate;
  }

  @Override
  public List<Bus> buses() {
    return List.copyOf(buses.get());
  }

  @Override
  public Bus bus(@Nullable String name) {
    List<LiveBus> all = buses.get();
    List<String> names = all.stream().map(LiveBus::name).toList();
    if (name == null && all.size() == 1) {
      return all.get(0);
    }
    if (name == null) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "bus is missing; "
              + (names.isEmpty()
                  ? "none is configured"
                  : "choose from " + String.join(", ", names)));
    }
    return all.stream()
        .filter(bus -> bus.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new TendonException(
                    ErrorCode.BAD_REQUEST,
                    "unknown bus " + Text.quote(name) + "; " + Names.suggest(name, names)));
  }

  @Override
  public List<Servo> servos() {
    List<Servo> servos = new ArrayList<>();
    buses
        .get()
        .forEach(
            bus ->
                bus.roster()
                    .devices()
                    .forEach(device -> servos.add(new LiveServo(bus.worker(), device))));
    return servos;
  }

  @Override
  public LiveServo servo(String name) {
    for (LiveBus bus : buses.get()) {
      Device device = bus.roster().named(name);
      if (device != null) {
        return new LiveServo(bus.worker(), device);
      }
    }
    for (LiveBus bus : buses.get()) {
      for (JointSettings joint : bus.roster().joints()) {
        if (joint.name().equals(name)) {
          throw new TendonException(
              ErrorCode.OFFLINE,
              name
                  + " has not been found at ID "
                  + joint.id()
                  + " of bus "
                  + bus.name()
                  + "; check its power and cable, and tendon.yaml line "
                  + joint.idLine());
        }
      }
    }
    List<String> names = servos().stream().map(Servo::name).toList();
    throw new TendonException(
        ErrorCode.UNKNOWN_SERVO,
        "no servo is called "
            + Text.quote(name)
            + "; "
            + (names.isEmpty()
                ? "none has been found yet, so see the bus's state"
                : Names.suggest(name, names)));
  }

  @Override
  public CompletableFuture<Void> command(Map<String, Map<String, Object>> commands) {
    try {
      return Commands.submit(byServo(commands), gate);
    } catch (TendonException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public Following follow(Course course) {
    List<LiveServo> servos = course.servos().stream().map(this::servo).toList();
    if (servos.isEmpty() || Set.copyOf(servos).size() < servos.size()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, "a motion needs at least one servo, each named once");
    }
    CourseRun run =
        new CourseRun(
            course,
            servos.stream().map(servo -> servo.device().requireDrive()).toList(),
            gate,
            servos.get(0).worker().context().answers());
    // Also waits for the commands that came before, such as torque on.
    servos.stream()
        .collect(Collectors.groupingBy(LiveServo::worker))
        .forEach(
            (worker, own) ->
                worker.perform(
                    connection ->
                        connection
                            .health()
                            .torque(
                                own.stream()
                                    .map(servo -> servo.device().requireDrive())
                                    .toList())));
    run.check();
    synchronized (this) {
      run.start();
    }
    return run;
  }

  @Override
  public Map<String, Map<String, Long>> read(Map<String, List<String>> registersByServo) {
    return TableReads.read(byServo(registersByServo));
  }

  @Override
  public void write(Map<String, Map<String, Long>> valuesByServo) {
    TableWrites.write(byServo(valuesByServo), gate.ticket());
  }

  private <T> Map<LiveServo, T> byServo(Map<String, T> byName) {
    if (byName.isEmpty()) {
      throw new TendonException(ErrorCode.BAD_REQUEST, "servos is empty; name at least one servo");
    }
    Map<LiveServo, T> found = new LinkedHashMap<>();
    byName.forEach((name, value) -> found.put(servo(name), value));
    return found;
  }

  @Override
  public CompletableFuture<Void> stopWheels(String reason) {
    return stop(true, reason);
  }

  CompletableFuture<Void> stop(boolean wheelsOnly, String reason) {
    gate.noteStop(wheelsOnly);
    return CompletableFuture.allOf(
        buses.get().stream()
            .map(bus -> bus.worker().stop(wheelsOnly, reason))
            .toArray(CompletableFuture<?>[]::new));
  }
}
