package dev.tendon.config.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.Settings;
import dev.tendon.settings.SettingsLoader;
import dev.tendon.support.watch.FolderWatch;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** Follows {@code tendon.yaml}: a good save is put in force, and any other changes nothing. */
final class SettingsFile implements AutoCloseable {
  private final Path home;
  private final Map<String, String> flags;
  private final AtomicReference<Settings> lastGood;
  private final Consumer<Settings> apply;
  private final Consumer<Event> report;
  private final FolderWatch watch;
  private volatile String text = "";
  private String refusal = "";

  /**
   * Applies the file at once, or the last good settings if it is wrong.
   *
   * @param lastGood empty when the node starts
   */
  SettingsFile(
      Path home,
      Map<String, String> flags,
      AtomicReference<Settings> lastGood,
      Consumer<Settings> apply,
      Consumer<Event> report) {
    this.home = home;
    this.flags = flags;
    this.lastGood = lastGood;
    this.apply = apply;
    this.report = report;
    synchronized (this) {
      this.watch = FolderWatch.start(home, this::matters, this::changed);
      load(true).or(() -> Optional.ofNullable(lastGood.get())).ifPresent(this::putInForce);
    }
  }

  // A password file that is written after the line that names it must be noticed too.
  private boolean matters(String name) {
    return name.equals(SettingsLoader.FILE_NAME) || text.contains(name);
  }

  private synchronized void changed(Set<Path> files) {
    boolean saved = files.contains(home.resolve(SettingsLoader.FILE_NAME));
    boolean wasRefused = !refusal.isEmpty();
    load(saved)
        .ifPresent(
            settings -> {
              boolean differs = !settings.equals(lastGood.get());
              if (differs) {
                putInForce(settings);
              }
              if (differs || saved || wasRefused) {
                report.accept(new Event("config_applied", null, "tendon.yaml is applied"));
              }
            });
  }

  private void putInForce(Settings settings) {
    lastGood.set(settings);
    apply.accept(settings);
  }

  private Optional<Settings> load(boolean repeatRefusal) {
    Settings inForce = lastGood.get();
    try {
      text = SettingsLoader.read(home);
      Settings settings = SettingsLoader.parse(text, home, flags);
      // Editors empty or remove the file while they save, for as long as they please.
      if (text.isBlank() && inForce != null && !settings.equals(inForce)) {
        throw new TendonException(
            ErrorCode.BAD_REQUEST, "tendon.yaml is empty or gone; save {} in it to clear it");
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
