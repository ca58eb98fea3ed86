package dev.tendon.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;
import dev.tendon.api.wire.Identity;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.settings.SettingsLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On XM430s, which have 4,096 pulses a turn about 2,048. */
class MechanismFindingsTest {
  private static final int BAUD = 1_000_000;
  private static final long VELOCITY = 1;
  private static final long POSITION = 3;
  private static final long EXTENDED = 4;
  private static final String TWINS = "a: {id: 1}, b: {id: 2, shadows: a, reverse: true}";
  private static final Model MODEL =
      Catalogs.fromPaths(List.of(Path.of(System.getProperty("tendon.root"), "bundles/models")))
          .find(1020, 45)
          .orElseThrow();

  @TempDir Path home;

  @Test
  void plainJointsGetNoFinding() {
    assertThat(findings("a: {id: 1, min_deg: -420, max_deg: 420}", seen(1, POSITION, 0))).isEmpty();
  }

  @Test
  void limitsBeyondOneTurnOfTheServoNeedExtendedPosition() {
    String geared = "a: {id: 1, gear_ratio: 4, min_deg: -60, max_deg: 10}";
    assertThat(findings(geared, seen(1, POSITION, 2048)))
        .singleElement()
        .asString()
        .contains("warning: a reaches from -45 to 44.978 degrees", "mode: extended_position");
    assertThat(findings(geared, seen(1, EXTENDED, 2048))).isEmpty();
    assertThat(findings("a: {id: 1, mm_per_rev: 80, max_mm: 40}", seen(1, POSITION, 2048)))
        .containsExactly("ok: a reaches from -40 to 39.9805 mm in position mode");
  }

  @Test
  void eitherTwinIsMissed() {
    assertThat(findings(TWINS, seen(1, POSITION, 2048)))
        .singleElement()
        .asString()
        .startsWith("problem: a is without its twin b");
    assertThat(findings(TWINS, seen(2, POSITION, 2048)))
        .singleElement()
        .asString()
        .startsWith("problem: b is without its twin a");
  }

  @Test
  void twinsAreComparedAsTheirJointSeesThem() {
    assertThat(findings(TWINS, seen(1, POSITION, 3072), seen(2, POSITION, 1024)))
        .containsExactly("ok: a and its shadow b agree to 0 degrees");
    assertThat(findings(TWINS, seen(1, POSITION, 3072), seen(2, POSITION, 1536)))
        .singleElement()
        .asString()
        .contains("problem: ", "disagree by 45 degrees", "give b 'offset_deg: 45'");
  }

  @Test
  void aForgottenTurnIsNoDisagreementButAnotherModeIs() {
    assertThat(findings(TWINS, seen(1, EXTENDED, 3072 + 4096), seen(2, EXTENDED, 1024)))
        .containsExactly("ok: a and its shadow b agree to 0 degrees");
    assertThat(findings(TWINS, seen(1, EXTENDED, 2048), seen(2, POSITION, 2048)))
        .singleElement()
        .asString()
        .contains("problem: ", "'tendon set a mode=extended_position'");
  }

  @Test
  void wheelsNeedNoCommonZero() {
    assertThat(findings(TWINS, seen(1, VELOCITY, 3072), seen(2, VELOCITY, 2048)))
        .containsExactly("ok: a and its shadow b both answer, in velocity mode");
  }

  @Test
  void theModeInWhichAJointHoldsAfterAStopIsNoDrift() {
    Survey survey = survey(seen(1, EXTENDED, 2048));
    assertThat(SetupFindings.of(survey, joints("a: {id: 1, mode: current, on_stop: hold}")))
        .map(Finding::level)
        .containsExactly(Finding.Level.WARNING);
    assertThat(SetupFindings.of(survey, joints("a: {id: 1, mode: current}")))
        .map(Finding::level)
        .containsExactly(Finding.Level.PROBLEM);
  }

  private List<String> findings(String servos, Survey.Seen... seen) {
    return MechanismFindings.of(survey(seen), joints(servos)).stream()
        .map(finding -> finding.levelName() + ": " + finding.message())
        .toList();
  }

  private List<JointSettings> joints(String servos) {
    return SettingsLoader.parse("servos: {" + servos + "}", home, Map.of()).joints();
  }

  private static Survey survey(Survey.Seen... seen) {
    return new Survey(
        BAUD,
        List.of(seen),
        List.of(),
        Map.of(),
        new Survey.LineQuality(0, 0, 0, 1),
        List.of(),
        Map.of());
  }

  private static Survey.Seen seen(int id, long mode, long position) {
    return new Survey.Seen(
        new Identity(id, 1020, 45),
        BAUD,
        MODEL,
        null,
        Map.of("operating_mode", mode, "present_position", position));
  }
}
