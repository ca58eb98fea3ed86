package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.ControllerSettings;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.ControllerType;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A plugin's type: its entries in the file, its inputs and its outputs. */
class DeclaredControllersTest extends ControllersFixture {
  private static final String FILE = "controllers:\n  wheel: {type: spin, joint: main-1}\n";

  private final SpinType type = new SpinType();
  private final List<String> inputsSeen = new ArrayList<>();
  private String failsIn = "";

  private final class SpinType implements ControllerType {
    @Override
    public String name() {
      return "spin";
    }

    @Override
    public Controller create(ControllerSettings settings) {
      enter("create");
      if (!(settings.parameters().get("joint") instanceof String joint)) {
        throw new TendonException(ErrorCode.BAD_REQUEST, "joint is missing");
      }
      return new Spin("wheel", joint);
    }
  }

  /** Turns at 1 rad/s until it is told another speed. */
  private final class Spin implements Controller {
    private final String name;
    private final String joint;
    private double speed = 1;

    Spin(String name, String joint) {
      this.name = name;
      this.joint = joint;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public List<Claim> claims() {
      enter("claims");
      return List.of(new Claim(joint, Quantity.VELOCITY));
    }

    @Override
    public void start(List<Joint> joints) {
      enter("start");
    }

    @Override
    public List<String> inputs() {
      enter("inputs");
      return List.of("speed", "other");
    }

    @Override
    public Optional<Duration> inputTimeout() {
      return Optional.of(Duration.ofMillis(300));
    }

    @Override
    public void input(double[] values) {
      enter("input");
      if (values[0] < 0) {
        throw new TendonException(ErrorCode.OUT_OF_RANGE, "forwards only");
      }
      inputsSeen.add(Arrays.toString(values));
      speed = Double.isNaN(values[0]) ? 0 : values[0];
    }

    @Override
    public void update(List<Joint> joints, double dt, double[] goals) {
      Arrays.fill(goals, speed);
    }

    @Override
    public List<String> outputs() {
      enter("outputs");
      return List.of("speed", "unset");
    }

    @Override
    public void output(double[] values) {
      enter("output");
      values[0] = speed;
    }
  }

  private void enter(String method) {
    if (failsIn.equals(method)) {
      throw new NoClassDefFoundError("in " + method);
    }
  }

  @BeforeEach
  void startNode() {
    start("1-2=" + H54, FILE);
    node.set(1, "{'mode':'velocity','torque':true}");
    node.set(2, "{'mode':'velocity','torque':true}");
    controllers().addType(type);
  }

  private void spin() {
    controllers().start("wheel");
    pass(0.1);
    assertThat(sim(1).shaftRpm()).isCloseTo(9.55, within(0.01));
  }

  @Test
  void aSaveThatLeavesItsEntryAloneLeavesItRunning() {
    spin();
    save(
        "# moved\ncontrollers:\n  other: {type: spin, joint: main-2}\n  wheel: {joint: main-1, Type: Spin}");
    pass(0.1);
    assertThat(controllers().list())
        .containsExactly(
            new Controllers.Status("other", false, List.of(), null),
            new Controllers.Status("wheel", true, List.of("main-1"), null));
    assertThat(sim(1).shaftRpm()).isPositive();
  }

  @ParameterizedTest
  @CsvSource({
    "change,changed in tendon.yaml",
    "swap,withdrawn",
    "removal,removed from tendon.yaml"
  })
  void itEndsWithItsEntryOrItsTypeAndNeverStartsByItself(String how, String reason) {
    spin();
    switch (how) {
      case "change" -> save(FILE.replace("}", ", more: 1}"));
      case "swap" -> controllers().removeType(type);
      default -> save("");
    }
    assertThat(sim(1).shaftRpm()).isZero();
    assertThat(node.awaitEvent("controller_stopped").message()).contains(reason);
    switch (how) {
      case "swap" -> controllers().addType(new SpinType());
      case "removal" -> save(FILE);
      default -> {}
    }
    assertStands(1);
    assertThat(String.valueOf(status("wheel").reason()))
        .contains(how.equals("removal") ? "null" : reason);
    spin();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          type: folow      | UNSUPPORTED | line 3: no bundle offers the type 'folow'; put its bundle in deploy/, or did you mean 'follow'?
          type: impedance  | UNSUPPORTED | choose from diff_drive, follow, spin
          type: spin       | BAD_REQUEST | line 3: joint is missing
          """)
  void anEntryThatCannotBeMadeIsListedWithTheReason(String entry, ErrorCode code, String reason) {
    save("controllers:\n  wheel: {" + entry + "}");
    assertThat(status("wheel").reason()).contains(reason);
    assertThat(node.refused(code, () -> controllers().start("wheel"))).contains(reason);
    assertThat(failureOf(send("wheel", "{'speed':1}")).code()).isEqualTo(code);
    await(controllers().stop("wheel"));
  }

  @Test
  void aPluginsRunningControllerKeepsItsNameUntilItEnds() {
    save("");
    controllers().add(new Spin("wheel", "main-2"));
    controllers().start("wheel");
    save(FILE);
    assertThat(status("wheel").joints()).containsExactly("main-2");
    await(controllers().stop("wheel"));
    assertStands(2);
    spin();
  }

  @Test
  void aClaimOnAGroupTakesItsJoints() {
    save("groups: {both: [main-2, main-1]}\n" + FILE.replace("main-1", "both"));
    spin();
    assertThat(status("wheel").joints()).containsExactly("main-2", "main-1");
    assertThat(sim(2).shaftRpm()).isPositive();
  }

  @Test
  void inputsArriveInOrderAndOutputsLeaveWhileItRuns() {
    assertThat(controllers().states()).isEmpty();
    spin();
    CompletableFuture<Void> first = send("wheel", "{'speed':3,'other':4}");
    await(send("wheel", "{'Speed':'2'}"));
    await(first);
    assertThat(inputsSeen).containsExactly("[3.0, 4.0]", "[2.0, NaN]");
    pass(0.05);
    assertThat(controllers().states().get("wheel"))
        .containsOnlyKeys("time_ms", "speed", "unset")
        .containsEntry("speed", 2.0)
        .containsEntry("unset", Double.NaN);
    assertThat(output("wheel", "time_ms")).isCloseTo((double) time.epochMillis(), within(30.0));
    await(controllers().stop("wheel"));
    assertThat(controllers().states()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {}                      | BAD_REQUEST  | give speed or other
          {'sped':1}              | BAD_REQUEST  | did you mean 'speed'?
          {'speed':null}          | BAD_REQUEST  | finite number
          {'speed':'NaN'}         | BAD_REQUEST  | finite number
          {'speed':2,'other':[1]} | BAD_REQUEST  | other must be
          {'speed':-1}            | OUT_OF_RANGE | forwards only
          """)
  void aWrongInputIsRefusedAndTheRunGoesOn(String json, ErrorCode code, String message) {
    spin();
    TendonException refusal = failureOf(send("wheel", json));
    assertThat(refusal.code()).isEqualTo(code);
    assertThat(refusal).hasMessageContaining(message);
    pass(1);
    assertThat(inputsSeen).isEmpty();
    assertThat(sim(1).shaftRpm()).isCloseTo(9.55, within(0.01));
  }

  @Test
  void anInputFromBeforeTheStartOrAStopNeverRuns() {
    assertThat(failureOf(send("wheel", "{'speed':2}")).code()).isEqualTo(ErrorCode.NOT_READY);
    spin();
    assertThat(failureOf(controllers().input("wheel", Map.of("speed", 2), Duration.ofMillis(150))))
        .hasMessageContaining("from before wheel was started");
    CompletableFuture<Void> overtaken = send("wheel", "{'speed':2}");
    node.stopNow();
    assertThat(failureOf(overtaken).code()).isEqualTo(ErrorCode.STOPPED);
    assertThat(failureOf(send("wheel", "{'speed':2}"))).hasMessageContaining("clear_stop");
    node.clearStop();
    spin();
    assertThat(inputsSeen).isEmpty();
  }

  @Test
  void anInputsTimeoutRunsOnWhileTheNodeIsHeldUp() {
    spin();
    await(send("wheel", "{'speed':2}"));
    CompletableFuture<Void> heldUp = send("wheel", "{'speed':3}");
    time.freeze(Duration.ofMillis(400));
    assertThat(failureOf(heldUp).code()).isEqualTo(ErrorCode.EXPIRED);
    pass(0.03);
    assertThat(sim(1).shaftRpm()).isZero();
    pass(1);
    assertThat(inputsSeen).containsExactly("[2.0, NaN]", "[NaN, NaN]");
  }

  @Test
  void aFloodLosesItsOldestInputs() {
    spin();
    List<CompletableFuture<Void>> sent =
        IntStream.rangeClosed(1, 3000)
            .mapToObj(i -> send("wheel", "{'speed':" + i + "e-3}"))
            .toList();
    await(sent.get(2999));
    assertThat(failureOf(sent.get(0)).code()).isEqualTo(ErrorCode.SUPERSEDED);
    assertThat(sent).allMatch(CompletableFuture::isDone);
    assertThat(inputsSeen).hasSize(1024).endsWith("[3.0, NaN]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"create", "claims", "inputs", "outputs", "start"})
  void aFaultBeforeTheRunMovesNothing(String method) {
    failsIn = method;
    save(FILE.replace("}", ", more: 1}"));
    assertThat(node.refused(ErrorCode.INTERNAL_ERROR, () -> controllers().start("wheel")))
        .contains("in " + method);
    node.set(1, "{'velocity_rpm':1}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"input", "output"})
  void aFaultInTheRunCostsItItsJointsAndTheBusGoesOn(String method) {
    spin();
    failsIn = method;
    CompletableFuture<Void> sent = send("wheel", "{'speed':2}");
    assertEnds("wheel", "in " + method);
    assertThat(sent.isCompletedExceptionally()).isEqualTo(method.equals("input"));
    assertStands(1);
    failsIn = "";
    controllers().start("wheel");
    node.awaitCycles(10);
    assertThat(sim(1).shaftRpm()).isPositive();
  }
}
