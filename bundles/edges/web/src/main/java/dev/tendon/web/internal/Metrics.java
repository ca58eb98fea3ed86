package dev.tendon.web.internal;

import dev.tendon.api.config.JointType;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.BusStatus;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The node in Prometheus's text format. What a servo did not report is left out. */
final class Metrics {
  static final String TYPE = "text/plain; version=0.0.4; charset=utf-8";

  // The format wants the samples of one name together.
  private final Map<String, StringBuilder> families = new LinkedHashMap<>();

  private Metrics() {}

  static String of(DashboardServices services) {
    Metrics metrics = new Metrics();
    metrics.flag("up", "Whether the core bundles are running", "", services.away().isEmpty());
    services
        .safetyState()
        .ifPresent(
            state -> metrics.flag("stopped", "Whether a stop is latched", "", state.stopped()));
    services.buses().forEach(metrics::bus);
    services.servos().forEach(metrics::servo);
    return String.join("", metrics.families.values());
  }

  private void bus(Bus bus) {
    BusStatus status = bus.status();
    String labels = "{bus=" + quoted(bus.name()) + "}";
    flag(
        "bus_connected",
        "Whether the port is open",
        labels,
        status.state() == BusStatus.State.CONNECTED);
    gauge("bus_baud", "The baud rate", labels, status.baud() == 0 ? null : status.baud());
    gauge("bus_rate_hz", "The measured rate of the cycle", labels, status.rateHz());
    gauge(
        "bus_latency_seconds",
        "The delay that the adapter adds to an exchange",
        labels,
        status.latencyMs() / 1000);
    counters("bus", labels, status.counters());
  }

  private void servo(Servo servo) {
    String labels = "{bus=" + quoted(servo.bus()) + ",servo=" + quoted(servo.name()) + "}";
    flag("servo_online", "Whether the servo answers", labels, servo.online());
    counters("servo", labels, servo.counters());
    servo
        .state()
        .ifPresent(
            state -> {
              motion(labels, state);
              gauge("servo_current_amperes", "The motor's current", labels, state.currentA());
              gauge("servo_voltage_volts", "The supply voltage", labels, state.voltageV());
              gauge(
                  "servo_temperature_celsius",
                  "The servo's temperature",
                  labels,
                  state.temperatureC());
              flag("servo_torque_enabled", "Whether torque is on", labels, state.torque());
              gauge(
                  "servo_faults",
                  "How many hardware faults are set",
                  labels,
                  state.errors().size());
            });
  }

  private void motion(String labels, ServoState state) {
    if (state.type() == JointType.LINEAR) {
      gauge(
          "servo_position_millimeters", "The linear joint's position", labels, state.positionDeg());
      gauge(
          "servo_velocity_millimeters_per_second",
          "The linear joint's speed",
          labels,
          state.velocityRpm());
    } else {
      gauge("servo_position_degrees", "The joint's angle", labels, state.positionDeg());
      gauge("servo_velocity_rpm", "The joint's speed", labels, state.velocityRpm());
    }
  }

  private void counters(String owner, String labels, Map<String, Long> totals) {
    totals.forEach(
        (key, total) ->
            add(
                owner + "_" + key + "_total",
                "counter",
                "The " + owner + "'s count of " + key.replace('_', ' '),
                labels,
                total));
  }

  private void flag(String name, String help, String labels, boolean value) {
    gauge(name, help, labels, value ? 1 : 0);
  }

  private void gauge(String name, String help, String labels, @Nullable Number value) {
    if (value != null) {
      add(name, "gauge", help, labels, value);
    }
  }

  private void add(String name, String type, String help, String labels, Number value) {
    families
        .computeIfAbsent(
            "tendon_" + name,
            full ->
                new StringBuilder(
                    "# HELP " + full + " " + help + ".\n# TYPE " + full + " " + type + "\n"))
        .append("tendon_" + name + labels + " " + value + "\n");
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
  }
}
