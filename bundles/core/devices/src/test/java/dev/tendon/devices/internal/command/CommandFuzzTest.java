package dev.tendon.devices.internal.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;
import dev.tendon.api.wire.Identity;
import dev.tendon.devices.internal.TestNode;
import dev.tendon.devices.internal.VirtualScheduler;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Cap;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.ServoRegistry;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.statistics.Statistics;

class CommandFuzzTest {
  private static final List<Actuator> DRIVES =
      TestNode.CATALOG.models().stream().map(CommandFuzzTest::actuatorOf).toList();

  private static Actuator actuatorOf(Model model) {
    Device device =
        new ServoRegistry("main", List.of(), null, new VirtualScheduler(), () -> {})
            .create(new Identity(1, model.modelNumber(), 53));
    device.describe(model);
    return device.actuator();
  }

  @Provide
  Arbitrary<Map<String, Object>> commands() {
    Arbitrary<String> keys =
        Arbitraries.frequencyOf(
            Tuple.of(
                20,
                Arbitraries.of(
                    "torque",
                    "mode",
                    "position_deg",
                    "Position Rad",
                    "position_raw",
                    "velocity_rpm",
                    "velocity_rad_s",
                    "velocity_raw",
                    "current_a",
                    "current_raw",
                    "pwm_raw",
                    "max_velocity_rpm",
                    "max_velocity_rad_s",
                    "max_velocity_raw",
                    "max_current_a",
                    "max_current_raw",
                    "acceleration_rpm_s",
                    "acceleration_raw",
                    "led",
                    "timeout_ms",
                    "expires_at_ms")),
            Tuple.of(1, Arbitraries.strings().ofMaxLength(200)));
    Arbitrary<Object> scalars =
        Arbitraries.<Object>oneOf(
            Arbitraries.longs(),
            Arbitraries.integers().between(-300, 300),
            Arbitraries.doubles(),
            Arbitraries.strings().ofMaxLength(200),
            Arbitraries.of(
                true,
                false,
                "ON",
                "wheel",
                "#00ff00",
                "#fffffffff",
                "NaN",
                "1e999",
                "-0",
                "90,5",
                "",
                Double.NaN,
                Double.MIN_VALUE,
                new BigDecimal("1e400"),
                Map.of()));
    return Arbitraries.maps(
            keys,
            Arbitraries.<Object>oneOf(
                scalars, scalars, scalars.injectNull(0.2).list().ofMaxSize(4)))
        .ofMaxSize(3);
  }

  @Property(tries = 4000, seed = "20")
  void anyCommandIsParsedOrRefusedInOneShortLine(
      @ForAll("commands") Map<String, Object> typed, @ForAll @IntRange(max = 42) int model) {
    boolean parsed = false;
    try {
      Command command = CommandParser.parse(DRIVES.get(model), typed);
      parsed = true;
      assertThat(command.caps()).allMatch(cap -> cap.value() >= 0);
      if (typed.containsKey("max_velocity_rpm")) {
        assertThat(command.caps()).anyMatch(cap -> cap.cap() == Cap.SPEED && cap.value() > 0);
      }

    } catch (TendonException e) {
      assertThat(e.getMessage()).hasLineCount(1).hasSizeLessThan(400);
    }
    Statistics.collect(parsed);
    Statistics.coverage(coverage -> coverage.check(true).count(count -> count > 50));
  }

  @Property(tries = 2000, seed = "21")
  void anAngleComesBackWithinHalfAPulse(
      @ForAll @DoubleRange(min = -3600, max = 3600) double degrees,
      @ForAll @DoubleRange(min = -180, max = 180) double offset,
      @ForAll boolean reverse,
      @ForAll @IntRange(max = 42) int index) {
    Model model = DRIVES.get(index).model();
    Transmission units =
        new Transmission(
            model,
            new JointSettings(
                "joint",
                "main",
                1,
                reverse,
                offset,
                -TestNode.NONE,
                TestNode.NONE,
                TestNode.NONE,
                0,
                0),
            0);
    assertThat(units.position(units.positionRaw(degrees)))
        .isCloseTo(degrees, within(180.0001 / model.pulsesPerRev()));
  }
}
