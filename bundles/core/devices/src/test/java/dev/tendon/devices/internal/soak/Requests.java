package dev.tendon.devices.internal.soak;

import dev.tendon.api.model.Mode;
import dev.tendon.api.robot.Robot;
import dev.tendon.devices.internal.soak.Movements.Ask;
import dev.tendon.devices.internal.soak.Movements.Goal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes up requests: mostly sensible for the servo's true state, and some not. */
final class Requests {
  private static final double ANY_SPEED = Double.POSITIVE_INFINITY;

  /** {@code send} blocks for those requests whose API does. */
  record Request(String text, Map<Subject, Ask> asks, Supplier<CompletableFuture<Void>> send) {}

  private final Random random;
  private final Robot robot;

  Requests(Random random, Robot robot) {
    this.random = random;
    this.robot = robot;
  }

  Request command(Collection<Subject> subjects) {
    Map<String, Map<String, Object>> commands = new LinkedHashMap<>();
    Map<Subject, Ask> asks = new LinkedHashMap<>();
    for (Subject subject : subjects) {
      Map<String, Object> keys = new LinkedHashMap<>();
      asks.put(subject, fill(subject, keys));
      commands.put(subject.name(), keys);
    }
    return new Request("command " + commands, asks, () -> robot.command(commands));
  }

  private Ask fill(Subject subject, Map<String, Object> keys) {
    Specimen figures = subject.figures();
    Map<String, Long> writes = new HashMap<>();
    boolean limp = !subject.torque();
    Mode mode = subject.mode();
    if (oneIn(limp ? 2 : 10)) {
      mode = anyMode(figures);
      keys.put("mode", mode.key());
      writes.put("operating_mode", Specimen.raw(mode));
    }
    if (limp ? !oneIn(5) : oneIn(6)) {
      boolean on = limp || oneIn(4);
      keys.put("torque", on);
      writes.put("torque_enable", on ? 1L : 0L);
    }
    if (mode == Mode.PWM || (!keys.isEmpty() && oneIn(2))) {
      keys.put("led", random.nextBoolean());
      return new Ask(null, writes);
    }
    Mode aimed = oneIn(20) ? Mode.VELOCITY : mode;
    long value = goal(figures, aimed);
    double topSpeed = ANY_SPEED;
    keys.put(aimed.holdsPosition() ? "position_raw" : aimed.key() + "_raw", value);
    if (aimed.holdsPosition() && oneIn(2)) {
      long cap = random.nextLong(figures.speedLimit() / 4, figures.speedLimit());
      keys.put("max_velocity_raw", cap);
      topSpeed = figures.pulsesPerSecond(cap);
    }
    if (aimed != Mode.CURRENT && oneIn(4)) {
      keys.put(
          "acceleration_raw",
          oneIn(3) ? 0 : random.nextLong(figures.briskRamp() / 2, figures.briskRamp()));
    }
    if (oneIn(8)) {
      keys.put("timeout_ms", random.nextInt(10, 200));
    }
    return new Ask(new Goal(figures.goalRegister(aimed), value, topSpeed), writes);
  }

  Request rawWrite(Subject subject) {
    Specimen figures = subject.figures();
    Map<String, Long> values = new LinkedHashMap<>();
    Goal goal = null;
    switch (random.nextInt(subject.torque() ? 14 : 9)) {
      case 0 -> values.put("operating_mode", Specimen.raw(anyMode(figures)));
      case 1 ->
          values.put(
              "homing_offset",
              oneIn(2)
                  ? 0
                  : random.nextLong(-figures.pulsesPerRev() / 3, figures.pulsesPerRev() / 3));
      case 2 ->
          values.put(
              figures.originalPro() ? "led_red" : "drive_mode",
              List.of(0L, 0L, 1L, 8L).get(random.nextInt(4)));
      case 3, 4 -> values.put("torque_enable", subject.torque() ? 0L : 1L);
      case 5 -> values.putAll(windowOnGoal(figures));
      default -> {
        goal =
            new Goal(
                figures.goalRegister(subject.mode()), goal(figures, subject.mode()), ANY_SPEED);
        values.put(goal.register(), goal.value());
        if (oneIn(4)) {
          values.put("torque_enable", 1L);
        }
      }
    }
    Map<Subject, Ask> asks = Map.of(subject, new Ask(goal, values));
    if (values.keySet().equals(Set.of("goal_position")) && oneIn(2)) {
      boolean mapped =
          windowOnGoal(figures).entrySet().stream()
              .allMatch(slot -> subject.servo().get(slot.getKey()) == slot.getValue());
      int address = mapped ? figures.window() : figures.goalAddress();
      byte[] bytes =
          ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN).putInt((int) goal.value()).array();
      return blocking(
          "write_bytes at " + address + " " + values,
          asks,
          () -> robot.servo(subject.name()).writeBytes(address, bytes));
    }
    return blocking("write " + values, asks, () -> robot.write(Map.of(subject.name(), values)));
  }

  private static Map<String, Long> windowOnGoal(Specimen figures) {
    return Stream.of(1, 2, 3, 4)
        .collect(
            Collectors.toMap(
                slot -> "indirect_address_" + slot, slot -> figures.goalAddress() + slot - 1L));
  }

  Request reboot(Subject subject) {
    return blocking(
        "reboot",
        Map.of(subject, new Ask(null, Map.of())),
        () -> robot.servo(subject.name()).reboot());
  }

  private static Request blocking(String text, Map<Subject, Ask> asks, Runnable call) {
    return new Request(text, asks, () -> CompletableFuture.runAsync(call, Runnable::run));
  }

  private long goal(Specimen figures, Mode mode) {
    long reach =
        switch (mode) {
          case POSITION -> figures.pulsesPerRev() * 2L / 5;
          case EXTENDED_POSITION, CURRENT_BASED_POSITION -> figures.pulsesPerRev() * 2L;
          case VELOCITY -> figures.speedLimit();
          case CURRENT -> figures.currentLimit();
          case PWM -> 800;
        };
    if (figures.originalPro() && mode.holdsPosition() && oneIn(10)) {
      return -131_073; // Needs byte stuffing.
    }
    return (mode.holdsPosition() ? figures.center() : 0)
        + random.nextLong(-reach, reach) * (oneIn(20) ? 3 : 1);
  }

  private Mode anyMode(Specimen figures) {
    return figures.modes().get(random.nextInt(figures.modes().size()));
  }

  private boolean oneIn(int times) {
    return random.nextInt(times) == 0;
  }
}
