package dev.tendon.kinematics.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.Settings;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Joints;
import dev.tendon.api.motion.JointPath;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.formats.json.Json;
import dev.tendon.settings.SettingsLoader;
import dev.tendon.text.Values;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A turret that carries a slide, so the tool is at the slide's length in the turret's direction.
 */
class ToolTest {
  private final List<Frame> frames = new ArrayList<>();
  private Settings settings;
  private Optional<ServoChain> chain;
  private Optional<String> notReady = Optional.empty();
  private boolean online = true;
  private double highest = 2;

  @BeforeEach
  void describe(@TempDir Path home) throws IOException {
    Files.writeString(
        home.resolve("a.urdf"),
        """
        <robot><link name="a"/><link name="b"/><link name="c"/>
          <joint name="yaw" type="continuous"><parent link="a"/><child link="b"/><axis xyz="0 0 1"/></joint>
          <joint name="slide" type="prismatic"><parent link="b"/><child link="c"/></joint>
        </robot>
        """);
    settings =
        SettingsLoader.parse(
            "{robot: {urdf: a.urdf}, servos: {slide: {id: 1, mm_per_rev: 9}, turret: {id: 2, joint: yaw}}}",
            home,
            Map.of());
    chain = ServoChain.of(settings);
  }

  /** Answers each method by its name, from the first argument. */
  private static <T> T fake(Class<T> type, Map<String, Function<Object, Object>> answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) ->
                answers.get(method.getName()).apply(arguments == null ? null : arguments[0])));
  }

  private Optional<Map<String, Object>> tool() {
    Bus bus =
        fake(
            Bus.class,
            Map.of(
                "latestFrame",
                none -> frames.stream().reduce((a, b) -> b),
                "framesAfter",
                seq -> frames.stream().filter(frame -> frame.seq() > (long) seq).toList()));
    Function<Object, Object> servo =
        name ->
            fake(
                Servo.class,
                Map.of(
                    "online",
                    none -> online,
                    "whyNotReady",
                    none -> notReady,
                    "joint",
                    none -> settings.joints().get(name.equals("slide") ? 0 : 1)));
    return new ToolTopic(fake(Robot.class, Map.of("bus", name -> bus, "servo", servo)), () -> chain)
        .latest();
  }

  private void read(Map<String, Double> positions) {
    long time = 1000L + frames.size();
    Map<String, ServoState> states = new HashMap<>();
    positions.forEach(
        (name, position) ->
            states.put(
                name,
                new ServoState(
                    time, position, 0, null, null, null, null, false, null, null, List.of())));
    frames.add(new Frame(frames.size(), time, states));
  }

  private JointPath plan(String json) {
    Joint joint =
        fake(
            Joint.class,
            Map.of(
                "minPosition",
                none -> 0.0,
                "maxPosition",
                none -> highest,
                "maxVelocity",
                none -> 1.0));
    return new ToolPlanner(
            fake(Robot.class, Map.of()),
            fake(Joints.class, Map.of("named", name -> joint)),
            () -> chain)
        .plan(Values.object(Json.parse(json.replace('\'', '"')), "arguments"), name -> 10);
  }

  @Test
  void theTopicTakesTheNewestFrameThatHasEveryJoint() {
    read(Map.of("turret", 0.0, "slide", 100.0));
    read(Map.of("turret", 90.0, "slide", 250.0));
    read(Map.of("turret", 45.0));

    assertThat(tool())
        .contains(
            Map.of(
                "time_ms",
                1001L,
                "position_m",
                List.of(0.0, 0.25, 0.0),
                "quaternion",
                List.of(0.0, 0.0, 0.70710678, 0.70710678),
                "rpy_deg",
                List.of(0.0, 0.0, 90.0)));
  }

  @Test
  void theTopicIsSilentWhileAPositionIsUnknown() {
    assertThat(tool()).isEmpty();
    read(Map.of("turret", 0.0, "slide", 100.0));
    assertThat(tool()).isPresent();

    online = false;
    assertThat(tool()).isEmpty();
    online = true;
    notReady = Optional.of("its turn is unknown");
    assertThat(tool()).isEmpty();
    notReady = Optional.empty();
    for (int i = 0; i < 10; i++) {
      read(Map.of("turret", 0.0));
    }
    assertThat(tool()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'position_m': [0, 0.25, 0]}",
        "{'position_m': '0, 0.25, 0', 'straight': 'off', 'rpy_deg': null}",
        "{'position_m': {'z': 0, 'Y': '2.5e-1', 'x': 0}, 'quaternion': {'w': 0.71, 'x': 0, 'y': 0, 'z': 0.71}}",
        "{'position_m': [0, 0.25, 0], 'quaternion': [0, 0, -0.7071, -0.7071]}",
        "{'position_m': [0, 0.25, 0], 'rpy_deg': [0, 0, -270]}"
      })
  void aTargetBecomesDegreesAndMillimetres(String json) {
    JointPath path = plan(json);
    assertThat(path.joints()).containsExactly("turret", "slide");
    assertThat(path.points()).hasSize(1);
    assertThat(path.points().get(0).stream().mapToDouble(value -> value).toArray())
        .containsExactly(new double[] {90, 250}, within(0.001));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {}                                                    | BAD_REQUEST  | position_m is missing
          {'position_m': [0, 0.25]}                             | BAD_REQUEST  | 3 numbers, as in [x, y, z]
          {'position_m': '0,1,0,25,0'}                          | BAD_REQUEST  | and not 5
          {'position_m': [0, '0,25', 0]}                        | BAD_REQUEST  | y of position_m must be a number with a decimal point
          {'position_m': [0, null, 0]}                          | BAD_REQUEST  | y of position_m must be a finite number
          {'position_m': {'x': 0, 'y': 1, 'w': 0}}              | BAD_REQUEST  | unknown key 'w'
          {'position_m': [0, 1e300, 0]}                         | OUT_OF_RANGE | y of position_m
          {'position_m': [0, 1, 0], 'quaternion': [0, 0, 0, 0]} | BAD_REQUEST  | length 1, not 0
          {'position_m': [0, 1, 0], 'quaternion': [0, 0, 0, 1], 'rpy_deg': [0, 0, 0]} | BAD_REQUEST | keep one
          {'position_m': [0, 1, 0], 'straight': 'fairly'}       | BAD_REQUEST  | true or false
          {'position_m': [0, 1, 0], 'rpy_deg': [0, 0, 0]}       | OUT_OF_RANGE | in that orientation
          {'position_m': [0, 3, 0]}                             | OUT_OF_RANGE | slide would have to be at 3000 mm, past its limit of 2000 mm
          """)
  void aWrongRequestIsRefused(String json, ErrorCode code, String message) {
    assertThatThrownBy(() -> plan(json))
        .isInstanceOfSatisfying(TendonException.class, e -> assertThat(e.code()).isEqualTo(code))
        .hasMessageContaining(message);
  }

  @Test
  void aJointThatHasGoneOfflineOrAMissingDescriptionIsNamed() {
    highest = Double.NaN;
    assertThatThrownBy(() -> plan("{'position_m': [0, 1, 0]}"))
        .hasMessageStartingWith("turret is offline");
    chain = Optional.empty();
    assertThatThrownBy(() -> plan("{'position_m': [0, 1, 0]}")).hasMessageContaining("add robot:");
    assertThat(tool()).isEmpty();
  }
}
