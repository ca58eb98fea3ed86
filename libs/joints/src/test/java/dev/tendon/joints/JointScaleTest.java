package dev.tendon.joints;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.model.Catalog;
import dev.tendon.descriptors.Catalogs;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JointScaleTest {
  private static final double NONE = Double.POSITIVE_INFINITY;
  private static final Catalog CATALOG =
      Catalogs.fromPaths(List.of(Path.of(System.getProperty("tendon.root"), "bundles/models")));

  // An XM430 has 4,096 pulses a turn about 2,048, and an H54 has 501,923 about 0.
  @ParameterizedTest
  @CsvSource({
    "XM430-W350,     360, false,  0,  90,   3072",
    "XM430-W350,     180, false,  0,  45,   3072",
    "XM430-W350,     180, true,  10,  55,   1024",
    "XM430-W350,      80, false,  5, 125,   8192",
    "H54-200-S500-R, 120, true,   0, 240, -1003846",
  })
  void convertsBothWays(
      String model, double travel, boolean reverse, double offset, double position, long raw) {
    JointScale scale = scale(model, travel, reverse, offset);
    assertThat(scale.raw(position)).isEqualTo(raw);
    assertThat(scale.position(raw)).isCloseTo(position, within(1e-9));
  }

  @Test
  void halfATurnOfAnOddCountStaysWithinTheServosLimits() {
    JointScale scale = scale("H54-200-S500-R", 180, false, 0);
    assertThat(List.of(scale.raw(-90), scale.raw(90))).containsExactly(-250_961L, 250_961L);
  }

  @Test
  void anIntervalRisesOnAReversedJointToo() {
    assertThat(scale("XM430-W350", 180, true, 0).between(2048, 3072))
        .isEqualTo(new JointScale.Interval(-45, 0));
  }

  private static JointScale scale(String model, double travel, boolean reverse, double offset) {
    Mechanism mechanism = new Mechanism(JointType.ROTARY, travel, null, 0, false, null);
    return new JointScale(
        CATALOG.models().stream().filter(m -> m.name().equals(model)).findFirst().orElseThrow(),
        new JointSettings(
            "a", "main", 1, reverse, offset, -NONE, NONE, NONE, 0, 0, ServoSetup.NONE, mechanism));
  }
}
