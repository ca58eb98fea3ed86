package dev.tendon.itests.safety;

import static dev.tendon.itests.safety.Testbed.P;
import static dev.tendon.itests.safety.Testbed.PRO;
import static dev.tendon.itests.safety.Testbed.X;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import dev.tendon.api.model.Role;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Tools;
import dev.tendon.itests.harness.Waits;
import dev.tendon.simulator.LineFault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A stop stops, reaches whatever can be reached, lasts, and is answered truly. */
class StopIT extends TestbedFixture {
  @ParameterizedTest
  @ValueSource(strings = {"silent", "unplugged"})
  void aStopThatCannotReachAWheelSaysSoUntilItDoes(String fault) throws IOException {
    Axis wheel = bed.plug(PRO).spin(10);
    if (fault.equals("silent")) {
      wheel.servo.setSilent(true);
    } else {
      bed.pty.unplug();
    }
    wheel.awaitOffline();

    Message answer = stop();

    assertThat(answer.refused("offline")).contains(wheel.name);
    assertThat(answer.at("data/unconfirmed")).isEqualTo(List.of(wheel.name));
    bed.mqtt().await("safety", safety -> List.of(wheel.name).equals(safety.at("unconfirmed")));
    assertThat(wheel.servo.shaftRpm()).isPositive();

    wheel.servo.setSilent(false);
    bed.pty.replug();
    Message safety = bed.mqtt().await("safety", now -> List.of().equals(now.at("unconfirmed")));
    assertThat(wheel.servo.shaftRpm()).isZero();
    assertThat(safety.at("stopped")).isEqualTo(true);
    bed.mqtt().awaitOnline(wheel.name);
    wheel.set("'velocity_rpm': 10").refused("stopped");
    stop().ok();
  }

  @Test
  void theStopCommandFailsAndSaysToCutThePowerWhileAWheelIsUnconfirmed() {
    Axis wheel = bed.plug(PRO).spin(10);
    wheel.servo.setSilent(true);
    wheel.awaitOffline();

    assertThat(bed.node.cli("stop").failsWithOneLine())
        .contains(wheel.name)
        .containsIgnoringCase("cut the power");
  }

  @Test
  void aStopBrakesAtOnceWhateverTheRampAndPutsTheRampBack() {
    List<Axis> axes = bed.plugAll(PRO, P, X);
    for (Axis axis : axes) {
      axis.set("'torque': true, 'max_velocity_rpm': 10, 'acceleration_rpm_s': 2").ok();
    }

    assertAStopInMidMoveBrakesAndStays(axes);
  }

  @Test
  void aStopBrakesAtOnceUnderATimeBasedProfile() {
    List<Axis> axes = bed.plugAll(P, X);
    for (Axis axis : axes) {
      axis.write("drive_mode", 4).ok();
      // In milliseconds. A P servo takes no more than its velocity limit, which is 2,900.
      axis.write("profile_velocity", 2900).ok();
      axis.write("profile_acceleration", 1450).ok();
      axis.torqueOn();
    }

    assertAStopInMidMoveBrakesAndStays(axes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"{\"velocity_rpm\": 0}", "{\"torque\": false}"})
  void aCommandThatOnlyTakesMotionAwayReachesEveryServoThatHears(String command) {
    List<Axis> wheels = bed.plugAll(PRO, PRO);
    Axis hearing = wheels.get(0).spin(10);
    Axis silent = wheels.get(1).spin(10);
    silent.servo.setSilent(true);
    silent.awaitOffline();

    Message answer =
        bed.mqtt()
            .exchange(
                "set",
                "response/set",
                "{\"servos\": {\"%s\": %s, \"%s\": %s}}"
                    .formatted(hearing.name, command, silent.name, command));

    assertThat(answer.refused("offline")).contains(silent.name);
    hearing.awaitStanding();
  }

  @Test
  void aStopOnAFullDiskWarnsAndIsSavedOnceThereIsRoom() {
    Message answer;
    // A limit on the size of the node's files fails its writes as a full disk does, without root.
    limitFileSize("0");
    try {
      answer = stop();
    } finally {
      limitFileSize("unlimited");
    }

    assertAll(
        () -> assertThat(answer.ok().at("data/warning")).as(answer.text()).isNotNull(),
        StopIT::awaitSavedStop);
    bed.start();
    assertThat(bed.mqtt().await("safety").at("stopped")).isEqualTo(true);
  }

  @Test
  void aStopWhoseFileCannotBeReplacedWarnsAndIsSavedOnceItCanBe() throws IOException {
    stop().ok();
    bed.mqtt().request("clear_stop", "{}").ok();
    Waits.eventually(() -> assertThat(savedLatch().at("stopped")).isEqualTo(false));
    // Read-only permissions would not hold root back, but a folder in the file's place does.
    Files.delete(latchFile());
    Path obstacle = Files.createDirectories(latchFile().resolve("obstacle"));

    Message answer = stop();
    Files.delete(obstacle);
    Files.delete(latchFile());

    assertAll(
        () -> assertThat(answer.ok().at("data/warning")).as(answer.text()).isNotNull(),
        StopIT::awaitSavedStop);
  }

  @Test
  void aServoThatFallsSilentAfterAStallIsOfflineWithinASecond() throws Exception {
    Axis axis = bed.plug(PRO);

    assertBestTryIsUnder(
        Duration.ofSeconds(1),
        () -> {
          stallThenSilence(axis);
          long start = System.nanoTime();
          axis.awaitOffline();
          long nanos = System.nanoTime() - start;
          bed.tidy();
          return nanos;
        });
  }

  @Test
  void aStopAfterAStallWaitsForNoLengthenedTimeout() throws Exception {
    List<Axis> axes = bed.plugAll(PRO, PRO);
    Axis wheel = axes.get(0);

    assertBestTryIsUnder(
        Duration.ofMillis(100),
        () -> {
          wheel.set("'torque': false").ok();
          wheel.spin(10);
          // A wheel is stopped if it cannot be heard before its goal has been read back.
          bed.awaitPackets(50);
          stallThenSilence(axes.get(1));
          // By then the node is waiting for the silent servo.
          Thread.sleep(30);
          long start = System.nanoTime();
          bed.mqtt().publish("request/stop", "{}");
          wheel.awaitStanding();
          long nanos = wheel.track.stoppedAt() - start;
          bed.tidy();
          // A try in which the wheel already stood shows nothing.
          return nanos > 0 ? nanos : Long.MAX_VALUE;
        });
  }

  private static void assertAStopInMidMoveBrakesAndStays(List<Axis> axes) {
    Supplier<List<List<Long>>> profiles =
        () ->
            axes.stream()
                .map(
                    axis ->
                        List.of(axis.servo.get(Role.ACCELERATION), axis.servo.get(Role.SPEED_CAP)))
                .toList();
    List<List<Long>> before = profiles.get();
    axes.forEach(axis -> axis.set("'position_deg': 170").ok());
    axes.get(0).awaitPast(25);

    stop().ok();

    // On its ramp, each would run on for 25 degrees or more, and then come back.
    assertAll(
        axes.stream()
            .map(
                axis ->
                    () -> {
                      axis.assertStays();
                      double rest = axis.degrees();
                      assertThat(axis.track.farthest() - rest)
                          .as("the way back of %s", axis)
                          .isLessThan(10);
                      assertThat(rest).isLessThan(160);
                    }));
    axes.forEach(axis -> axis.track.reset());
    bed.mqtt().request("clear_stop", "{}").ok();
    Waits.eventually(() -> assertThat(profiles.get()).isEqualTo(before));
    bed.awaitPackets(40);
    assertThat(axes).allSatisfy(axis -> assertThat(axis.track.span()).isZero());
  }

  private static void stallThenSilence(Axis axis) {
    long before = bed.bus.faults().count(LineFault.LATE_REPLY);
    bed.stallReplies(Duration.ofMillis(250));
    Waits.until(() -> "the stall", () -> bed.bus.faults().count(LineFault.LATE_REPLY) > before);
    long stalledAt = System.currentTimeMillis();
    bed.mqtt()
        .await("servo/" + axis.name + "/state", state -> state.number("time_ms") > stalledAt + 200);
    axis.servo.setSilent(true);
  }

  /** A busy machine only adds time, so the best try shows what the node itself takes. */
  private static void assertBestTryIsUnder(Duration limit, Callable<Long> nanosOfATry)
      throws Exception {
    List<Duration> tries = new ArrayList<>();
    do {
      tries.add(Duration.ofNanos(nanosOfATry.call()));
    } while (tries.size() < 8 && Collections.min(tries).compareTo(limit) >= 0);
    assertThat(Collections.min(tries)).as("the best of %s", tries).isLessThan(limit);
  }

  private static Message stop() {
    return bed.mqtt().request("stop", "{}");
  }

  private static void limitFileSize(String bytes) {
    Program.run(
            Tools.require("prlimit"), "--pid=" + bed.node.program().pid(), "--fsize=" + bytes + ":")
        .succeeds();
  }

  private static void awaitSavedStop() {
    Waits.eventually(
        () -> assertThat(savedLatch().at("stopped")).as("the saved latch").isEqualTo(true));
  }

  private static Message savedLatch() throws IOException {
    return new Message("", Files.readString(latchFile()), false);
  }

  private static Path latchFile() {
    return bed.node.home().resolve("data/stop.json");
  }
}
