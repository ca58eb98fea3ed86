package dev.tendon.devices.internal.cycle;

import dev.tendon.api.TendonException;
import dev.tendon.devices.internal.servo.Roster;
import dev.tendon.files.AtomicFiles;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a bus knew when it last ran, so that after a swap or a restart its servos are reached, and
 * its wheels stopped, without a search. It is only a hint: a missing or damaged file costs time and
 * nothing else.
 *
 * @param process tells a swap within one run from a restart
 * @param configuredBaud the settings' rate at the time, which {@code set_baud} may have overridden
 *     for that run
 */
record BusMemory(
    String process,
    String address,
    int configuredBaud,
    int baud,
    List<Integer> ids,
    boolean released) {
  private static final Logger LOG = LoggerFactory.getLogger(BusMemory.class);
  static final String THIS_PROCESS =
      ProcessHandle.current().pid()
          + "@"
          + ProcessHandle.current().info().startInstant().map(Object::toString).orElse("");
  static final BusMemory EMPTY = new BusMemory("", "", 0, 0, List.of(), false);

  boolean fromThisRun() {
    return process.equals(THIS_PROCESS);
  }

  static BusMemory load(Path file) {
    try {
      Map<String, Object> saved = Values.object(Json.parse(Text.read(file)), "the file");
      return new BusMemory(
          Values.text(saved.get("process"), "process"),
          Values.text(saved.get("address"), "address"),
          (int)
              Values.integer(saved.get("configured_baud"), "configured_baud", 0, Integer.MAX_VALUE),
          (int) Values.integer(saved.get("baud"), "baud", 0, Integer.MAX_VALUE),
          Values.list(saved.get("ids"), "ids").stream()
              .map(id -> (int) Values.integer(id, "id", 0, Roster.HIGHEST_ID))
              .distinct()
              .toList(),
          Values.flag(saved.get("released"), "released"));
    } catch (IOException | TendonException e) {
      LOG.debug("No usable memory in {}: {}", file, e.toString());
      return EMPTY;
    }
  }

  void save(Path file) {
    try {
      AtomicFiles.write(
          file,
          Json.bytes(
              Map.of(
                  "process",
                  process,
                  "address",
                  address,
                  "configured_baud",
                  configuredBaud,
                  "baud",
                  baud,
                  "ids",
                  ids,
                  "released",
                  released)));
    } catch (IOException e) {
      LOG.warn(
          "Cannot save {}, so the next start will have to search for the servos: {}",
          file,
          e.toString());
    }
  }
}
