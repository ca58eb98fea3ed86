package dev.tendon.payloads;

import dev.tendon.api.Event;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointType;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.robot.BusStatus;
import dev.tendon.api.robot.Drift;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.LastStop;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.api.wire.Identity;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The API's values as the plain data that every edge publishes. */
public final class Payloads {
  private Payloads() {}

  /** Leaves out what the model cannot report. */
  public static Map<String, Object> state(ServoState state) {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("time_ms", state.timeMs());
    putPosition(data, "position_", state.type(), state.positionDeg(), state.positionRaw());
    putMeasured(data, "velocity_" + state.type().speedUnit(), state.velocityRpm());
    putMeasured(data, "current_a", state.currentA());
    putMeasured(data, "voltage_v", state.voltageV());
    if (state.temperatureC() != null) {
      data.put("temperature_c", state.temperatureC());
    }
    data.put("torque", state.torque());
    if (state.mode() != null) {
      data.put("mode", state.mode().key());
    }
    if (state.moving() != null) {
      data.put("moving", state.moving());
    }
    data.put("errors", state.errors());
    if (state.goal() != null && state.mode() != null) {
      putGoal(data, state.type(), state.mode(), state.goal());
    }
    if (state.owner() != null) {
      data.put("owner", state.owner());
    }
    return data;
  }

  private static void putPosition(
      Map<String, Object> data, String prefix, JointType type, double position, long raw) {
    putMeasured(data, prefix + type.positionUnit(), position);
    if (type == JointType.ROTARY) {
      data.put(prefix + "rad", rounded(Math.toRadians(position), 1e8));
    }
    data.put(prefix + "raw", raw);
  }

  private static void putGoal(
      Map<String, Object> data, JointType type, Mode mode, ServoState.Goal goal) {
    switch (mode) {
      case POSITION, EXTENDED_POSITION, CURRENT_BASED_POSITION ->
          putPosition(data, "goal_position_", type, goal.value(), goal.raw());
      case VELOCITY -> {
        putMeasured(data, "goal_velocity_" + type.speedUnit(), goal.value());
        data.put("goal_velocity_raw", goal.raw());
      }
      case CURRENT -> {
        putMeasured(data, "goal_current_a", goal.value());
        data.put("goal_current_raw", goal.raw());
      }
      case PWM -> data.put("goal_pwm_raw", goal.raw());
    }
  }

  public static Map<String, Object> frame(Frame frame) {
    Map<String, Object> servos = new LinkedHashMap<>();
    frame.servos().forEach((name, state) -> servos.put(name, state(state)));
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("seq", frame.seq());
    data.put("time_ms", frame.timeMs());
    data.put("servos", servos);
    return data;
  }

  /** One entry of the topic that lists the servos. */
  public static Map<String, @Nullable Object> servo(Servo servo) {
    Identity identity = servo.identity();
    Map<String, @Nullable Object> data = new LinkedHashMap<>();
    data.put("name", servo.name());
    data.put("bus", servo.bus());
    data.put("id", identity.id());
    data.put("model", servo.model().map(Model::name).orElse(null));
    data.put("model_number", identity.modelNumber());
    data.put("firmware", identity.firmware());
    Optional.ofNullable(servo.joint().mechanism().shadowOf())
        .ifPresent(joint -> data.put("shadows", joint));
    data.put("online", servo.online());
    Optional<String> whyNotReady = servo.whyNotReady();
    data.put("ready", whyNotReady.isEmpty());
    data.put("reason", whyNotReady.orElse(null));
    data.put("drift", drift(servo.drift()));
    data.put("last_stop", servo.lastStop().map(Payloads::lastStop).orElse(null));
    return data;
  }

  private static Map<String, Object> drift(Map<String, Drift> byRegister) {
    Map<String, Object> data = new LinkedHashMap<>();
    byRegister.forEach(
        (register, drift) -> {
          Map<String, Long> values = new LinkedHashMap<>();
          values.put("declared", drift.declared());
          values.put("actual", drift.actual());
          data.put(register, values);
        });
    return data;
  }

  private static Map<String, Object> lastStop(LastStop stop) {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("cause", stop.cause());
    data.put("message", stop.message());
    data.put("time_ms", stop.timeMs());
    return data;
  }

  /** One entry of the topic that lists the models. */
  public static Map<String, Object> model(Model model) {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("name", model.name());
    data.put("model_number", model.modelNumber());
    data.put("source", model.source());
    return data;
  }

  public static Map<String, @Nullable Object> bus(BusStatus status) {
    Map<String, @Nullable Object> data = new LinkedHashMap<>();
    data.put("state", status.state().name().toLowerCase(Locale.ROOT));
    data.put("reason", status.reason());
    data.put("baud", status.baud() == 0 ? null : status.baud());
    data.put("rate_hz", rounded(status.rateHz(), 10));
    data.put("latency_ms", rounded(status.latencyMs(), 100));
    data.put("counters", status.counters());
    return data;
  }

  public static Map<String, @Nullable Object> safety(Safety.State state, List<String> unconfirmed) {
    Map<String, @Nullable Object> data = new LinkedHashMap<>();
    data.put("stopped", state.stopped());
    data.put("reason", state.reason());
    data.put("unconfirmed", unconfirmed);
    return data;
  }

  public static Map<String, @Nullable Object> event(Event event) {
    Map<String, @Nullable Object> data = new LinkedHashMap<>();
    data.put("type", event.type());
    data.put("servo", event.servo());
    data.put("message", event.message());
    data.put("time_ms", event.timeMs());
    return data;
  }

  /** The answer to a request that succeeded. */
  public static Map<String, @Nullable Object> ok(
      @Nullable Object transaction, @Nullable Object result) {
    Map<String, @Nullable Object> data = new LinkedHashMap<>();
    data.put("transaction", transaction);
    data.put("status", "ok");
    data.put("data", result == null ? Map.of() : result);
    return data;
  }

  /** The answer to a request that failed. */
  public static Map<String, @Nullable Object> error(
      @Nullable Object transaction, TendonException failure) {
    Map<String, Object> error = new LinkedHashMap<>();
    error.put("code", failure.code().key());
    error.put("message", failure.getMessage());
    Map<String, @Nullable Object> data = new LinkedHashMap<>();
    data.put("transaction", transaction);
    data.put("status", "error");
    failure.data().ifPresent(partial -> data.put("data", partial));
    data.put("error", error);
    return data;
  }

  private static void putMeasured(Map<String, Object> data, String key, @Nullable Double value) {
    if (value != null) {
      data.put(key, rounded(value, 1e6));
    }
  }

  // Far finer than any servo's unit: it only drops floating-point dust, and the sign of zero.
  private static double rounded(double value, double steps) {
    return Math.rint(value * steps) / steps + 0.0;
  }
}
