package dev.tendon.config.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.Settings;
import dev.tendon.api.config.UrdfSettings;
import dev.tendon.files.watch.FolderWatch;
import dev.tendon.settings.SettingsLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Follows {@code tendon.yaml} and its URDF file: a good save is put in force, and any other changes
 * nothing.
 */
final class SettingsFile implements AutoCloseable {
  private final Path home;
  private final Path folder;
  private final Map<String, String> flags;
  private final BiConsumer<Settings, Settings> check;
  private final Consumer<Settings> apply;
  private final Consumer<Event> report;
  private final FolderWatch watch;
  private volatile String text = "";
  private volatile List<Path> urdfFile = List.of();
  private @Nullable Settings inForce;
  private String refusal = "";

  /**
   * Reads the file at once.
   *
   * @param inForce null when the node starts, and not when only this bundle does
   * @param check takes the settings in force and the saved ones, and refuses by throwing
   */
  SettingsFile(
      Path home,
      Map<String, String> flags,
      @Nullable Settings inForce,
      BiConsumer<Settings, Settings> check,
      Consumer<Settings> apply,
      Consumer<Event> report) {
    this.home = home;
    this.folder = SettingsLoader.folder(home, flags);
    this.flags = flags;
    this.inForce = inForce;
    this.check = check;
    this.apply = apply;
    this.report = report;
    synchronized (this) {
      this.watch = FolderWatch.start(folder, this::matters, () -> urdfFile, this::changed);
      load(true).ifPresent(this::putInForce);
    }
  }

  // A password file that is written after the line that names it must be noticed too.
  private boolean matters(String name) {
    return name.equals(SettingsLoader.FILE_NAME) || text.contains(name);
  }

  private synchronized void changed(Set<Path> files) {
    boolean saved = files.contains(folder.resolve(SettingsLoader.FILE_NAME));
    boolean wasRefused = !refusal.isEmpty();
    load(saved)
        .ifPresent(
            settings -> {
              if (putInForce(settings) || saved || wasRefused) {
                report.accept(new Event("config_applied", null, "tendon.yaml is applied"));
              }
            });
  }

  /** Returns whether that changed anything. */
  private boolean putInForce(Settings settings) {
    if (settings.equals(inForce)) {
      return false;
    }
    List<String> known = warnings(inForce);
    inForce = settings;
    apply.accept(settings);
    warnings(settings).stream()
        .filter(warning -> !known.contains(warning))
        .forEach(warning -> report.accept(new Event("config_warning", null, warning)));
    return true;
  }

  private static List<String> warnings(@Nullable Settings settings) {
    UrdfSettings urdf = settings == null ? null : settings.robot().urdf();
    return urdf == null ? List.of() : urdf.warnings();
  }

  private Optional<Settings> load(boolean repeatRefusal) {
    try {
      text = SettingsLoader.read(folder);
      urdfFile = SettingsLoader.urdfFile(text, folder).stream().toList();
      Settings settings = SettingsLoader.parse(text, home, flags);
      // Editors empty or remove the file while they save, for as long as they please.
      if (text.isBlank() && inForce != null && !settings.equals(inForce)) {
        throw new TendonException(
            ErrorCode.BAD_REQUEST, "tendon.yaml is empty or gone; save {} in it to clear it");
      }
      if (inForce != null) {
        check.accept(inForce, settings);
      }
      refusal = "";
      return Optional.of(settings);
    } catch (TendonException e) {
      if (repeatRefusal || !refusal.equals(e.getMessage())) {
        String outcome =
            inForce == null
                ? " (the node waits for a good file)"
                : " (the last good settings stay in force)";
        report.accept(new Event("config_rejected", null, e.getMessage() + outcome));
      }
      refusal = e.getMessage();
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    watch.close();
  }
}
