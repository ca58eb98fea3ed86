package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.safety.Permit;
import dev.tendon.devices.internal.safety.StopRequest;
import dev.tendon.devices.internal.safety.TwinCheck;
import dev.tendon.joints.JointMotors;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The robot as one owner sees it. It finds buses and servos by name, and splits work that spans
 * buses.
 */
final class RobotService implements Robot {
  private final ServoDirectory directory;
  private final NodeContext node;

  RobotService(ServoDirectory directory, NodeContext node) {
    this.directory = directory;
    this.node = node;
  }

  @Override
  public List<Bus> buses() {
    return List.copyOf(directory.buses());
  }

  @Override
  public Bus bus(@Nullable String name) {
    List<BusService> all = directory.buses();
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
    return directory.servos();
  }

  @Override
  public ServoService servo(String name) {
    return directory.servo(name);
  }

  @Override
  public Map<String, List<String>> groups() {
    return directory.groups();
  }

  @Override
  public List<String> members(String name) {
    return directory.members(name);
  }

  Permit permit() {
    return node.interlock().permit(directory.owner());
  }

  @Override
  public CompletableFuture<Void> command(Map<String, Map<String, Object>> commands) {
    try {
      return prepare(commands).submit();
    } catch (TendonException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public void check(Map<String, Map<String, Object>> commands) {
    prepare(commands).check();
  }

  private CommandSubmitter prepare(Map<String, Map<String, Object>> commands) {
    return new CommandSubmitter(
        node, permit(), Fanout.toMembers(requireAny(commands), directory::members), directory);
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
    for (String name : names) {
      String joint = directory.shadowed(name);
      if (joint != null) {
        throw TwinCheck.refusal(name, joint);
      }
    }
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
    requireAny(registersByServo)
        .forEach(
            (name, registers) ->
                directory
                    .servosOf(name)
                    .forEach(member -> found.merge(servo(member), registers, RobotService::union)));
    return TableReads.read(found);
  }

  @Override
  public void write(Map<String, Map<String, Long>> valuesByServo) {
    TableWrites.write(
        Fanout.toMembers(requireAny(valuesByServo), directory::servosOf), directory, permit());
  }

  // An empty list stands for the whole table.
  private static List<String> union(List<String> some, List<String> others) {
    return some.isEmpty() || others.isEmpty()
        ? List.of()
        : Stream.concat(some.stream(), others.stream()).distinct().toList();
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
    return stop(() -> StopRequest.ofWheels(reason));
  }

  @Override
  public CompletableFuture<Void> stopJoint(String name, String reason) {
    try {
      ServoService servo = servo(name);
      return StopRequest.outcomeOf(
          List.of(
              servo
                  .thread()
                  .stop(StopRequest.ofJoint(JointMotors.jointOf(servo.joint()), reason))));
    } catch (TendonException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** Each bus gets a request of its own. */
  CompletableFuture<Void> stop(Supplier<StopRequest> request) {
    return StopRequest.outcomeOf(
        directory.buses().stream().map(bus -> bus.thread().stop(request.get())).toList());
  }

  @Override
  public List<String> unconfirmed() {
    return directory.unconfirmed();
  }
}
