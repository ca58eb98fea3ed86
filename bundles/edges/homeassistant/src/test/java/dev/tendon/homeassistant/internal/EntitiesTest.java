package dev.tendon.homeassistant.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.formats.json.Json;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
      all.addAll(entities.ofServo(servo, model("XM430-W350"), 45, Optional.of(new Range(0, 1))));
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
    assertThat(new Entities("robot", "1").ofServo("pan", model("XL430-W250"), 45, Optional.empty()))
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
