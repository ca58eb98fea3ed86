package dev.tendon.homeassistant.internal;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Works out, from the robot as it is now, what Home Assistant should show. */
final class EntityPlanner {
  private static final Logger LOG = LoggerFactory.getLogger(EntityPlanner.class);
  // No event tells of changed position limits, so they are read again.
  private static final long LIMITS_NANOS = TimeUnit.SECONDS.toNanos(5);

  /**
   * @param expected whether a servo without entities may yet come back under that name
   * @param renamed names that a servo has given up
   */
  record Result(List<Entity> entities, Predicate<String> expected, Set<String> renamed) {}

  private record Place(String bus, int id) {}

  private record Limits(long min, long max, long readAt) {}

  private final Entities entities;
  private final LongSupplier clock;
  private final Map<Place, String> names = new HashMap<>();
  private final Map<Place, Limits> limits = new HashMap<>();

  EntityPlanner(Entities entities, LongSupplier clock) {
    this.entities = entities;
    this.clock = clock;
  }

  Result take(@Nullable Robot robot, Settings settings) {
    List<Entity> wanted = new ArrayList<>(entities.ofNode());
    if (robot == null) {
      return new Result(wanted, any -> true, Set.of());
    }
    Set<String> known = new HashSet<>();
    Set<String> renamed = new HashSet<>();
    Set<String> emptyBuses = new HashSet<>();
    settings.joints().forEach(joint -> known.add(joint.name()));
    settings.buses().forEach(bus -> emptyBuses.add(bus.name()));
    List<Servo> servos = robot.servos();
    Map<String, Optional<Range>> ranges = ranges(robot, servos);
    for (Servo servo : servos) {
      String name = servo.name();
      Place place = new Place(servo.bus(), servo.identity().id());
      known.add(name);
      emptyBuses.remove(place.bus());
      String before = names.put(place, name);
      if (before != null) {
        renamed.add(before);
      }
      Model model = servo.model().orElse(null);
      Optional<Range> range = ranges.get(name);
      if (model != null && range != null) {
        wanted.addAll(
            entities.ofServo(
                name, servo.joint().mechanism(), model, servo.identity().firmware(), range));
      }
    }
    renamed.removeAll(known);
    return new Result(
        wanted,
        name ->
            known.contains(name)
                || emptyBuses.stream().anyMatch(bus -> name.matches(Pattern.quote(bus) + "-\\d+")),
        renamed);
  }

  /** Of the servos that have told their limits. A joint goes only where its shadows can follow. */
  private Map<String, Optional<Range>> ranges(Robot robot, List<Servo> servos) {
    Map<String, Optional<Range>> ranges = new HashMap<>();
    Map<String, String> jointByShadow = new HashMap<>();
    for (Servo servo : servos) {
      JointSettings joint = servo.joint();
      Model model = servo.model().orElse(null);
      Limits raw =
          model == null
              ? null
              : limits(robot, servo, model, new Place(servo.bus(), servo.identity().id()));
      if (model != null && raw != null) {
        ranges.put(joint.name(), Range.of(model, joint, raw.min(), raw.max()));
        Optional.ofNullable(joint.mechanism().shadowOf())
            .ifPresent(shadowed -> jointByShadow.put(joint.name(), shadowed));
      }
    }
    jointByShadow.forEach(
        (shadow, joint) -> {
          Optional<Range> twin = ranges.getOrDefault(shadow, Optional.empty());
          ranges.computeIfPresent(
              joint, (name, own) -> own.flatMap(range -> twin.flatMap(range::overlap)));
        });
    return ranges;
  }

  /** Null until the servo has told them. */
  private @Nullable Limits limits(Robot robot, Servo servo, Model model, Place place) {
    long now = clock.getAsLong();
    Limits last = limits.get(place);
    ServoState state = servo.state().orElse(null);
    if (state == null) {
      return last;
    }
    Mode mode = state.mode();
    if (mode != null && mode != Mode.POSITION && mode.holdsPosition()) {
      long most = Math.min(Integer.MAX_VALUE, model.extendedPositionLimit());
      limits.put(place, new Limits(-most, most, now - LIMITS_NANOS));
    } else if (last == null || now - last.readAt() >= LIMITS_NANOS) {
      String name = servo.name();
      String min = model.register(Role.MIN_POSITION_LIMIT).orElseThrow().name();
      String max = model.register(Role.MAX_POSITION_LIMIT).orElseThrow().name();
      try {
        Map<String, Long> read =
            robot.read(Map.of(name, List.of(min, max))).getOrDefault(name, Map.of());
        Long lowest = read.get(min);
        Long highest = read.get(max);
        if (lowest != null && highest != null) {
          limits.put(place, new Limits(lowest, highest, now));
        }
      } catch (TendonException e) {
        LOG.debug("The limits of {} are read at the next turn", name, e);
      }
    }
    return limits.get(place);
  }
}
