package dev.tendon.web.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Servo;
import dev.tendon.joints.JointScale;
import dev.tendon.payloads.Payloads;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The node as plain data for the page. {@code types.js} describes the same shapes. */
final class Snapshots {
  private static final int EVENTS_SHOWN = 12;

  private Snapshots() {}

  /** Complete in itself, so that a page may start from any one. */
  static Object status(DashboardServices services, String node, Map<String, Object> progress) {
    Map<String, @Nullable Object> data = new LinkedHashMap<>();
    data.put("node", node);
    data.put("away", services.away());
    data.put(
        "safety",
        services
            .safetyState()
            .map(state -> Payloads.safety(state, services.unconfirmed()))
            .orElse(null));
    data.put("buses", services.buses().stream().map(Snapshots::bus).toList());
    data.put("servos", services.servos().stream().map(Snapshots::servo).toList());
    data.put(
        "operations",
        Optional.ofNullable(services.operations)
            .map(all -> List.copyOf(all.summaries().keySet()))
            .orElse(List.of()));
    List<Event> events = Optional.ofNullable(services.events).map(Events::recent).orElse(List.of());
    data.put(
        "events",
        events.stream()
            .skip(Math.max(0, events.size() - EVENTS_SHOWN))
            .map(Payloads::event)
            .toList());
    data.put("progress", progress);
    return data;
  }

  /** What the page needs, beside the {@code registers} operation, to offer a servo's controls. */
  static Object model(Servo servo) {
    Model model = requireModel(servo);
    Map<String, String> roles = new LinkedHashMap<>();
    for (Role role : Role.values()) {
      model.register(role).ifPresent(register -> roles.put(role.key(), register.name()));
    }
    Map<String, @Nullable Object> data = new LinkedHashMap<>();
    data.put("roles", roles);
    Map<String, Integer> modes = new LinkedHashMap<>();
    new TreeMap<>(model.modes()).forEach((mode, value) -> modes.put(mode.key(), value));
    data.put("modes", modes);
    data.put("current_cap_modes", model.currentCapModes().stream().map(Mode::key).toList());
    data.put("baud_rates", model.baudRates());
    data.put("pulses_per_rev", model.pulsesPerRev());
    data.put("center_position", model.centerPosition());
    data.put("extended_position_limit", model.extendedPositionLimit());
    data.put("rpm_per_unit", model.rpmPerVelocityUnit());
    data.put("rpm_s_per_unit", model.revPerMin2PerAccelerationUnit() / 60);
    data.put("amperes_per_unit", finite(model.maPerCurrentUnit().orElse(Double.NaN) / 1000));
    return data;
  }

  static Model requireModel(Servo servo) {
    return servo
        .model()
        .orElseThrow(
            () ->
                new TendonException(
                    ErrorCode.UNKNOWN_MODEL,
                    "no descriptor fits "
                        + servo.name()
                        + "; put one for model number "
                        + servo.identity().modelNumber()
                        + " in deploy/"));
  }

  private static Object bus(Bus bus) {
    Map<String, @Nullable Object> data = new LinkedHashMap<>(Payloads.bus(bus.status()));
    data.put("name", bus.name());
    return data;
  }

  private static Object servo(Servo servo) {
    JointSettings settings = servo.joint();
    Map<String, @Nullable Object> joint = new LinkedHashMap<>();
    Mechanism mechanism = settings.mechanism();
    joint.put("linear", mechanism.type() == JointType.LINEAR);
    joint.put("travel_per_rev", mechanism.travelPerRev());
    joint.put("digits", JointScale.decimals(mechanism));
    joint.put("shadows", mechanism.shadowOf());
    joint.put("reverse", settings.reverse());
    joint.put("offset", settings.offsetDeg());
    joint.put("min", finite(settings.minDeg()));
    joint.put("max", finite(settings.maxDeg()));
    joint.put("max_velocity", finite(settings.maxVelocityRpm()));
    Map<String, @Nullable Object> data = new LinkedHashMap<>(Payloads.servo(servo));
    data.put("joint", joint);
    data.put("counters", servo.counters());
    data.put("state", servo.state().map(Payloads::state).orElse(null));
    return data;
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
