package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.safety.Permit;
import dev.tendon.devices.internal.safety.StopRequest;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The robot as one owner sees it. It finds buses and servos by name, and splits work that spans
 * buses.
 */
final class RobotService implements Robot {
  private final Supplier<List<BusService>> buses;
  private final NodeContext node;
  private final Owner owner;

  RobotService(Supplier<List<BusService>> buses, NodeContext node, Owner owner) {
    this.buses = buses;
    this.node = node;
    this.owner = owner;
  }

  @Override
  public List<Bus> buses() {
    return List.copyOf(buses.get());
  }

  @Override
  public Bus bus(@Nullable String name) {
    List<BusService> all = buses.get();
    List<String> names = all.stream().map(BusService::name).toList();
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
    return List.copyOf(all());
  }

  List<ServoService> all() {
    return buses.get().stream()
        .flatMap(
            bus ->
                bus.registry().devices().stream()
                    .map(device -> new ServoService(bus.thread(), device, owner)))
        .toList();
  }

  @Override
  public ServoService servo(String name) {
    for (BusService bus : buses.get()) {
      Device device = bus.registry().named(name);
      if (device != null) {
        return new ServoService(bus.thread(), device, owner);
      }
    }
    for (BusService bus : buses.get()) {
      for (JointSettings joint : bus.registry().joints()) {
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
    if (unconfirmed().contains(name)) {
      throw new TendonException(
          ErrorCode.OFFLINE, name + " has not been found again; check its power and cable");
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

  Permit permit() {
    return node.interlock().permit(owner);
  }

  @Override
  public CompletableFuture<Void> command(Map<String, Map<String, Object>> commands) {
    try {
      return new CommandSubmitter(node, permit()).submit(requireAny(commands), this::servo);
    } catch (TendonException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public Following follow(Course course) {
    Permit permit = permit();
    List<ServoService> servos = claimable(course.servos(), "a motion");
    Following following =
        node.controllers()
            .follow(
                course,
                servos.stream().map(ServoService::place).toList(),
                permit,
                () -> catchUp(servos));
    servos.forEach(servo -> servo.thread().wake());
    return following;
  }

  List<ServoService> claimable(List<String> names, String claimant) {
    List<ServoService> servos = names.stream().map(this::servo).toList();
    if (servos.isEmpty() || Set.copyOf(servos).size() < servos.size()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, claimant + " needs at least one servo, each named once");
    }
    return servos;
  }

  /** Waits for the commands that came before, and reads afresh whether torque is on. */
  static void catchUp(List<ServoService> servos) {
    servos.stream()
        .collect(
            Collectors.groupingBy(ServoService::thread, LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (thread, own) ->
                thread.perform(
                    open ->
                        open.monitor()
                            .readTorque(
                                own.stream()
                                    .map(servo -> servo.device().requireActuator())
                                    .toList())));
  }

  @Override
  public Map<String, Map<String, Long>> read(Map<String, List<String>> registersByServo) {
    Map<ServoService, List<String>> found = new LinkedHashMap<>();
    requireAny(registersByServo).forEach((name, registers) -> found.put(servo(name), registers));
    return TableReads.read(found);
  }

  @Override
  public void write(Map<String, Map<String, Long>> valuesByServo) {
    TableWrites.write(requireAny(valuesByServo), this::servo, permit());
  }

  private static <T> Map<String, T> requireAny(Map<String, T> byName) {
    if (byName.isEmpty()) {
      throw new TendonException(ErrorCode.BAD_REQUEST, "servos is empty; name at least one servo");
    }
    return byName;
  }

  @Override
  public CompletableFuture<Void> stopWheels(String reason) {
    node.interlock().noteWheelsStopped();
    return stop(true, reason);
  }

  CompletableFuture<Void> stop(boolean wheelsOnly, String reason) {
    return StopRequest.outcomeOf(
        buses.get().stream().map(bus -> bus.thread().stop(wheelsOnly, reason)).toList());
  }

  @Override
  public List<String> unconfirmed() {
    return buses.get().stream().flatMap(bus -> bus.registry().unconfirmed().stream()).toList();
  }
}
