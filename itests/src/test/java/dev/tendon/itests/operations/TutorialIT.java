package dev.tendon.itests.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Waits;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.ManualClock;
import dev.tendon.simulator.Packets;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.io.IOException;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tutorial's own commands, judged by what the simulated servos hold, hear and do. */
class TutorialIT {
  @RegisterExtension static final Rig rig = new Rig();

  private final ManualClock clock = new ManualClock();
  private final SimBus bus = new SimBus(clock);
  private final Journal journal = bus.journal();
  private SimServo servo;
  private Node node;
  private Tutorial tutorial;

  @Test
  void hasASectionForEachRowOfTheQuickStart() throws IOException {
    assertThat(
            Pattern.compile("(?m)^## (\\d+)\\.")
                .matcher(Tutorial.text())
                .results()
                .map(row -> Integer.parseInt(row.group(1))))
        .containsExactlyElementsOf(IntStream.rangeClosed(1, 22).boxed().toList());
  }

  @ParameterizedTest
  @CsvSource({
    "H54-200-S500-R, 501923, 0.00199234, true",
    "H54-100-S500-R, 501923, 0.00199234, false",
    "H42-20-S300-R, 303750, 0.00329218, false"
  })
  void everyExerciseWorks(String model, int pulsesPerRev, double rpmPerUnit, boolean pasted)
      throws IOException {
    String servos =
        Pattern.compile("--servos (\\S+)")
            .matcher(Tutorial.text())
            .results()
            .findFirst()
            .orElseThrow()
            .group(1);
    bus.add(Tendon.catalog(), servos.replace("1=H54-200-S500-R", "1=" + model));
    bus.setBootTime(Duration.ZERO);
    // With time at a dead stop, a shaft would never finish settling by a fraction of a pulse.
    bus.addListener(
        new SimListener() {
          @Override
          public void received(Journal.Packet packet) {
            clock.advance(Duration.ofNanos(3000));
          }
        });
    servo = bus.servo(1);
    node = rig.node().run("--serial", rig.pty(bus).address(), "--publish-rate", "5");
    node.mqtt().awaitOnline("main-1", "main-2", "main-4");
    tutorial = new Tutorial(node, bus, clock, rig.folder(), pasted);

    if (pasted) {
      assertThat(tutorial.through("doctor")).contains("running node", "57600 baud", "return delay");
      assertThat(tutorial.through("scan")).containsPattern("1 +57600 +" + model);
    } else {
      tutorial.skip("doctor");
      assertThat(tutorial.through("scan")).contains("id=1, baud=57600, model=" + model);
    }
    tableTorqueAndPosition();
    wheel(rpmPerUnit);
    ledIdAndBaud();
    ramps(rpmPerUnit);
    limitsAndCurrent(pulsesPerRev);
    neighboursAndZero();
    indirectAddresses();
    groups();
    failures();
    firmware();
    assertThat(tutorial.remaining()).isEmpty();
    assertThat(journal.refusals()).isEmpty();
  }

  private void tableTorqueAndPosition() {
    assertThat(tutorial.through("read main-1"))
        .containsPattern("shutdown[ =]+58")
        .contains("present_position");
    assertThat(journal.writes()).isEmpty();
    tutorial.through("torque=true");
    expect("torque_enable", 1);
    tutorial.through("torque=false");
    expect("torque_enable", 0);
    assertThat(journal.values(1, "temperature_limit")).containsExactly(75L);
    for (long position : new long[] {100_000, -100_000, 0}) {
      tutorial.settle();
      expect("present_position", position);
    }
  }

  private void wheel(double rpmPerUnit) {
    for (int velocity : new int[] {3000, 10_000, -3000, 0}) {
      tutorial.settle();
      assertThat(servo.shaftRpm()).isCloseTo(velocity * rpmPerUnit, within(0.01));
    }
    expect("operating_mode", 1);
  }

  private void ledIdAndBaud() {
    tutorial.through("led=");
    expect("led_red", 255);
    expect("led_green", 128);
    expect("led_blue", 16);
    tutorial.through("id=3");
    expect("id", 3);
    tutorial.through("id=1");
    expect("id", 1);
    tutorial.through("set_baud");
    assertThat(bus.servos()).allSatisfy(each -> assertThat(each.get("baud_rate")).isEqualTo(3));
    node.mqtt().await("bus/main/state", state -> state.number("baud") == 1_000_000);
  }

  private void ramps(double rpmPerUnit) {
    tutorial.through("velocity_raw=5000");
    expect("goal_velocity", 5000);
    assertThat(millisUntil(() -> servo.shaftRpm() > 4999.9 * rpmPerUnit)).isBetween(1280, 1300);
    tutorial.through("velocity_raw=0");
    expect("goal_velocity", 0);
    tutorial.settle();
    assertThat(servo.shaftRpm()).isZero();

    tutorial.through("position_raw=-140000");
    expect("goal_position", -140_000);
    assertThat(millisUntil(() -> servo.shaftRpm() < -4999.9 * rpmPerUnit)).isBetween(1280, 1300);
    assertThat(millisUntil(() -> servo.shaftRpm() > -4999.9 * rpmPerUnit))
        .as("cruise")
        .isPositive();
    assertThat(millisUntil(() -> servo.shaftRpm() == 0)).isBetween(1280, 1300);
    expect("present_position", -140_000);
    tutorial.settle();
    tutorial.settle();
    expect("present_position", 0);
  }

  private void limitsAndCurrent(int pulsesPerRev) {
    tutorial.through("position_raw=60000");
    expect("min_position_limit", -50_000);
    expect("max_position_limit", 50_000);
    expect("torque_enable", 0);
    assertThat(journal.values(1, "goal_position")).doesNotContain(60_000L);
    double start = servo.shaftDegrees();
    tutorial.settle();
    assertThat(servo.shaftDegrees() - start)
        .isCloseTo(900_000 * 360.0 / pulsesPerRev, within(0.01));
    tutorial.settle();
    expect("present_position", 0);
    tutorial.settle();
    expect("operating_mode", 0);
    expect("goal_torque", 30);
    assertThat(servo.shaftRpm()).isPositive();
  }

  private void neighboursAndZero() {
    tutorial.through("torque=true");
    journal.clear();
    tutorial.settle();
    assertThat(Spans.writes(journal)).containsExactly("1@596+8");
    expect("present_position", 50_000);
    expect("goal_velocity", 8000);

    servo.setTemperature(41);
    assertThat(tutorial.through("present_temperature"))
        .containsPattern("present_temperature[ =]+41");
    journal.clear();
    assertThat(tutorial.through("present_velocity")).containsPattern("present_position[ =]+50000");
    assertThat(Spans.reads(journal)).contains("1@611+8");
    if (tutorial.pasted()) {
      assertThat(tutorial.through("watch"))
          .contains("main-1 position_deg=35.86", "temperature_c=41")
          .hasLineCount(1);
    } else {
      tutorial.skip("watch");
    }

    tutorial.through("set_zero");
    expect("homing_offset", -50_000);
    expect("present_position", 0);
    tutorial.through("homing_offset=0");
    expect("present_position", 50_000);
  }

  private void indirectAddresses() {
    assertThat(tutorial.through("map_indirect")).contains("634", "12");
    expect("indirect_address_1", 596);
    expect("indirect_address_12", 609);
    tutorial.settle();
    assertThat(Spans.writes(journal)).contains("1@634+12");
    expect("present_position", 100_000);
    expect("goal_velocity", 5000);
    expect("goal_acceleration", 4);
    assertThat(tutorial.through("read_bytes")).contains("41, 160, 134, 1, 0");
    assertThat(Spans.reads(journal)).contains("1@646+5");
  }

  private void groups() {
    journal.clear();
    tutorial.settle();
    assertThat(Spans.of(journal, Packets.SYNC_WRITE))
        .contains("1@565+1 2@565+1 4@565+1", "1@562+1 2@562+1 4@562+1")
        .last()
        .isEqualTo("1@596+4 2@596+4 4@596+4");
    assertThat(bus.servos())
        .extracting(each -> each.get("present_position"))
        .containsExactly(100_000L, 50_000L, -80_000L);
    journal.clear();
    assertThat(tutorial.through("main-4 present_position")).contains("100000", "50000", "-80000");
    assertThat(Spans.of(journal, Packets.SYNC_READ)).contains("1@611+4 2@611+4 4@611+4");
    assertThat(tutorial.through("present_temperature")).contains("50000");
    assertThat(Spans.of(journal, Packets.BULK_READ)).contains("1@621+2 2@611+4 4@625+1");
  }

  private void failures() {
    assertThat(tutorial.through("address=2000")).containsIgnoringCase("access");
    tutorial.through("read_only");
    Probe mqtt = node.mqtt();
    servo.raise(HardwareFault.OVERLOAD);
    mqtt.await("servo/main-1/state", state -> state.string("errors").equals("[overload]"));
    servo.setSilent(true);
    assertThat(
            mqtt.request("read", "{\"servo\": \"main-1\", \"registers\": [\"id\"]}")
                .string("error/code"))
        .isIn("timeout", "offline");
    servo.setSilent(false);
    Waits.eventually(() -> mqtt.request("reboot", "{\"servo\": \"main-1\"}").ok());
    mqtt.await("servo/main-1/state", state -> state.string("errors").equals("[]"));
  }

  private void firmware() {
    tutorial.through("release");
    node.mqtt().await("bus/main/state", state -> state.string("state").equals("released"));
    servo.poke("firmware_version", 54);
    servo.poke("temperature_limit", 80);
    servo.poke("indirect_address_1", 634);
    journal.clear();
    assertThat(tutorial.through("restore")).contains("temperature_limit");
    assertThat(journal.writes())
        .extracting(write -> write.register() + "=" + write.value())
        .containsExactly("temperature_limit=75", "indirect_address_1=596");
    node.mqtt().await("servos", servos -> servos.number("0/firmware") == 54);
  }

  private void expect(String register, long value) {
    Waits.eventually(() -> assertThat(servo.get(register)).as(register).isEqualTo(value));
  }

  private int millisUntil(BooleanSupplier reached) {
    int millis = 0;
    for (; !reached.getAsBoolean() && millis < 10_000; millis++) {
      clock.advance(Duration.ofMillis(1));
    }
    return millis;
  }
}
