package dev.tendon.devices.internal.soak;

import dev.tendon.api.model.Mode;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.soak.Request.Part;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes up requests: mostly sensible for the servo's true state, and some not. */
final class Requests {
  private static final long NEEDS_BYTE_STUFFING = -131_073;
  private static final List<Long> DRIVE_MODES = List.of(0L, 4L, 4L, 0L, 1L, 8L);

  /** The first few drive modes keep a joint's direction, and its torque off after a power cut. */
  private static final int PLAIN_DRIVE_MODES = 3;

  private final Dice dice;
  private final Client client;

  Requests(Dice dice, Client client) {
    this.dice = dice;
    this.client = client;
  }

  Request command(List<WatchedServo> servos) {
    Owner owner = dice.anyOf(client.owners());
    return command(servos, owner, false, (servo, keys) -> fill(servo, keys, owner));
  }

  /** Speed 0 for the wheels, and torque off for the rest. */
  Request halt(List<WatchedServo> servos) {
    Owner owner = dice.anyOf(client.owners());
    return command(
        servos,
        owner,
        true,
        (servo, keys) -> {
          if (servo.mode().holdsPosition()) {
            keys.put("torque", false);
            return new Part(null, Map.of("torque_enable", 0L));
          }
          keys.put(servo.mode().key() + "_raw", 0);
          return new Part(
              new Goal(servo.datasheet.goalRegister(servo.mode()), 0, owner, 0), Map.of());
        });
  }

  Request switchOff(WatchedServo joint) {
    return command(
        List.of(joint),
        client.owners().get(0),
        true,
        (servo, keys) -> {
          keys.put("torque", false);
          return new Part(null, Map.of("torque_enable", 0L));
        });
  }

  /** The same request while motion is barred, when no goal of it may move anything. */
  Request barred(Request request) {
    Map<WatchedServo, Part> parts = new LinkedHashMap<>(request.parts());
    parts.replaceAll((servo, part) -> new Part(null, part.writes(), part.capRpm()));
    return new Request(request.text(), parts, false, request.send());
  }

  private Request command(
      List<WatchedServo> servos,
      Owner owner,
      boolean halts,
      BiFunction<WatchedServo, Map<String, Object>, Part> fill) {
    Map<String, Map<String, Object>> commands = new LinkedHashMap<>();
    Map<WatchedServo, Part> parts = new LinkedHashMap<>();
    for (WatchedServo servo : servos) {
      Map<String, Object> keys = new LinkedHashMap<>();
      Part part = fill.apply(servo, keys);
      servo
          .motors()
          .forEach(
              motor ->
                  parts.put(motor, motor.equals(servo) ? part : part.mirrored(motor.datasheet)));
      commands.put(servo.name, keys);
    }
    // Torque off alone is a halt too, once it goes to more than one motor.
    boolean onlyOff =
        parts.size() > 1 && commands.values().stream().allMatch(Map.of("torque", false)::equals);
    return new Request(
        "command " + commands,
        parts,
        halts || onlyOff,
        () -> client.robotFor(owner).command(commands));
  }

  private Part fill(WatchedServo servo, Map<String, Object> keys, Owner owner) {
    Datasheet datasheet = servo.datasheet;
    Map<String, Long> writes = new HashMap<>();
    boolean limp = !servo.torque();
    Mode mode = servo.mode();
    if (dice.oneIn(limp ? 2 : 15)) {
      mode = dice.anyOf(datasheet.modes());
      keys.put("mode", mode.key());
      writes.put("operating_mode", Datasheet.raw(mode));
    }
    if (limp ? !dice.oneIn(5) : dice.oneIn(6)) {
      boolean on = limp || dice.oneIn(4);
      keys.put("torque", on);
      writes.put("torque_enable", on ? 1L : 0L);
    }
    if (mode == Mode.PWM || (!keys.isEmpty() && dice.oneIn(2))) {
      keys.put("led", dice.oneIn(2));
      return new Part(null, writes);
    }
    Mode aimed = dice.oneIn(20) ? Mode.VELOCITY : mode;
    if (servo.hold.holds()
        && servo.hold.left() == Mode.CURRENT
        && !keys.containsKey("mode")
        && dice.oneIn(2)) {
      aimed = Mode.CURRENT;
    }
    long value = goal(servo, aimed);
    keys.put(aimed.holdsPosition() ? "position_raw" : aimed.key() + "_raw", value);
    double capRpm = Double.NaN;
    if (aimed.holdsPosition() && dice.oneIn(2)) {
      capRpm =
          datasheet.rpmPerUnit() * dice.between(datasheet.speedLimit() / 4, datasheet.speedLimit());
      keys.put(servo.linear() ? "max_velocity_mm_s" : "max_velocity_rpm", servo.jointSpeed(capRpm));
    }
    if (aimed != Mode.CURRENT && dice.oneIn(3)) {
      // Under a time-based profile it is in milliseconds.
      long steepest = servo.timeBased() ? 400 : datasheet.steepRamp();
      long ramp = dice.oneIn(4) ? 0 : dice.between(steepest / 30, steepest);
      keys.put("acceleration_raw", ramp);
      writes.put(datasheet.rampRegister(), ramp);
    }
    long timeoutMs = dice.oneIn(8) ? dice.between(10, 200) : 0;
    if (timeoutMs > 0) {
      keys.put("timeout_ms", timeoutMs);
    }
    return new Part(
        new Goal(datasheet.goalRegister(aimed), value, owner, timeoutMs), writes, capRpm);
  }

  Request rawWrite(WatchedServo servo) {
    Datasheet datasheet = servo.datasheet;
    Owner owner = dice.anyOf(client.owners());
    Map<String, Long> values = new LinkedHashMap<>();
    Goal goal = null;
    switch (dice.below(servo.torque() ? 14 : 9)) {
      case 0 -> values.put("operating_mode", Datasheet.raw(dice.anyOf(datasheet.modes())));
      case 1 -> {
        long reach = datasheet.pulsesPerRev() / 3;
        values.put(
            "homing_offset",
            servo.hasAngleLimits() || dice.oneIn(2) ? 0 : dice.between(-reach, reach));
      }
      case 2, 3, 4 ->
          values.put(
              datasheet.originalPro() ? "led_red" : "drive_mode",
              DRIVE_MODES.get(
                  dice.below(servo.hasAngleLimits() ? PLAIN_DRIVE_MODES : DRIVE_MODES.size())));
      case 5 -> values.put("torque_enable", servo.torque() ? 0L : 1L);
      case 6 -> values.putAll(windowOnGoal(datasheet));
      default -> {
        goal = new Goal(datasheet.goalRegister(servo.mode()), goal(servo, servo.mode()), owner, 0);
        values.put(goal.register, goal.value);
        if (dice.oneIn(4)) {
          values.put("torque_enable", 1L);
        }
      }
    }
    Part part = new Part(goal, values);
    // Settings are written to both twins, as their owner would. Torque reaches both by itself.
    Map<String, Map<String, Long>> byName = new LinkedHashMap<>();
    for (WatchedServo motor :
        goal == null && !values.containsKey("torque_enable") ? servo.motors() : List.of(servo)) {
      byName.put(motor.name, values);
    }
    if (values.keySet().equals(Set.of("goal_position")) && dice.oneIn(2)) {
      boolean mapped =
          windowOnGoal(datasheet).entrySet().stream()
              .allMatch(slot -> servo.sim.get(slot.getKey()) == slot.getValue());
      int address = mapped ? datasheet.window() : datasheet.goalAddress();
      byte[] bytes =
          ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN).putInt((int) goal.value).array();
      return blocking(
          "write_bytes at " + address + " " + values,
          servo,
          part,
          () -> client.robotFor(owner).servo(servo.name).writeBytes(address, bytes));
    }
    return blocking("write " + values, servo, part, () -> client.robotFor(owner).write(byName));
  }

  private static Map<String, Long> windowOnGoal(Datasheet datasheet) {
    return Stream.of(1, 2, 3, 4)
        .collect(
            Collectors.toMap(
                slot -> "indirect_address_" + slot, slot -> datasheet.goalAddress() + slot - 1L));
  }

  Request reboot(WatchedServo servo) {
    return blocking(
        "reboot",
        servo,
        new Part(null, Map.of()),
        () -> client.robotFor(client.owners().get(0)).servo(servo.name).reboot());
  }

  private static Request blocking(String text, WatchedServo servo, Part part, Runnable call) {
    Map<WatchedServo, Part> parts = new LinkedHashMap<>();
    for (WatchedServo motor : text.equals("reboot") ? List.of(servo) : servo.motors()) {
      parts.put(motor, motor.equals(servo) ? part : part.mirrored(motor.datasheet));
    }
    return new Request(text, parts, false, () -> CompletableFuture.runAsync(call, Runnable::run));
  }

  private long goal(WatchedServo servo, Mode mode) {
    Datasheet datasheet = servo.datasheet;
    long reach =
        switch (mode) {
          case POSITION -> datasheet.pulsesPerRev() * 2L / 5;
          case EXTENDED_POSITION, CURRENT_BASED_POSITION -> datasheet.pulsesPerRev() * 2L;
          case VELOCITY -> datasheet.speedLimit();
          case CURRENT -> datasheet.currentLimit();
          case PWM -> 800;
        };
    if (!mode.holdsPosition()) {
      return dice.between(-reach, reach) * (dice.oneIn(20) ? 3 : 1);
    } else if (datasheet.originalPro() && dice.oneIn(10)) {
      return NEEDS_BYTE_STUFFING;
    } else if (servo.hasAngleLimits()) {
      return servo.sim.get("present_position") + dice.between(-reach, reach) / 3;
    }
    return datasheet.center() + dice.between(-reach, reach) * (dice.oneIn(20) ? 3 : 1);
  }
}
