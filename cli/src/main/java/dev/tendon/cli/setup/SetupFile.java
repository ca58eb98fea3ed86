package dev.tendon.cli.setup;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.cli.client.InputFiles;
import dev.tendon.files.AtomicFiles;
import dev.tendon.settings.SettingsLoader;
import dev.tendon.settings.SettingsText;
import dev.tendon.tables.Addressing;
import dev.tendon.tables.Declaration;
import dev.tendon.tables.SetupCheck;
import dev.tendon.text.Names;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** One bus's part of {@code tendon.yaml}. The rest of the file, and its comments, stay. */
final class SetupFile {

  private final Path home;
  private final BusSettings port;
  private Settings settings;

  /** Refuses a file that is wrong, that the bus would make wrong, or that cannot be saved. */
  SetupFile(Path home, BusSettings port, Catalog catalog) {
    this.home = home;
    this.port = port;
    settings = parse(withPort());
    SetupCheck.requireAll(settings, () -> catalog);
    try {
      AtomicFiles.requireReplaceable(path());
    } catch (IOException e) {
      throw InputFiles.cannot("save", path(), e);
    }
  }

  Path home() {
    return home;
  }

  Path path() {
    return home.resolve(SettingsLoader.FILE_NAME);
  }

  /** The rate that the file fixes, or 0. */
  int baud() {
    return settings.buses().stream()
        .filter(bus -> bus.name().equals(port.name()))
        .findFirst()
        .orElseThrow()
        .baud();
  }

  List<JointSettings> servos() {
    return settings.joints().stream().filter(joint -> joint.bus().equals(port.name())).toList();
  }

  Optional<JointSettings> servo(int id) {
    return servos().stream().filter(joint -> joint.id() == id).findFirst();
  }

  /** Whether an entry has this servo's ID, and declares no other model. */
  boolean fits(Sighting servo) {
    Model model = servo.model();
    return servo(servo.id())
        .filter(joint -> model == null || Declaration.admits(joint.setup(), model.name()))
        .isPresent();
  }

  IntStream freeIds() {
    return IntStream.rangeClosed(Addressing.FACTORY_ID, Addressing.HIGHEST_ID)
        .filter(id -> servo(id).isEmpty());
  }

  /** Why a further servo cannot be called so. */
  Optional<String> objection(String name) {
    String text = withPort();
    Settings saved = parse(text);
    if (saved.robot().groups().containsKey(name)) {
      return Optional.of("'%s' is a group in tendon.yaml. Choose another name.".formatted(name));
    }
    Optional<JointSettings> holder =
        saved.joints().stream().filter(joint -> joint.name().equalsIgnoreCase(name)).findFirst();
    if (holder.isPresent()) {
      return Optional.of(
          "'%1$s' is taken. To replace that servo, type done, start a node and run `tendon adopt %1$s`."
              .formatted(holder.get().name()));
    }
    try {
      Names.requireSafe(name, "That");
      // Its ID is not settled yet, so the trial takes one for which no default name is likely.
      parse(withServo(text, name, entry(freeIds().max().orElse(0))));
      return Optional.empty();
    } catch (TendonException e) {
      return Optional.of(e.getMessage().replaceFirst("^(That|\\S+ line \\d+:) ", "") + ".");
    }
  }

  /** {@code baud} is 0 to leave the rate out. */
  void add(String name, Sighting servo, Map<String, Long> registers, int baud) {
    Map<String, Object> entry = entry(servo.id());
    entry.put("model", servo.knownModel().name());
    if (!registers.isEmpty()) {
      entry.put("registers", registers);
    }
    save(withServo(withBus(baud), name, entry));
  }

  void saveBus(int baud) {
    save(withBus(baud));
  }

  private Map<String, Object> entry(int id) {
    Map<String, Object> entry = new LinkedHashMap<>();
    entry.put("bus", port.name());
    entry.put("id", id);
    return entry;
  }

  private static String withServo(String text, String name, Map<String, Object> entry) {
    return SettingsText.with(text, List.of("servos", name), entry);
  }

  private String withBus(int baud) {
    return baud == 0
        ? withPort()
        : SettingsText.with(withPort(), List.of("buses", port.name(), "baud"), baud);
  }

  // Read anew each time, since its owner may be editing it too.
  private String withPort() {
    String text = SettingsLoader.read(home);
    return BusChoice.busesOf(text, home, port).stream()
            .anyMatch(bus -> bus.name().equals(port.name()) && BusChoice.samePort(bus, port))
        ? text
        : SettingsText.with(text, List.of("buses", port.name(), port.transport()), port.address());
  }

  private Settings parse(String text) {
    return SettingsLoader.parse(text, home, Map.of());
  }

  private void save(String text) {
    settings = parse(text);
    try {
      if (!text.equals(SettingsLoader.read(home))) {
        AtomicFiles.replace(path(), text.getBytes(StandardCharsets.UTF_8));
      }
    } catch (IOException e) {
      throw InputFiles.cannot("save", path(), e);
    }
  }
}
