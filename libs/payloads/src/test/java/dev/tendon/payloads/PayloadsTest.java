package dev.tendon.payloads;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Mode;
import dev.tendon.api.robot.Drift;
import dev.tendon.api.robot.LastStop;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.api.wire.Identity;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PayloadsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          POSITION               | {goal_position_deg=1.5, goal_position_rad=0.02617994, goal_position_raw=17}
          CURRENT_BASED_POSITION | {goal_position_deg=1.5, goal_position_rad=0.02617994, goal_position_raw=17}
          VELOCITY               | {goal_velocity_rpm=1.5, goal_velocity_raw=17}
          CURRENT                | {goal_current_a=1.5, goal_current_raw=17}
          PWM                    | {goal_pwm_raw=17}
          """)
  void theGoalInForceHasTheKeysOfItsMode(Mode mode, String added) {
    Map<String, Object> data = state(mode, new ServoState.Goal(1.5, 17), null);
    data.keySet().removeAll(state(mode, null, null).keySet());

    assertThat(data).hasToString(added);
  }

  @Test
  void onlyAnOwnedJointHasAnOwner() {
    assertThat(state(Mode.POSITION, null, "motion")).containsEntry("owner", "motion");
    assertThat(state(Mode.POSITION, null, null)).doesNotContainKey("owner");
  }

  @Test
  void safetyAlwaysListsTheUnconfirmedServos() {
    assertThat(Payloads.safety(new Safety.State(false, false, null), List.of()))
        .hasToString("{stopped=false, reason=null, unconfirmed=[]}");
    assertThat(Payloads.safety(new Safety.State(true, false, "asked"), List.of("wheel")))
        .hasToString("{stopped=true, reason=asked, unconfirmed=[wheel]}");
  }

  @Test
  void aServoSaysWhyItIsNotReadyAndWhyItLastStopped() {
    assertThat(servo(null, null)).endsWith("ready=true, reason=null, drift={}, last_stop=null}");
    assertThat(servo("send home", new LastStop("limit", "at max_deg", 5)))
        .endsWith(
            "ready=false, reason=send home, drift={shutdown={declared=7, actual=8}}, last_stop={cause=limit, message=at max_deg, time_ms=5}}");
  }

  private static Map<String, Object> state(Mode mode, ServoState.Goal goal, String owner) {
    return Payloads.state(
        new ServoState(0, 0, 0, null, null, null, null, true, mode, null, List.of(), goal, owner));
  }

  private static String servo(String whyNotReady, LastStop lastStop) {
    Map<String, Object> answers =
        Map.of(
            "name",
            "elbow",
            "bus",
            "main",
            "identity",
            new Identity(1, 1020, 45),
            "joint",
            new JointSettings("elbow", "main", 1, false, 0, -90, 90, 10, 0, 0),
            "model",
            Optional.empty(),
            "online",
            true,
            "whyNotReady",
            Optional.ofNullable(whyNotReady),
            "drift",
            whyNotReady == null ? Map.of() : Map.of("shutdown", new Drift(7, 8)),
            "lastStop",
            Optional.ofNullable(lastStop));
    Object servo =
        Proxy.newProxyInstance(
            Servo.class.getClassLoader(),
            new Class<?>[] {Servo.class},
            (self, method, arguments) -> answers.get(method.getName()));
    return Payloads.servo((Servo) servo).toString();
  }
}
