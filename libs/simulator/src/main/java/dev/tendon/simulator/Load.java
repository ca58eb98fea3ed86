package dev.tendon.simulator;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a shaft has to move, such as {@code mass_kg=2 lever_m=0.3 max_deg=45}. Immutable. Every
 * figure is at the servo's own shaft, and angles are those of {@link SimServo#shaftDegrees}.
 */
public final class Load {
  /** The servo alone, with a made-up inertia and damping. */
  public static final Load BARE = new Load(new EnumMap<>(Key.class));

  private static final Pattern SEPARATOR = Pattern.compile("[\\s\\u00A0\\uFEFF:]+");
  private static final Pattern EQUALS = Pattern.compile("[\\s\\u00A0]*=[\\s\\u00A0]*");

  enum Key {
    INERTIA_KG_M2(1e-6, 1e4),
    FRICTION_NM(0, 1e4),
    DAMPING_NM_S(0, 1e4),
    MASS_KG(0, 1e3),
    LEVER_M(0, 100),
    HANG_DEG(-360, 360),
    MIN_DEG(-360_000, 360_000),
    MAX_DEG(-360_000, 360_000);

    private final double min;
    private final double max;

    Key(double min, double max) {
      this.min = min;
      this.max = max;
    }

    String text() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final EnumMap<Key, Double> figures;

  private Load(EnumMap<Key, Double> figures) {
    this.figures = figures;
    figures.forEach(
        (key, value) -> {
          if (!(value >= key.min && value <= key.max)) {
            throw new TendonException(
                ErrorCode.OUT_OF_RANGE,
                "%s must be from %s to %s, not %s"
                    .formatted(key.text(), plain(key.min), plain(key.max), plain(value)));
          }
        });
    if (figures.containsKey(Key.MASS_KG) != figures.containsKey(Key.LEVER_M)) {
      throw refusal("a weight needs both mass_kg and lever_m, as in mass_kg=2:lever_m=0.3");
    } else if (minDegrees() > maxDegrees()) {
      throw refusal(
          "min_deg %s is above max_deg %s; give the lower stop as min_deg"
              .formatted(plain(minDegrees()), plain(maxDegrees())));
    }
  }

  /** Reads {@code KEY=VALUE} pairs between spaces or colons. */
  public static Load parse(String pairs) {
    return BARE.with(pairs);
  }

  /** This load with the named figures changed. The value {@code off} takes one away. */
  public Load with(String pairs) {
    EnumMap<Key, Double> changed = new EnumMap<>(figures);
    Set<Key> seen = EnumSet.noneOf(Key.class);
    for (String pair : SEPARATOR.split(EQUALS.matcher(pairs).replaceAll("="), -1)) {
      if (pair.isEmpty()) {
        continue;
      }
      String[] parts = pair.split("=", 2);
      Key key = key(parts[0]);
      if (parts.length == 1) {
        throw refusal(key.text() + " has no value; write " + key.text() + "=NUMBER");
      } else if (!seen.add(key)) {
        throw refusal(key.text() + " is given twice; give it once");
      } else if (parts[1].equalsIgnoreCase("off")) {
        changed.remove(key);
      } else {
        changed.put(key, Values.number(parts[1], key.text()));
      }
    }
    if (seen.isEmpty()) {
      throw refusal("the load is empty; write KEY=VALUE, as in friction_nm=0.5");
    }
    return new Load(changed);
  }

  /** The inertia of all that turns but the weight, the servo's own rotor included. */
  public Load withInertia(double kgM2) {
    return with(Map.of(Key.INERTIA_KG_M2, kgM2));
  }

  /** Dry friction, which also holds a shaft that stands. */
  public Load withFriction(double nm) {
    return with(Map.of(Key.FRICTION_NM, nm));
  }

  /** Viscous friction, in N·m for each rad/s. */
  public Load withDamping(double nmS) {
    return with(Map.of(Key.DAMPING_NM_S, nmS));
  }

  /** A point mass on a lever. */
  public Load withWeight(double kg, double leverM) {
    return with(Map.of(Key.MASS_KG, kg, Key.LEVER_M, leverM));
  }

  /** The angle at which the weight hangs straight down; -90 at first, so level at 0. */
  public Load hangingAt(double degrees) {
    return with(Map.of(Key.HANG_DEG, degrees));
  }

  public Load withMinStop(double degrees) {
    return with(Map.of(Key.MIN_DEG, degrees));
  }

  public Load withMaxStop(double degrees) {
    return with(Map.of(Key.MAX_DEG, degrees));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Load load && figures.equals(load.figures);
  }

  @Override
  public int hashCode() {
    return figures.hashCode();
  }

  /** The figures that were given, as {@link #parse} reads them. */
  @Override
  public String toString() {
    return figures.entrySet().stream()
        .map(figure -> figure.getKey().text() + "=" + plain(figure.getValue()))
        .collect(Collectors.joining(" "));
  }

  double get(Key key, double absent) {
    return figures.getOrDefault(key, absent);
  }

  double minDegrees() {
    return get(Key.MIN_DEG, Double.NEGATIVE_INFINITY);
  }

  double maxDegrees() {
    return get(Key.MAX_DEG, Double.POSITIVE_INFINITY);
  }

  private Load with(Map<Key, Double> more) {
    EnumMap<Key, Double> changed = new EnumMap<>(figures);
    changed.putAll(more);
    return new Load(changed);
  }

  private static Key key(String typed) {
    List<String> known = Arrays.stream(Key.values()).map(Key::text).toList();
    int index = known.indexOf(Names.key(typed));
    if (index < 0) {
      throw refusal("a load has no " + Text.quote(typed) + "; " + Names.suggest(typed, known));
    }
    return Key.values()[index];
  }

  private static String plain(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }

  private static TendonException refusal(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, message);
  }
}
