package dev.tendon.poses.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PosesTest {
  private static final String UP = "{'name': 'up'}";

  @TempDir Path home;
  private String yaml =
      """
      buses: {main: {serial: /dev/unused}}
      servos:
        a: {bus: main, id: 1, min_deg: -90, max_deg: 90}
        twin: {bus: main, id: 2, shadows: a}
        g: {bus: main, id: 3, mm_per_rev: 80}
        wheel: {bus: main, id: 4}
      groups: {arm: [a, g]}
      poses: {rest: {arm: 5}, zero: {all: 0}}
      """;
  private final Map<String, Double> positions =
      new HashMap<>(Map.of("a", 10.123456, "twin", 10.0, "g", 20.0, "wheel", 700.0));
  private String whyNotReady;

  private static <T> T fake(Class<T> type, BiFunction<String, Object[], Object> answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) -> answers.apply(method.getName(), arguments)));
  }

  private Servo servo(JointSettings joint) {
    Mode mode = joint.name().equals("wheel") ? Mode.VELOCITY : Mode.POSITION;
    return fake(
        Servo.class,
        (method, none) ->
            switch (method) {
              case "name" -> joint.name();
              case "joint" -> joint;
              case "model" -> Optional.of(fake(Model.class, (pulsesPerRev, nothing) -> 4096));
              case "whyNotReady" -> Optional.ofNullable(whyNotReady);
              default ->
                  Optional.ofNullable(positions.get(joint.name()))
                      .map(
                          at ->
                              new ServoState(
                                  0,
                                  at,
                                  0,
                                  null,
                                  null,
                                  null,
                                  null,
                                  false,
                                  mode,
                                  null,
                                  List.of(),
                                  null,
                                  null,
                                  joint.mechanism().type()));
            });
  }

  private PoseBook book() {
    Settings settings = SettingsLoader.parse(yaml, home, Map.of());
    List<Servo> servos = settings.joints().stream().map(this::servo).toList();
    Map<String, List<String>> groups =
        Map.of("arm", List.of("a", "g"), "all", List.of("a", "g", "wheel"));
    return new PoseBook(
        settings,
        fake(
            Robot.class,
            (method, given) ->
                switch (method) {
                  case "members" -> groups.getOrDefault(given[0], List.of((String) given[0]));
                  case "servo" ->
                      servos.stream()
                          .filter(servo -> servo.name().equals(given[0]))
                          .findFirst()
                          .orElseThrow();
                  default -> servos;
                }));
  }

  /** Takes and gives JSON with single quotes. */
  private String call(String name, String json) {
    Object answer =
        PoseOperation.all(this::book).stream()
            .filter(operation -> operation.name().equals(name))
            .findFirst()
            .orElseThrow()
            .run(Values.object(Json.parse(json.replace('\'', '"')), "it"), (fraction, text) -> {});
    return Json.text(answer).replace('"', '\'');
  }

  private static String refused(ErrorCode code, Executable action) {
    TendonException refusal = assertThrows(TendonException.class, action);
    assertThat(refusal.code()).as(refusal.getMessage()).isEqualTo(code);
    return refusal.getMessage();
  }

  private Path file(String name) throws IOException {
    return Files.createDirectories(home.resolve("data/poses")).resolve(name + ".json");
  }

  @Test
  void aPoseIsTaughtWithItsUnitsAndWithoutShadowsOrWheels() throws IOException {
    assertThat(call("save_pose", UP))
        .isEqualTo(
            "{'name':'up','source':'taught','servos':{'a':{'position_deg':10.12346},'g':{'position_mm':20.0}},'replaced':false}");

    assertThat(file("up"))
        .hasContent(
            """
            {"version": 1, "servos": {
              "a": {"position_deg":10.12346},
              "g": {"position_mm":20.0}
            }}""");
    assertThat(book().named("up")).containsExactly(entry("a", 10.12346), entry("g", 20.0));
  }

  @Test
  void declaredPosesAreGivenJointByJoint() {
    assertThat(book().named("zero")).containsOnlyKeys("a", "g", "wheel");
    assertThat(call("poses", "{}"))
        .startsWith(
            "[{'name':'rest','source':'declared','servos':{'a':{'position_deg':5.0},'g':{'position_mm':5.0}}},");
    assertThat(refused(ErrorCode.BAD_REQUEST, () -> book().named("rst")))
        .contains("did you mean 'rest'?");
  }

  @Test
  void teachingAgainReplacesAPoseUnlessToldNotTo() {
    call("save_pose", UP);
    positions.put("a", 95.0);
    refused(ErrorCode.BAD_REQUEST, () -> call("save_pose", "{'name': 'up', 'overwrite': false}"));
    assertThat(book().named("up")).containsEntry("a", 10.12346);

    assertThat(call("save_pose", "{'name': 'up', 'servos': 'arm, a'}"))
        .contains("'replaced':true", "a is at 95 deg, outside its limits");
    assertThat(book().named("up")).containsEntry("a", 95.0);
  }

  @Test
  void aPoseThatCannotBeReadWholeReplacesNothing() {
    call("save_pose", UP);
    positions.put("a", 0.0);
    positions.remove("g");
    assertThat(refused(ErrorCode.OFFLINE, () -> call("save_pose", UP)))
        .contains("g is offline", "name the servos");
    assertThat(
            refused(
                ErrorCode.BAD_REQUEST,
                () -> call("save_pose", "{'name': 'up', 'servos': ['twin']}")))
        .contains("name a");
    refused(ErrorCode.BAD_REQUEST, () -> call("save_pose", "{'name': 'up', 'servos': []}"));
    whyNotReady = "its turn is unknown";
    refused(ErrorCode.NOT_READY, () -> call("save_pose", "{'name': 'up', 'servos': ['a']}"));

    assertThat(book().named("up")).containsEntry("a", 10.12346);
  }

  @Test
  void theFilesOwnPoseWinsAndIsNeitherSavedNorDeleted() throws IOException {
    assertThat(refused(ErrorCode.BAD_REQUEST, () -> call("save_pose", "{'name': 'rest'}")))
        .contains("tendon.yaml");
    assertThat(refused(ErrorCode.BAD_REQUEST, () -> call("delete_pose", "{'name': 'rest'}")))
        .contains("tendon.yaml");
    call("save_pose", UP);
    yaml = yaml.replace("rest:", "up:");

    assertThat(book().named("up")).containsEntry("a", 5.0);
    assertThat(call("poses", "{}")).containsOnlyOnce("'name':'up'").contains("hides a taught pose");
    assertThat(call("delete_pose", UP)).contains("declares stays");
    assertThat(file("up")).doesNotExist();
  }

  @Test
  void theParkPoseIsNotDeleted() throws IOException {
    call("save_pose", UP);
    String before = yaml;
    yaml += "safety: {on_exit: park, park_pose: up}\n";
    assertThat(refused(ErrorCode.BAD_REQUEST, () -> call("delete_pose", UP))).contains("park_pose");
    assertThat(file("up")).exists();

    yaml = before;
    assertThat(call("delete_pose", UP)).isEqualTo("null");
    refused(ErrorCode.BAD_REQUEST, () -> call("delete_pose", UP));
  }

  @Test
  void aPoseIsRefusedOnceAJointsUnitHasChanged() {
    call("save_pose", UP);
    yaml = yaml.replace(", mm_per_rev: 80", "");

    assertThat(refused(ErrorCode.BAD_REQUEST, () -> book().named("up")))
        .contains("has g in mm, but that joint is now in deg");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'version': 2, 'joints': []}                          | UNSUPPORTED | use a newer Tendon
          {'version': 1, 'ser                                   | BAD_REQUEST | bad.json is no usable pose
          {'servos': {'a': {'position_deg': 1}}}                | BAD_REQUEST | version
          {'version': 1, 'servos': {}}                          | BAD_REQUEST | servos is empty
          {'version': 1, 'servos': {'a': 1}}                    | BAD_REQUEST | must be an object
          {'version': 1, 'servos': {'a': {'position_rad': 1}}}  | BAD_REQUEST | position_rad
          {'version': 1, 'servos': {'a': {'position_deg': null}}} | BAD_REQUEST | a finite number
          """)
  void aBrokenFileIsNamedAndHidesNoOther(String text, ErrorCode code, String message)
      throws IOException {
    call("save_pose", UP);
    Files.writeString(file("bad"), text.replace('\'', '"'));

    assertThat(refused(code, () -> book().named("bad"))).contains(message);
    assertThat(call("poses", "{}"))
        .contains(
            "{'name':'bad','source':'taught','error':", "{'name':'up','source':'taught','servos':");
  }

  @ParameterizedTest
  @ValueSource(strings = {"../stop", "/etc/x", "a/b", "..", "", "a\\u0000"})
  void aNameNeverLeavesTheFolder(String name) {
    for (String operation : List.of("save_pose", "delete_pose")) {
      assertThat(refused(ErrorCode.BAD_REQUEST, () -> call(operation, UP.replace("up", name))))
          .contains("not allowed");
    }
    assertThat(home).isEmptyDirectory();
  }
}
