package dev.tendon.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.config.UrdfSettings;
import dev.tendon.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RobotSectionTest {
  private static final Path EXAMPLE = Path.of(System.getProperty("tendon.root"), "examples/arm");
  private static final String URDF =
      """
      <robot><link name="base"/><link name="a"/><link name="b"/><link name="tip"/><link name="jaw"/><link name="c"/>
        <joint name="Hip Yaw" type="revolute"><parent link="base"/><child link="a"/>
          <limit lower="-1.5707963" upper="0.7853982" velocity="3.14159265"/></joint>
        <joint name="lift" type="prismatic"><parent link="a"/><child link="b"/>
          <limit lower="0" upper="0.2" velocity="0.05"/></joint>
        <joint name="mount" type="fixed"><parent link="b"/><child link="tip"/></joint>
        <joint name="jaw" type="revolute"><parent link="b"/><child link="jaw"/><limit lower="0" upper="0"/></joint>
        <joint name="weight" type="prismatic"><parent link="a"/><child link="c"/>
          <limit lower="-0.15" upper="0"/><mimic joint="lift" multiplier="-1"/></joint>
      </robot>
      """;
  private static final String YAML =
      """
      robot: {urdf: arm.urdf, tool: tip}
      servos:
        hip: {id: 1, joint: Hip Yaw, min_deg: -30, max_deg: 80}
        lift: {id: 2, mm_per_rev: 40, max_velocity_mm_s: 20}
        twin: {id: 3, shadows: hip}
        jaw: {id: 4}
        mount: {id: 5}
      """;

  @TempDir Path home;

  @BeforeEach
  void saveTheDescription() throws IOException {
    Files.writeString(home.resolve("arm.urdf"), URDF);
    Files.writeString(home.resolve("arm.xacro"), URDF);
  }

  private Settings parse(String text) {
    return SettingsLoader.parse(text, home, Map.of());
  }

  private static String summary(JointSettings joint) {
    List<String> limits =
        Stream.of(joint.minDeg(), joint.maxDeg(), joint.maxVelocityRpm())
            .map(Text::number)
            .toList();
    return "%s %s %s %s"
        .formatted(joint.name(), joint.mechanism().urdfJoint(), limits, joint.zeroLine());
  }

  @Test
  void theNarrowerLimitHoldsForAServoAndItsShadow() {
    assertThat(parse(YAML).joints())
        .map(RobotSectionTest::summary)
        .containsExactly(
            "hip Hip Yaw [-30, 45, 30] 1",
            "lift lift [0, 150, 20] 1",
            "twin null [-30, 45, 30] 5",
            "jaw jaw [-Infinity, Infinity, Infinity] 1",
            "mount null [-Infinity, Infinity, Infinity] 0");
  }

  @Test
  void limitsThatNeitherFileSetsAreAWarning() {
    UrdfSettings urdf = parse(YAML).robot().urdf();
    assertThat(List.of(urdf.file(), urdf.text(), urdf.base(), urdf.tool()))
        .containsExactly(home.resolve("arm.urdf"), URDF, "base", "tip");
    assertThat(urdf.warnings())
        .singleElement()
        .asString()
        .contains("joint 'jaw' (arm.urdf line 7) has no limits", "min_deg and max_deg");
    assertThat(
            parse(YAML.replace("id: 4", "id: 4, min_deg: 0, max_deg: 9")).robot().urdf().warnings())
        .isEmpty();
  }

  @Test
  void jointsBeforeTheBaseNeedNoServo() {
    String text =
        "robot: {urdf: arm.urdf, tool: tip, base: a}\nservos: {lift: {id: 1, mm_per_rev: 8}}";
    assertThat(parse(text).robot().urdf().base()).isEqualTo("a");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          joint: Hip Yaw,   | ~~                      | 1 | (arm.urdf line 2) moves 'tip', but no servo drives it; add joint: 'Hip Yaw'
          Hip Yaw           | hip yaw                 | 3 | did you mean 'Hip Yaw'?
          Hip Yaw           | mount                   | 3 | is fixed
          id: 4             | id: 4, joint: Hip Yaw   | 6 | 'jaw' and 'hip' (line 3) both drive
          id: 4             | id: 4, mm_per_rev: 9    | 6 | is revolute, but 'jaw' slides
          mm_per_rev: 40, max_velocity_mm_s: 20 | gear_ratio: 2 | 4 | give the servo its mm_per_rev
          min_deg: -30      | min_deg: 50             | 3 | goes from -90 deg to 45 deg
          id: 5             | id: 5, joint: weight, mm_per_rev: 9 | 7 | give it shadows: lift
          tool: tip         | tool: tipp              | 1 | did you mean 'tip'?
          tool: tip         | tool: tip, base: bse    | 1 | did you mean 'base'?
          ~, tool: tip~     | ~~                      | 1 | 3 end links
          tool: tip         | tool: base              | 1 | no joint of arm.urdf moves
          ~urdf: arm.urdf,~ | ~~                      | 1 | robot has no urdf
          arm.urdf          | gone.urdf               | 1 | gone.urdf does not exist
          arm.urdf          | .                       | 1 | it must be a file
          robot:            | #                       | 3 | add robot:
          """)
  void aMismatchNamesItsLineAndTheCure(String old, String replacement, int line, String cure) {
    assertThatThrownBy(() -> parse(YAML.replace(old, replacement)))
        .isInstanceOf(TendonException.class)
        .hasMessageStartingWith("tendon.yaml line " + line + ": ")
        .hasMessageContaining(cure);
  }

  @Test
  void aXacroFileGetsItsCommand() {
    assertThatThrownBy(() -> parse(YAML.replace("arm.urdf", "arm.xacro")))
        .hasMessageContaining("`xacro " + home.resolve("arm.xacro") + " > ");
  }

  @Test
  void theArmDemoRunsItsOwnFilesWhateverTheHomeHolds() throws IOException {
    Files.writeString(home.resolve("tendon.yaml"), "servos: [");
    Settings settings =
        SettingsLoader.load(home, Map.of("demo", "true", "example", EXAMPLE.toString()));

    assertThat(settings.home()).isEqualTo(home);
    assertThat(settings.buses()).singleElement().returns("sim", bus -> bus.transport());
    assertThat(settings.joints())
        .hasSize(7)
        .allSatisfy(joint -> assertThat(joint.mechanism().urdfJoint()).isEqualTo(joint.name()));
    assertThat(settings.robot().urdf().warnings()).isEmpty();
  }

  @Test
  void aDemoRefusesAnExampleThatWasGivenARealBus() throws IOException {
    Files.writeString(
        home.resolve("tendon.yaml"),
        "buses:\n  main: {sim: 1=H42-20}\n  other: {serial: no-such-port}");
    assertThatThrownBy(
            () -> SettingsLoader.load(home, Map.of("demo", "true", "example", home.toString())))
        .hasMessageContaining("line 3: the demo never opens a real bus");
  }
}
