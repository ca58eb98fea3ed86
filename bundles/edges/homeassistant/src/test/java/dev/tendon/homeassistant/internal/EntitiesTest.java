package dev.tendon.homeassistant.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.formats.json.Json;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EntitiesTest {
  private static final double NONE = Double.POSITIVE_INFINITY;
  private static final Catalog CATALOG =
      Catalogs.fromPaths(List.of(Path.of(System.getProperty("tendon.root"), "bundles/models")));

  @Test
  void topicsFitHomeAssistantsPatternAndDifferForEachName() {
    Entities entities = new Entities("größe", "1");
    List<Entity> all = new ArrayList<>(entities.ofNode());
    for (String servo : List.of("肩", "肘", "stop", "a", "a_led", "A")) {
      all.addAll(
          entities.ofServo(
              servo, Mechanism.DIRECT, model("XM430-W350"), 45, Optional.of(new Range(0, 1))));
    }
    assertThat(all)
        .map(Entity::topic)
        .doesNotHaveDuplicates()
        .allMatch(
            topic -> topic.matches("homeassistant/\\w+/[a-zA-Z0-9_-]+/[a-zA-Z0-9_-]+/config"));
    assertThat(all).map(entity -> (Object) fields(entity).get("unique_id")).doesNotHaveDuplicates();
    for (Entity entity : all) {
      assertThat(Entities.servoOf("größe", fields(entity))).contains(entity.servo());
      assertThat(Entities.servoOf("grö", fields(entity))).isEmpty();
    }
  }

  @Test
  void aServoThatMeasuresNoCurrentHasNoSuchSensor() {
    assertThat(
            new Entities("robot", "1")
                .ofServo("pan", Mechanism.DIRECT, model("XL430-W250"), 45, Optional.empty()))
        .map(entity -> (Object) fields(entity).get("name"))
        .containsExactly(
            "Torque", "LED", "Angle", "Velocity", "Voltage", "Temperature", "Fault", "Errors");
  }

  @Test
  void theRangeIsWithinBothKindsOfLimit() {
    Model pro = model("H54-200-S500-R");
    Model x = model("XM430-W350");
    assertThat(Range.of(pro, joint(false, 0, -NONE, NONE), -250_961, 250_961))
        .contains(new Range(-180, 180));
    assertThat(Range.of(x, joint(false, 0, -NONE, NONE), 0, 4095)).contains(new Range(-180, 179.9));
    assertThat(Range.of(x, joint(true, 10, -NONE, NONE), 2048, 3072)).contains(new Range(-80, 10));
    assertThat(Range.of(x, joint(false, 0, -20.06, 400), 0, 3072)).contains(new Range(-20, 90));
    assertThat(Range.of(x, joint(false, 0, 100, 120), 0, 3072)).isEmpty();
  }

  @Test
  void theRangeGoesThroughTheMechanism() {
    Model x = model("XM430-W350");
    // Pulses 0 to 4095 are half a turn back, and a pulse less than that forward.
    assertThat(Range.of(x, joint(JointType.ROTARY, 180), 0, 4095)).contains(new Range(-90, 89.9));
    assertThat(Range.of(x, joint(JointType.LINEAR, 80), 2048, 3072)).contains(new Range(0, 20));
    assertThat(Range.of(x, joint(JointType.LINEAR, 2), 0, 4095)).contains(new Range(-1, 0.999));
    assertThat(new Range(-90, 20).overlap(new Range(0, 45))).contains(new Range(0, 20));
    assertThat(new Range(-90, 0).overlap(new Range(10, 45))).isEmpty();
  }

  @Test
  void aLeadScrewIsInHundredthsOfAMillimetre() {
    Map<Object, Map<?, ?>> byName = byName(joint(JointType.LINEAR, 8).mechanism());
    Map<?, ?> position = Objects.requireNonNull(byName.get("Position"));
    assertThat(position.get("command_topic")).isEqualTo("tendon/robot/servo/pan/set/position_mm");
    assertThat(position.get("step")).hasToString("0.01");
    assertThat(position.get("value_template"))
        .isEqualTo(
            "{{ value_json.position_mm | round(2) if -4.00 <= value_json.position_mm | round(2) <= 3.99 else 'None' }}");
    assertThat(Stream.of("Position", "Travel", "Velocity"))
        .map(name -> (Object) Objects.requireNonNull(byName.get(name)).get("unit_of_measurement"))
        .containsExactly("mm", "mm", "mm/s");
    assertThat(byName.toString()).doesNotContain("_deg", "rpm");
  }

  @Test
  void aShadowHasSensorsAndNoControls() {
    Map<Object, Map<?, ?>> byName =
        byName(new Mechanism(JointType.ROTARY, 360, "tilt", 5, false, null));
    assertThat(byName)
        .containsOnlyKeys(
            "Torque", "Angle", "Velocity", "Current", "Voltage", "Temperature", "Fault", "Errors");
    assertThat(byName.toString()).doesNotContain("command_topic");
  }

  private static Map<Object, Map<?, ?>> byName(Mechanism mechanism) {
    return new Entities("robot", "1")
            .ofServo("pan", mechanism, model("XM430-W350"), 45, Optional.of(new Range(-4, 3.99)))
            .stream()
            .map(EntitiesTest::fields)
            .collect(
                Collectors.toMap(fields -> String.valueOf(fields.get("name")), fields -> fields));
  }

  private static JointSettings joint(JointType type, double travelPerRev) {
    return new JointSettings(
        "pan",
        "main",
        1,
        false,
        0,
        -NONE,
        NONE,
        NONE,
        0,
        0,
        ServoSetup.NONE,
        new Mechanism(type, travelPerRev, null, 0, false, null));
  }

  private static JointSettings joint(boolean reverse, double offset, double min, double max) {
    return new JointSettings("pan", "main", 1, reverse, offset, min, max, NONE, 0, 0);
  }

  private static Model model(String name) {
    return CATALOG.models().stream()
        .filter(model -> model.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static Map<?, ?> fields(Entity entity) {
    return (Map<?, ?>) Json.parse(entity.payload());
  }
}
