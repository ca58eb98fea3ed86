package dev.tendon.simulator;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** One servo of a list such as {@code 1=H54-200-S500-R,2-4=XM430-W350@42:max_deg=30}. */
public record ServoSpec(int id, String model, OptionalInt firmware, Optional<Load> load) {
  /** The three PRO models of the Quick Start. */
  public static final String DEFAULT_SERVOS = "1=H54-200-S500-R,2=H54-100-S500-R,3=H42-20-S300-R";

  /** Made up, and new enough for every feature of the shipped models. */
  public static final int DEFAULT_FIRMWARE = 53;

  private static final int HIGHEST_FIRMWARE = 255;
  private static final int MOST_SERVOS = 512;
  private static final Pattern ENTRY =
      Pattern.compile("(\\d{1,9})(?:-(\\d{1,9}))?=([^@=]+)(?:@(\\d{1,9}))?");
  private static final Pattern SPACE = Pattern.compile("[\\s\\u00A0\\uFEFF]+");

  /** Reads a list, whatever its case and spacing. An ID given twice makes two servos that clash. */
  public static List<ServoSpec> parse(String list) {
    List<ServoSpec> specs = new ArrayList<>();
    for (String typed : list.split(",", -1)) {
      if (plain(typed).isEmpty()) {
        continue;
      }
      String[] servoAndLoad = typed.split(":", 2);
      Matcher parts = ENTRY.matcher(plain(servoAndLoad[0]));
      if (!parts.matches()) {
        throw refusal(
            "cannot read the servo "
                + Text.quote(typed.strip())
                + "; write ID=MODEL, as in 1=H54-200-S500-R,2-4=XM430-W350@45, and put a"
                + " colon before each figure of a load, as in 1=H54-200:mass_kg=2:lever_m=0.3");
      }
      int first = Integer.parseInt(parts.group(1));
      int last = parts.group(2) == null ? first : Integer.parseInt(parts.group(2));
      OptionalInt firmware =
          parts.group(4) == null
              ? OptionalInt.empty()
              : OptionalInt.of(Integer.parseInt(parts.group(4)));
      if (first > last || last > Packets.HIGHEST_ID) {
        throw refusal(
            "the IDs in "
                + Text.quote(typed.strip())
                + " must be from 0 to 252, the lower one first");
      } else if (firmware.orElse(0) > HIGHEST_FIRMWARE) {
        throw refusal("the firmware in " + Text.quote(typed.strip()) + " must be from 0 to 255");
      } else if (specs.size() + last - first >= MOST_SERVOS) {
        throw refusal("too many simulated servos; list at most " + MOST_SERVOS);
      }
      Optional<Load> load =
          servoAndLoad.length == 1 ? Optional.empty() : Optional.of(load(servoAndLoad[1], typed));
      for (int id = first; id <= last; id++) {
        specs.add(new ServoSpec(id, parts.group(3), firmware, load));
      }
    }
    if (specs.isEmpty()) {
      throw refusal("no simulated servos are listed; write ID=MODEL, as in 1=H54-200-S500-R");
    }
    return List.copyOf(specs);
  }

  /** Whether the two differ in their loads at most. */
  public boolean sameServoAs(ServoSpec other) {
    return id == other.id && model.equals(other.model) && firmware.equals(other.firmware);
  }

  /** Gives a servo this entry's load, or none. A shaft beyond a stop is put at that stop. */
  public void fitLoad(SimServo servo) {
    servo.fit(load.orElse(null));
  }

  /** The model at the firmware that this servo runs. */
  record Resolved(Model model, int firmware) {}

  Resolved resolve(Catalog catalog) {
    Model named = named(catalog);
    // Without a given firmware, the one nearest the default that the descriptor covers.
    IntStream candidates =
        firmware.isPresent()
            ? firmware.stream()
            : IntStream.concat(
                IntStream.rangeClosed(DEFAULT_FIRMWARE, HIGHEST_FIRMWARE),
                IntStream.iterate(
                    DEFAULT_FIRMWARE - 1, version -> version >= 0, version -> version - 1));
    for (int version : candidates.toArray()) {
      Optional<Model> found =
          catalog.find(named.modelNumber(), version).filter(fit -> fit.name().equals(named.name()));
      if (found.isPresent()) {
        return new Resolved(found.get(), version);
      }
    }
    throw new TendonException(
        ErrorCode.UNKNOWN_MODEL,
        "the descriptor of "
            + named.name()
            + " does not cover that firmware; choose another or leave it out");
  }

  /**
   * The model of that name, else the only one whose name goes on from it, as H54-200-S500-R from
   * H54-200.
   */
  private Model named(Catalog catalog) {
    List<Model> models = catalog.models();
    List<Model> longer = new ArrayList<>();
    for (Model each : models) {
      if (plain(each.name()).equals(model)) {
        return each;
      } else if (plain(each.name()).startsWith(model + "-")) {
        longer.add(each);
      }
    }
    longer.sort(Comparator.comparing(Model::name));
    if (!longer.isEmpty()
        && longer.stream().allMatch(each -> each.name().startsWith(longer.get(0).name()))) {
      return longer.get(0);
    }
    throw new TendonException(
        ErrorCode.UNKNOWN_MODEL,
        "unknown model "
            + Text.quote(model)
            + "; "
            + Names.suggest(model, models.stream().map(Model::name).toList()));
  }

  private static Load load(String pairs, String entry) {
    try {
      return Load.parse(pairs);
    } catch (TendonException e) {
      throw new TendonException(
          e.code(), "in the servo " + Text.quote(entry.strip()) + ", " + e.getMessage());
    }
  }

  private static String plain(String text) {
    return SPACE.matcher(text).replaceAll("").replace('_', '-').toUpperCase(Locale.ROOT);
  }

  private static TendonException refusal(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, message);
  }
}
