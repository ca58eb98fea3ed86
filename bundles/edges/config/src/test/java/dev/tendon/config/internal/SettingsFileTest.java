package dev.tendon.config.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.Event;
import dev.tendon.api.config.Login;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Catalog;
import dev.tendon.descriptors.Catalogs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SettingsFileTest {
  private static final String LIMITED = "servos: {hip: {id: 1, max_deg: 90}}\n";

  @TempDir Path home;
  private final List<Settings> applied = new CopyOnWriteArrayList<>();
  private final BlockingQueue<Event> events = new LinkedBlockingQueue<>();
  private volatile Catalog catalog = models("");
  private SettingsFile file;

  private static Catalog models(String folder) {
    return Catalogs.fromPaths(
        List.of(Path.of(System.getProperty("tendon.root"), "bundles/models", folder)));
  }

  @AfterEach
  void close() {
    file.close();
  }

  private void open(String text) throws IOException {
    save(text);
    Settings inForce = applied.isEmpty() ? null : applied.get(applied.size() - 1);
    file =
        new SettingsFile(
            home, Map.of("node", "arm"), inForce, this::check, applied::add, events::add);
  }

  private void check(Settings inForce, Settings saved) {
    new SetupGate(catalog, List.of()).check(inForce, saved);
  }

  private void save(String text) throws IOException {
    Files.writeString(home.resolve("tendon.yaml"), text);
  }

  private String next(String type) throws InterruptedException {
    Event event = events.poll(20, TimeUnit.SECONDS);
    assertThat(event).extracting(Event::type).isEqualTo(type);
    return event.message();
  }

  private List<Double> appliedLimits() {
    return applied.stream()
        .map(s -> s.joints().isEmpty() ? Double.POSITIVE_INFINITY : s.joints().get(0).maxDeg())
        .toList();
  }

  @Test
  void aGoodSaveIsAppliedUnderTheFlagsAndAWrongOneChangesNothing() throws Exception {
    open(LIMITED);
    save("node: leg\nservos: {hip: {id: 1, max_deg: ninety}}");
    assertThat(next("config_rejected")).startsWith("tendon.yaml line 2: max_deg");
    save("node: leg\nservos: {hip: {id: 1, max_deg: 45}}");
    next("config_applied");
    assertThat(appliedLimits()).containsExactly(90.0, 45.0);
    assertThat(applied).extracting(Settings::node).containsOnly("arm");
  }

  @Test
  void aSlowSaveNeverDropsTheLimits() throws Exception {
    open(LIMITED);
    save("");
    assertThat(next("config_rejected")).contains("empty or gone");
    Files.delete(home.resolve("tendon.yaml"));
    next("config_rejected");
    save(LIMITED);
    next("config_applied");
    assertThat(appliedLimits()).containsExactly(90.0);
    save("{}");
    next("config_applied");
    assertThat(appliedLimits()).containsExactly(90.0, Double.POSITIVE_INFINITY);
  }

  @Test
  void aRestartedBundleThatFindsAWrongFileGoesOnWithTheLastGoodOne() throws Exception {
    open(LIMITED);
    file.close();
    open("servos: [");
    assertThat(next("config_rejected")).endsWith("(the last good settings stay in force)");
    assertThat(appliedLimits()).containsExactly(90.0);
  }

  @Test
  void aNodeThatStartsOnAWrongFileWaitsUntilItsCauseIsMended() throws Exception {
    open("login: {username: me, password_file: login.txt}");
    assertThat(next("config_rejected")).contains("login.txt does not exist");
    assertThat(applied).isEmpty();
    Files.writeString(home.resolve("login.txt"), "secret\n");
    next("config_applied");
    assertThat(applied).extracting(Settings::login).containsExactly(new Login("me", "secret"));
  }

  @Test
  void aWrongRegisterIsRefusedByItsLineAlsoAcrossARestartOfTheBundle() throws Exception {
    open(LIMITED);
    String wrong =
        "servos:\n  hip:\n    id: 1\n    max_deg: 5\n    registers: {position_p_gian: 9}\n";
    save(wrong);
    assertThat(next("config_rejected"))
        .startsWith("tendon.yaml line 5:")
        .contains("'position_p_gain'");
    file.close();
    open(wrong);
    next("config_rejected");
    assertThat(appliedLimits()).containsExactly(90.0);
  }

  @Test
  void aModelThatIsAwayKeepsNoNewLimitOut() throws Exception {
    open("servos: {hip: {id: 1, max_deg: 90, model: H54-200-S500-R}}");
    catalog = models("layouts");
    save("# lower\nservos: {hip: {id: 1, max_deg: 45, model: H54-200-S500-R}}");
    next("config_applied");
    assertThat(appliedLimits()).containsExactly(90.0, 45.0);
  }

  @Test
  void aSavedUrdfIsAppliedWhereverItLies(@TempDir Path elsewhere) throws Exception {
    Path urdf = elsewhere.resolve("robot.urdf");
    String text =
        "<robot><link name='a'/><link name='b'/><joint name='hip' type='revolute'><parent link='a'/><child link='b'/><limit upper='%s'/></joint></robot>";
    open("servos: {hip: {id: 1}}\nrobot: {urdf: '" + urdf + "'}");
    assertThat(next("config_rejected")).contains("robot.urdf does not exist");

    Files.writeString(urdf, text.formatted(Math.PI));
    next("config_applied");
    Files.writeString(urdf, text.formatted("1,5"));
    assertThat(next("config_rejected")).startsWith("robot.urdf line 1: ");
    Files.writeString(urdf, text.formatted(Math.PI / 2));
    next("config_applied");
    Files.writeString(urdf, text.formatted(0));
    assertThat(next("config_warning")).contains("has no limits set");
    next("config_applied");

    assertThat(appliedLimits()).containsExactly(180.0, 90.0, Double.POSITIVE_INFINITY);
  }
}
