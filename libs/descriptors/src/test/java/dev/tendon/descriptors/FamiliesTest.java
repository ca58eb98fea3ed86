package dev.tendon.descriptors;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the manuals say of each family outside its control table. */
class FamiliesTest {
  private static Model model(int number, int firmware) {
    return Shipped.CATALOG.find(number, firmware).orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({
    "54024, 48, false",
    "54025, 63, true",
    "2000, 63, true",
    "1020, 63, true",
    "1060, 63, true",
    "1200, 63, true"
  })
  void faultBitsAndDriveModeBits(int number, int shutdown, boolean driveMode) {
    Model model = model(number, 255);
    assertThat(model.faultNames())
        .containsExactly(
            "voltage", "hall_sensor", "overheating", "encoder", "electrical_shock", "overload");
    assertThat(model.register(Role.SHUTDOWN).map(Register::address)).hasValue(shutdown);
    assertThat(
            Stream.of("time_profile_mask", "torque_by_goal_mask", "profile_time_max_ms")
                .flatMap(key -> model.figure(key).stream().boxed()))
        .isEqualTo(driveMode ? List.of(4.0, 8.0, 32737.0) : List.of());
  }

  @ParameterizedTest
  @CsvSource({
    "54024, 604, 30, 600, 606, 0, 2147483648, 2147483647, velocity position extended_position",
    "54025, 550, 38, 560, 556, 0, 250961, 2147483647, velocity position extended_position",
    "2000, 550, 38, 560, 556, 0, 151875, 2147483647, velocity position extended_position",
    "1020, 102, 38, 112, 108, 2048, 1024, 1048575, current_based_position",
    "1200, 102, 38, 112, 108, 2048, 1024, 1048575, current_based_position",
    "1060, -1, -1, 112, 108, 2048, 1024, 1048575, ''"
  })
  void rolesAndRanges(
      int number,
      int goalCurrent,
      int currentLimit,
      int speedCap,
      int acceleration,
      int center,
      long homing,
      long extended,
      String capModes) {
    Model model = model(number, 255);
    assertThat(
            Stream.of(Role.GOAL_CURRENT, Role.CURRENT_LIMIT, Role.SPEED_CAP, Role.ACCELERATION)
                .map(role -> model.register(role).map(Register::address).orElse(-1)))
        .containsExactly(goalCurrent, currentLimit, speedCap, acceleration);
    assertThat(model.centerPosition()).isEqualTo(center);
    assertThat(model.homingOffsetLimit()).isEqualTo(homing);
    assertThat(model.extendedPositionLimit()).isEqualTo(extended);
    assertThat(model.currentCapModes().stream().map(Mode::key).collect(Collectors.joining(" ")))
        .isEqualTo(capModes);
  }

  @ParameterizedTest
  @CsvSource({
    "54024, 4500000 10500000",
    "54025, 4500000 6000000 10500000",
    "2020, 4500000 6000000 10500000",
    "1020, 4500000",
    "1060, 4500000",
    "1200, ''"
  })
  void baudTables(int number, String above4M) {
    assertThat(
            model(number, 255).baudRates().stream()
                .map(String::valueOf)
                .collect(Collectors.joining(" ")))
        .isEqualTo(("9600 57600 115200 1000000 2000000 3000000 4000000 " + above4M).strip());
  }

  @ParameterizedTest
  @CsvSource({
    "54024, 255, zero_current_cap_is_limit goal_velocity_caps_position",
    "54025, 255, goal_velocity_caps_position",
    "2020, 11, goal_velocity_caps_position",
    "2020, 12, fast_read control_table_backup goal_velocity_caps_position",
    "1020, 41, mode_change_resets_goals",
    "1020, 42, clear_turns mode_change_resets_goals",
    "1060, 44, clear_turns mode_change_resets_goals",
    "1060, 45, fast_read clear_turns control_table_backup mode_change_resets_goals",
    "1200, 45, clear_turns mode_change_resets_goals",
    "1200, 46, fast_read clear_turns control_table_backup mode_change_resets_goals"
  })
  void featuresFollowFirmware(int number, int firmware, String features) {
    assertThat(Stream.of(Feature.values()).filter(model(number, firmware)::has).map(Feature::key))
        .containsExactlyInAnyOrder(features.split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource({
    "1020, bus_watchdog, 38",
    "1020, startup_configuration, 45",
    "1060, backup_ready, 45",
    "1200, startup_configuration, 46",
    "1200, backup_ready, 46"
  })
  void registersFollowFirmware(int number, String register, int since) {
    assertThat(model(number, since - 1).register(register)).isEmpty();
    assertThat(model(number, since).register(register)).isPresent();
  }

  @ParameterizedTest
  @CsvSource({
    "1200, 52, 20, 206, 227",
    "1200, 53, 28, 222, 251",
    "1020, 45, 56, 632, 661",
    "54024, 1, 256, 559, 889",
    "2020, 12, 128, 422, 761"
  })
  void indirectSlots(int number, int firmware, int count, int lastAddress, int lastData) {
    List<Model.IndirectSlot> slots = model(number, firmware).indirectSlots();
    assertThat(slots).hasSize(count);
    assertThat(slots.get(count - 1).address().address()).isEqualTo(lastAddress);
    assertThat(slots.get(count - 1).address().initial()).hasValue(lastData);
    assertThat(slots.get(count - 1).data().address()).isEqualTo(lastData);
  }

  @Test
  void findsRegistersAsTheManualPrintsThem() {
    Model model = model(54024, 1);
    assertThat(model.register("Goal Position").orElseThrow().address()).isEqualTo(596);
    assertThat(model.register("Indirect Data 2").orElseThrow().address()).isEqualTo(635);
    assertThat(model.register("profile_velocity")).isEmpty();
    assertThat(Shipped.CATALOG.find(60001, 1)).isEmpty();
  }

  @Test
  void modelsAreEqualByContent() {
    Catalog again = Catalogs.fromPaths(List.of(Shipped.ROOT.resolve("bundles/models")));
    assertThat(again.find(1200, 53).orElseThrow())
        .isNotSameAs(model(1200, 53))
        .isEqualTo(model(1200, 60))
        .hasSameHashCodeAs(model(1200, 60))
        .isNotEqualTo(model(1200, 52));
    assertThat(Shipped.model(Shipped.ACME, 60001))
        .isEqualTo(Shipped.model("# a comment\n" + Shipped.ACME, 60001))
        .isNotEqualTo(Shipped.model(Shipped.ACME + "registers: {led_red: {max: 9}}", 60001));
  }

  @Test
  void whatACycleAsksForMakesNoGarbage() {
    Model model = model(1020, 45);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    double once = ask(model);
    long before = threads.getCurrentThreadAllocatedBytes();
    int same = 0;
    for (int i = 0; i < 10_000; i++) {
      same += ask(model) == once ? 1 : 0;
    }
    long bytes = threads.getCurrentThreadAllocatedBytes() - before;
    assertThat(same).isEqualTo(10_000);
    assertThat(bytes).isLessThan(10_000);
  }

  private static double ask(Model model) {
    return model.register(Role.GOAL_POSITION).orElseThrow().address()
        + model.register("goal_pwm").orElseThrow().max().value()
        + (model.register(Role.LED_RED).isPresent() || model.register("led_red").isPresent()
            ? 1
            : 0)
        + (model.has(Feature.FAST_READ) && model.currentCapModes().contains(Mode.PWM) ? 1 : 0)
        + model.modes().get(Mode.PWM)
        + model.maPerCurrentUnit().orElseThrow()
        + model.revPerMin2PerAccelerationUnit()
        + model.extendedPositionLimit()
        + model.homingOffsetLimit();
  }
}
