package dev.tendon.motion.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.robot.Course;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordingTest extends OperationsFixture {
  private static final String WAVE = "{'name': 'wave'}";
  private static final String IMPORT = "{'name': 'wave', 'csv': 'time_s,a_deg\\n0,45\\n1,90\\n'}";

  /** Turns a by 50 degrees a second. */
  private void guide(double seconds) {
    pass(seconds, () -> robot.angles.merge("a", 1.0, Double::sum));
  }

  @Test
  void whatIsGuidedByHandIsRecordedUntilCancel() {
    CompletableFuture<?> take = call("record", WAVE);
    guide(1);
    refused(ErrorCode.BUSY, call("import_recording", IMPORT));
    assertThat(data(call("cancel", WAVE))).contains("'recordings':['wave']");

    assertThat(data(take))
        .isEqualTo("{'name':'wave','servos':['a','b'],'duration_s':1.0,'samples':26}");
    assertThat(data(call("export_recording", WAVE)))
        .startsWith("{'csv':'time_s,a_deg,b_deg\\n0,0,0\\n0.04,2,0\\n")
        .contains("\\n0.8,40,0\\n");
  }

  @Test
  void aRecordingEndsByItsDuration() {
    CompletableFuture<?> take =
        call("record", "{'name': 'wave', 'servos': ['a'], 'duration_s': 0.4}");
    guide(0.5);

    assertThat(data(take)).contains("'duration_s':0.4");
    assertThat(
            refused(ErrorCode.OUT_OF_RANGE, call("record", "{'name': 'long', 'duration_s': 1000}")))
        .contains("up to 999 s");
    assertThat(call("record", "{'name': 'long', 'duration_s': 999}")).isNotDone();
  }

  @Test
  void aRecordingThatLosesAServoKeepsWhatItHas() {
    CompletableFuture<?> take = call("record", WAVE);
    guide(1);
    robot.angles.remove("b");
    guide(1);

    assertThat(refused(ErrorCode.OFFLINE, take)).contains("holds its first 1.04 s", "b is offline");
    assertThat(data(call("recordings", "{}"))).contains("'duration_s':1.04");
  }

  @Test
  void aRecordingWhoseCallerGoesIsAnsweredOnceItIsSaved() {
    CompletableFuture<?> take = call("record", WAVE);
    guide(1);
    callerGone.complete("the broker is lost");
    assertThat(take).isNotDone();
    guide(1);

    assertThat(refused(ErrorCode.CANCELLED, take)).contains("first 1.0 s", "the broker is lost");
    assertThat(data(call("recordings", "{}"))).contains("'duration_s':1.0");
  }

  @Test
  void aCrashKeepsAllButTheLastSecond() {
    var unused = call("record", WAVE);
    guide(3);
    assertThat(data(call("recordings", "{}"))).isEqualTo("[]");
    start();

    assertThat(home.resolve("data/recordings/wave.json")).exists();
    assertThat(data(call("export_recording", WAVE)))
        .startsWith("{'csv':'time_s,a_deg,b_deg\\n0,0,0\\n0.04,2,0\\n")
        .contains("\\n2.4,120,0\\n");
  }

  @Test
  void whatACrashHasCutShortReplacesNothing() {
    data(call("import_recording", IMPORT));
    for (int crash = 0; crash < 2; crash++) {
      var unused = call("record", "{'name': 'wave', 'overwrite': true}");
      guide(1);
      start();
    }

    assertThat(data(call("recordings", "{}")))
        .contains(
            "{'name':'wave','servos':['a'],'duration_s':1.0,'samples':2}",
            "{'name':'wave-interrupted','servos':['a','b']",
            "{'name':'wave-interrupted-2','servos':['a','b']");
  }

  @Test
  void aDraftTornAtAnyByteKeepsItsWholeRowsAndNeedsNoMoreRoom() throws IOException {
    var unused = call("record", WAVE);
    guide(0.6);
    Path folder = home.resolve("data/recordings");
    String draft = Files.readString(folder.resolve(".wave.draft"));
    assertThat(draft).contains("[0.2,10,0]");

    for (int length = 0; length <= draft.length(); length++) {
      Files.writeString(folder.resolve(".wave.draft"), draft.substring(0, length));
      start();
      // The last 4 bytes make way for the closing brackets.
      long rows =
          draft.substring(0, Math.max(0, length - 4)).lines().filter(l -> l.contains("0]")).count();
      if (rows > 0) {
        assertThat(data(call("recordings", "{}"))).contains("'samples':" + rows + "}");
        assertThat(Files.size(folder.resolve("wave.json"))).isLessThanOrEqualTo(length);
        data(call("delete_recording", WAVE));
      }
      assertThat(folder).isEmptyDirectory();
    }
  }

  @Test
  void aDiskThatStallsCostsNoReading() {
    List<Runnable> stalled = new ArrayList<>();
    disk = stalled::add;
    CompletableFuture<?> take = call("record", "{'name': 'wave', 'duration_s': 3}");
    guide(3.1);

    assertThat(data(take)).contains("'samples':76");
    assertThat(stalled).singleElement().satisfies(Runnable::run);
    assertThat(home.resolve("data/recordings").toFile().list()).containsExactly("wave.json");
  }

  @Test
  void aMisspeltJointIsImportedWithAWarning() {
    assertThat(data(call("import_recording", IMPORT))).doesNotContain("warning");
    assertThat(data(call("import_recording", IMPORT.replace("wave", "w").replace("a_", "aa_"))))
        .contains("'warning':", "did you mean 'a'?");
  }

  @Test
  void aReplayApproachesGentlyThenPlaysAtItsSpeed() {
    data(call("import_recording", IMPORT));
    assertThat(refused(ErrorCode.OUT_OF_RANGE, call("replay", "{'name': 'wave', 'speed': 3}")))
        .contains("speed 2.66 or less");
    CompletableFuture<?> replay = call("replay", "{'name': 'wave', 'speed': 2}");

    Course course = robot.run().course;
    assertThat(course.positionDeg(0, 0)).isZero();
    assertThat(course.positionDeg(0, 1.875)).isCloseTo(45, within(1e-9));
    assertThat(course.positionDeg(0, 2.125)).isCloseTo(67.5, within(1e-9));
    assertThat(course.durationSeconds()).isEqualTo(2.375);
    data(call("cancel", WAVE));
    refused(ErrorCode.CANCELLED, replay);
  }

  @Test
  void nothingIsOverwrittenUnaskedOrByWhatIsWrong() throws IOException {
    Path file = home.resolve("data/recordings/wave.json");
    data(call("import_recording", IMPORT));
    String saved = Files.readString(file);
    assertThat(saved)
        .isEqualTo("{\"version\": 1, \"servos\": [\"a\"], \"samples\": [\n[0,45],\n[1,90]\n]}\n");

    assertThat(refused(ErrorCode.BAD_REQUEST, call("record", WAVE))).contains("overwrite");
    refused(ErrorCode.BAD_REQUEST, call("import_recording", IMPORT.replace("90", "80")));
    refused(
        ErrorCode.BAD_REQUEST,
        call("import_recording", "{'name': 'wave', 'csv': 'x', 'overwrite': true}"));
    assertThat(file).hasContent(saved);

    data(call("import_recording", IMPORT.replace("90\\n'", "80', 'overwrite': true")));
    assertThat(file).content().contains("[1,80]");
    data(call("delete_recording", WAVE));
    assertThat(file.getParent()).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"../stop", "/etc/x", "a/b", "..", "", "a\\\\b", "a\\u0000", "<script>"})
  void aNameNeverLeavesTheFolder(String name) {
    for (String operation : List.of("record", "replay", "export_recording", "delete_recording")) {
      assertThat(refused(ErrorCode.BAD_REQUEST, call(operation, WAVE.replace("wave", name))))
          .contains("not allowed");
    }
    refused(ErrorCode.BAD_REQUEST, call("import_recording", IMPORT.replace("wave", name)));
    assertThat(home).isEmptyDirectory();
  }

  @Test
  void aBrokenOrNewerFileIsNamedAndHidesNoOther() throws IOException {
    data(call("import_recording", IMPORT));
    Files.writeString(home.resolve("data/recordings/newer.json"), "{\"version\": 3}");
    Files.writeString(home.resolve("data/recordings/torn.json"), "{\"version\": 1, \"ser");

    assertThat(refused(ErrorCode.UNSUPPORTED, call("replay", "{'name': 'newer'}")))
        .contains("format version 3");
    assertThat(refused(ErrorCode.BAD_REQUEST, call("replay", "{'name': 'wav'}")))
        .contains("did you mean 'wave'?");
    assertThat(data(call("recordings", "{}")))
        .contains("{'name':'torn','error':", "{'name':'wave','servos':['a']");
  }
}
