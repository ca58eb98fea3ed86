package dev.tendon.cli.setup;

import static dev.tendon.cli.setup.Rehearsal.FACTORY;
import static dev.tendon.cli.setup.Rehearsal.FAST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Role;
import dev.tendon.cli.doctor.WireProviders;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import dev.tendon.simulator.serve.TcpServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Execution(ExecutionMode.CONCURRENT)
class SetupWizardTest {
  private static final String H54 = "H54-200-S500-R";
  private static final String H42 = "H42-20-S300-R";
  private static final String XM = "XM430-W350";
  private static final Set<String> LEDS = Set.of("led", "led_red", "led_green", "led_blue");
  private static final String ONE_SAVED =
      """
      buses:
        main: {serial: /dev/servos, baud: 1000000}
      servos:
        base: {id: 1, model: H54-200-S500-R}
      """;

  @TempDir Path home;
  private Rehearsal rig;

  @BeforeEach
  void prepare() {
    rig = new Rehearsal(home);
  }

  @AfterEach
  void nothingHasMovedOrIsLeftOn() throws IOException {
    rig.close();
    assertThat(rig.written())
        .isSubsetOf(
            Stream.concat(LEDS.stream(), Stream.of("id", "baud_rate", "return_delay_time"))
                .toList());
    assertThat(rig.bus.servos()).noneMatch(SetupWizardTest::lit);
    assertThat(rig.bus.openLinks()).isZero();
  }

  private static boolean lit(SimServo servo) {
    return servo.get(servo.has(Role.LED) ? Role.LED : Role.LED_GREEN) != 0;
  }

  private static void assertAt(SimServo servo, int id, int baud) {
    assertThat(List.of(servo.id(), servo.baud()))
        .as("ID and rate of %s", servo)
        .containsExactly(id, baud);
  }

  @Test
  void chainedServosTakeNamesThatCameAheadInOrder() throws IOException {
    rig.start().type("base", "", "wrist").awaitOutput("Connect one servo");
    SimServo base = rig.connect(H54);
    rig.awaitOutput("Connect the next servo");
    SimServo wrist = rig.connect(XM);
    rig.finish();

    assertAt(base, 1, FAST);
    assertAt(wrist, 2, FAST);
    assertThat(rig.bus.journal().values(1, "led")).as("it blinks where it was found").contains(1L);
    assertThat(List.of(base, wrist)).allMatch(servo -> servo.get("return_delay_time") == 0);
    assertThat(rig.file())
        .hasContent(
            """
            buses:
              main: {serial: /dev/servos, baud: 1000000}
            servos:
              base: {bus: main, id: 1, model: H54-200-S500-R, registers: {return_delay_time: 0}}
              wrist: {bus: main, id: 2, model: XM430-W350, registers: {return_delay_time: 0}}
            """);
    assertThat(home.resolve("data/setup/main.json")).doesNotExist();
  }

  @Test
  void aTwinOfAnUnpluggedServoIsANewOne() throws IOException {
    SimServo first = rig.connect(H54);
    rig.start().type("left").awaitOutput("Connect the next servo");
    rig.bus.remove(first);
    SimServo second = rig.connect(H54);
    rig.type("right").finish();
    rig.bus.remove(second);
    SimServo third = rig.connect(H54);
    rig.start().type("rear").finish();

    assertAt(first, 1, FAST);
    assertAt(second, 2, FAST);
    assertAt(third, 3, FAST);
    assertThat(rig.ids()).isEqualTo(Map.of("left", 1, "right", 2, "rear", 3));
  }

  @ParameterizedTest
  @CsvSource({"7, 115200, 7", "1, 115200, 2", "9, 1000000, 9"})
  void aUsedServoIsFoundAndKeepsItsIdIfThatIsFree(int id, int baud, int expected)
      throws IOException {
    Files.writeString(rig.file(), ONE_SAVED);
    SimServo base = rig.connect(H54, 1, FAST);
    SimServo used = rig.connect(H54, id, baud);
    rig.start().type("elbow").finish();

    assertAt(base, 1, FAST);
    assertAt(used, expected, FAST);
    assertThat(rig.ids()).isEqualTo(Map.of("base", 1, "elbow", expected));
  }

  @Test
  void aRobotThatHoldsOnlyGetsNames() throws IOException {
    List<SimServo> robot = List.of(rig.connect(H54, 1, FACTORY), rig.connect(XM, 4, FACTORY));
    robot.forEach(servo -> servo.poke(Role.TORQUE_ENABLE, 1));

    assertThat(rig.start().type("base", "wrist").finish())
        .contains("ID 1 holds", "would clash with base");

    assertThat(rig.written()).isSubsetOf(LEDS);
    assertThat(robot).allMatch(servo -> servo.get(Role.TORQUE_ENABLE) == 1);
    assertThat(rig.ids()).isEqualTo(Map.of("base", 1, "wrist", 4));
    assertThat(rig.file()).content().as("nothing that would be drift").doesNotContain("registers");
  }

  @Test
  void aFastRobotKeepsItsRateAndANewServoJoinsIt() throws IOException {
    List<SimServo> robot = List.of(rig.connect(H54, 1, 3_000_000), rig.connect(XM, 2, 3_000_000));
    SimServo fresh = rig.connect(H42);
    rig.start().type("base", "wrist", "tool").finish();

    assertAt(robot.get(0), 1, 3_000_000);
    assertAt(robot.get(1), 2, 3_000_000);
    assertAt(fresh, 3, 3_000_000);
    assertThat(rig.settings().buses().get(0).baud()).isEqualTo(3_000_000);
  }

  @Test
  void twoNewServosAtOnceAreLeftUntilOneIsUnplugged() throws IOException {
    SimServo first = rig.connect(H54);
    SimServo second = rig.connect(H54);
    rig.start().type("base").awaitOutput("More than one servo answers as ID 1 at 57600 baud");
    assertThat(rig.written()).isEmpty();
    rig.bus.remove(second);
    rig.finish();

    assertAt(first, 1, FAST);
    assertAt(second, 1, FACTORY);
  }

  @Test
  void anUnknownModelIsNeverWritten() throws IOException {
    rig.catalog =
        Catalogs.fromPaths(Stream.of("layouts", "h54-200").map(Rehearsal.MODELS::resolve).toList());
    SimServo unknown = rig.connect(XM);
    rig.start().type("base").awaitOutput("No descriptor fits ID 1 (model number 1020");
    assertThat(rig.written()).isEmpty();
    rig.bus.remove(unknown);
    SimServo known = rig.connect(H54);
    rig.finish();

    assertAt(known, 1, FAST);
  }

  @Test
  void aStrayThatHoldsIsLeftAsItIs() throws IOException {
    Files.writeString(rig.file(), ONE_SAVED);
    rig.connect(H42).poke(Role.TORQUE_ENABLE, 1);

    assertThat(rig.start().awaitOutput("holds, so its ID and rate cannot change").finish())
        .contains("ID 1 at 57600 baud is not set up");

    assertThat(rig.written()).isEmpty();
    assertThat(rig.file()).hasContent(ONE_SAVED);
  }

  @Test
  void behindASerialServerIdOneStaysFree() throws IOException {
    try (TcpServer server = TcpServer.start(rig.bus, 0)) {
      rig.port = new BusSettings("main", "tcp", server.address(), 0, 0, 100);
      rig.transport = WireProviders.transport("tcp").orElseThrow();
      SimServo base = rig.connect(H54);
      rig.start().type("base", "wrist").awaitOutput("Connect the next servo");
      SimServo wrist = rig.connect(H42);
      rig.finish();

      assertAt(base, 2, FACTORY);
      assertAt(wrist, 3, FACTORY);
      assertThat(rig.ids()).isEqualTo(Map.of("base", 2, "wrist", 3));
      assertThat(rig.settings().buses().get(0).baud()).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({"2000000, 1", "57600, 2"})
  void anAdapterThatClampsItsRateGetsItsBest(int ceiling, int firstId) throws IOException {
    rig.bus.adapter().setHighestBaud(ceiling);
    rig.askedBaud = 4_000_000;
    SimServo base = rig.connect(H54);
    rig.start().type("base", "wrist").awaitOutput("Connect the next servo");
    SimServo wrist = rig.connect(H42);

    assertThat(rig.finish()).contains("The bus runs at " + ceiling + " baud, not at 4000000");

    assertAt(base, firstId, ceiling);
    assertAt(wrist, firstId + 1, ceiling);
  }

  @Test
  void aFileKeepsItsCommentsAndItsServosAreTuned() throws IOException {
    String servos =
        "servos:\n  # Bolted to the table.\n  base: {id: 1, min_deg: -90} # the cable\n";
    Files.writeString(rig.file(), "# My arm\nnode: arm\n" + servos);
    SimServo base = rig.connect(H54);
    rig.start().awaitOutput("Connect the next servo");
    assertAt(base, 1, FAST);
    rig.connect(H42);
    rig.type("wrist").finish();

    assertThat(rig.file()).content().startsWith("# My arm\nnode: arm\n" + servos);
    assertThat(rig.ids()).isEqualTo(Map.of("base", 1, "wrist", 2));
    assertThat(rig.settings().buses().get(0).baud()).isEqualTo(FAST);
  }

  @Test
  void aFileKeepsItsRobotAndAGroupKeepsItsName() throws IOException {
    String robot =
        """
        groups: {arm: [base]}
        poses: {rest: {arm: -10}}
        safety: {on_exit: park, park_pose: rest}
        servos:
          base: {id: 1, gear_ratio: 2, on_stop: hold}
        """;
    Files.writeString(rig.file(), robot);
    rig.connect(H54);
    rig.start().awaitOutput("Connect the next servo");
    rig.connect(H42);

    assertThat(rig.type("arm", "wrist").finish()).contains("'arm' is a group");

    assertThat(rig.file()).content().startsWith(robot);
    assertThat(rig.ids()).isEqualTo(Map.of("base", 1, "wrist", 2));
  }

  @Test
  void theRateStaysWhileAServoOfTheFileIsUnplugged() throws IOException {
    Files.writeString(rig.file(), ONE_SAVED + "  wrist: {id: 2}\n");
    SimServo base = rig.connect(H54, 1, FAST);
    rig.askedBaud = 2_000_000;

    assertThat(rig.start().finish()).contains("connect wrist too");

    assertAt(base, 1, FAST);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          servos: {base: {id: 1, max_degs: 5}}                      | line 1: unknown key 'max_degs'
          servos: {base: {id: 1, registers: {position_p_gian: 5}}}  | line 1: no model has a register
          servos: {base: {id: 1}                                    | tendon.yaml line
          """)
  void aWrongFileIsAnErrorAndIsNotTouched(String text, String error) throws IOException {
    Files.writeString(rig.file(), text);
    rig.connect(H54);

    assertThatThrownBy(() -> rig.start().type("wrist").finish()).hasMessageContaining(error);

    assertThat(rig.file()).hasContent(text);
    assertThat(rig.bus.packetCount()).isZero();
  }

  @Test
  void aHomeThatCannotBeWrittenIsAnErrorBeforeAnyPacket() throws IOException {
    Files.writeString(home.resolve("data"), "a file, which stops root too");
    rig.connect(H54);

    assertThatThrownBy(() -> rig.start().type("base").finish()).hasMessageContaining("cannot save");

    assertThat(rig.bus.packetCount()).isZero();
  }

  @Test
  void badAndTakenNamesAreAskedAgainAndOddOnesStayText() throws IOException {
    Files.writeString(rig.file(), ONE_SAVED);
    IntStream.rangeClosed(2, 5).forEach(id -> rig.connect(XM, id, FAST));

    String said =
        rig.start()
            .type("Base", "left arm", "a: {b}", "main-9", "yes", "123", "null", "épaule")
            .finish();

    assertThat(said)
        .contains("'base' is taken", "'left arm' is not allowed", "'a: {b}' is not allowed")
        .contains("'main-9' is the default name of ID 9");
    assertThat(rig.ids()).isEqualTo(Map.of("base", 1, "yes", 2, "123", 3, "null", 4, "épaule", 5));
    assertThat(rig.file()).content().contains("\"yes\": ", "\"123\": ", "\"null\": ");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "done"})
  void enterOrDoneFinishesWhileItWaits(String line) throws IOException {
    rig.start().awaitOutput("Connect one servo").type(line).awaitEnd();

    assertThat(rig.file()).doesNotExist();
  }

  @Test
  void anInterruptionAtTheQuestionChangesNothing() throws IOException {
    SimServo servo = rig.connect(H54);
    rig.start().awaitOutput("Its name");
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> rig.bus.journal().values(1, "led_green").size() > 3);
    rig.interrupt();

    assertThat(rig.bus.journal().values(1, "led_green")).startsWith(255L, 0L, 255L);
    assertAt(servo, 1, FACTORY);
    assertThat(rig.file()).doesNotExist();
  }

  @Test
  void aServoThatIsUnpluggedWhileItBlinksMakesWayForAnother() throws IOException {
    SimServo gone = rig.connect(H54);
    rig.start().awaitOutput("Its name");
    rig.bus.remove(gone);
    rig.awaitOutput("Connect one servo");
    rig.connect(H42);
    rig.type("wrist").finish();

    assertThat(rig.settings().joints())
        .extracting(JointSettings::name, joint -> joint.setup().model())
        .containsExactly(tuple("wrist", H42));
  }

  /**
   * A lost adapter leaves the servos and the home as a killed process would: at once, and with no
   * cleaning up.
   */
  private void loseAdapterAt(String register, long value) {
    AtomicBoolean armed = new AtomicBoolean(true);
    rig.bus.addListener(
        new SimListener() {
          @Override
          public void written(SimServo servo, long nanos, String name, long raw) {
            if (name.equals(register) && raw == value && armed.getAndSet(false)) {
              rig.bus.unplug();
            }
          }
        });
  }

  private void failAndReplug(String... names) {
    assertThatThrownBy(() -> rig.start().type(names).finish()).isInstanceOf(TendonException.class);
    rig.bus.replug();
  }

  // Baud index 2 is 115,200, a step on the way, and 3 is 1,000,000.
  @ParameterizedTest
  @CsvSource({"id, 2", "baud_rate, 2", "baud_rate, 3", "return_delay_time, 0"})
  void theNextRunFinishesAServoThatWasLeftHalfWay(String register, long value) throws IOException {
    Files.writeString(rig.file(), ONE_SAVED);
    SimServo wrist = rig.connect(H42);
    loseAdapterAt(register, value);
    failAndReplug("wrist");

    assertThat(rig.start().finish()).doesNotContain("Its name");

    assertAt(wrist, 2, FAST);
    assertThat(wrist.get("return_delay_time")).isZero();
    assertThat(rig.ids()).isEqualTo(Map.of("base", 1, "wrist", 2));
  }

  @Test
  void theIdOfAServoThatWasLeftHalfWayAndUnpluggedIsKeptForIt() throws IOException {
    SimServo base = rig.connect(H54);
    loseAdapterAt("baud_rate", 3);
    failAndReplug("base");
    base.setSilent(true);
    SimServo wrist = rig.connect(H54);
    rig.start().type("wrist").finish();
    base.setSilent(false);
    rig.start().finish();

    assertAt(base, 1, FAST);
    assertAt(wrist, 2, FAST);
    assertThat(rig.ids()).isEqualTo(Map.of("base", 1, "wrist", 2));
  }

  @Test
  void aRobotThatWasLeftAtTwoRatesIsBroughtTogether() throws IOException {
    Files.writeString(rig.file(), ONE_SAVED + "  elbow: {id: 2}\n  wrist: {id: 3}\n");
    IntStream.rangeClosed(1, 3).forEach(id -> rig.connect(H54, id, FAST));
    rig.askedBaud = 2_000_000;
    loseAdapterAt("baud_rate", 4);
    failAndReplug();
    assertThat(rig.bus.servos()).extracting(SimServo::baud).contains(FAST, 2_000_000);

    assertThat(rig.start().finish()).doesNotContain("not set up");

    assertThat(rig.bus.servos()).extracting(SimServo::baud).containsOnly(2_000_000);
    assertThat(rig.settings().buses().get(0).baud()).isEqualTo(2_000_000);
  }

  @Test
  void theNextRunSwitchesOffAnLedThatWasLeftOn() throws IOException {
    SimServo servo = rig.connect(XM);
    loseAdapterAt("led", 1);
    rig.start();
    await().atMost(Duration.ofMinutes(1)).until(() -> lit(servo));
    rig.interrupt();
    rig.bus.replug();
    assertThat(lit(servo)).isTrue();

    rig.start().finish();

    assertThat(lit(servo)).isFalse();
  }
}
