package dev.tendon.urdf;

import dev.tendon.api.TendonException;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import dev.tendon.urdf.UrdfJoint.Kind;
import dev.tendon.urdf.UrdfJoint.Mimic;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one {@code <joint>}. What would be misread if it were passed over is refused. */
final class JointElement {
  private static final Map<String, List<String>> PARTS =
      Map.of(
          "parent", List.of("link"),
          "child", List.of("link"),
          "origin", List.of("xyz", "rpy", "quat_xyzw"),
          "axis", List.of("xyz"),
          "limit",
              List.of(
                  "lower", "upper", "velocity", "effort", "acceleration", "deceleration", "jerk"),
          "mimic", List.of("joint", "multiplier", "offset"));
  private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}]+");
  private static final Pattern INFINITE = Pattern.compile("(?i)[+-]?inf(inity)?");
  // Converters write 1e16, or the largest float, where there is no limit.
  private static final double NO_LIMIT = 1e4;
  private static final double LARGEST = 1e6;

  private final UrdfSource source;
  private final XmlElement joint;
  private final String name;
  private final Map<String, XmlElement> parts = new HashMap<>();

  private JointElement(UrdfSource source, XmlElement joint, String name) {
    this.source = source;
    this.joint = joint;
    this.name = name;
    joint.children().forEach(this::addPart);
  }

  static UrdfJoint read(UrdfSource source, XmlElement joint, String name) {
    return new JointElement(source, joint, name).read();
  }

  private UrdfJoint read() {
    Kind kind = kind();
    return new UrdfJoint(
        name,
        joint.line(),
        kind,
        required(part("parent"), "link"),
        required(part("child"), "link"),
        origin(),
        kind.hasAxis() ? vector(part("axis"), "xyz", new Vector3(1, 0, 0)) : Vector3.ZERO,
        kind.hasAxis() ? limits(kind) : JointLimits.none(name, kind.type()),
        kind.hasAxis() ? mimic() : null);
  }

  private void addPart(XmlElement part) {
    if (!PARTS.containsKey(part.name())) {
      Names.misspelt(part.name(), PARTS.keySet())
          .ifPresent(
              meant -> {
                throw error(part, "<%s> is not URDF; write <%s>".formatted(part.name(), meant));
              });
      return;
    }
    XmlElement first = parts.putIfAbsent(part.name(), part);
    if (first != null) {
      throw error(
          part, "<%s> is given on line %s already; keep one".formatted(part.name(), first.line()));
    }
  }

  /** One that is left out has no attributes. */
  private XmlElement part(String tag) {
    XmlElement part =
        parts.getOrDefault(tag, new XmlElement(tag, joint.line(), Map.of(), List.of()));
    List<String> known = Objects.requireNonNull(PARTS.get(tag));
    // Other programs add attributes of their own, but no geometry may go unread.
    boolean strict =
        tag.equals("origin") || (tag.equals("axis") && !part.attributes().containsKey("xyz"));
    for (String typed : part.attributes().keySet()) {
      if (known.contains(typed) || typed.contains(":")) {
        continue;
      }
      Optional<String> meant = Names.misspelt(typed, known);
      if (meant.isPresent() || strict) {
        throw error(
            part,
            "<%s> has no attribute %s; write %s"
                .formatted(tag, Text.quote(typed), meant.orElse(String.join(" or ", known))));
      }
    }
    return part;
  }

  private Kind kind() {
    String typed = required(joint, "type");
    List<String> known = Arrays.stream(Kind.values()).map(Kind::key).toList();
    if (!known.contains(typed.toLowerCase(Locale.ROOT))) {
      throw error(joint, "unknown type " + Text.quote(typed) + "; " + Names.suggest(typed, known));
    }
    return Kind.valueOf(typed.toUpperCase(Locale.ROOT));
  }

  private Transform origin() {
    XmlElement origin = part("origin");
    Vector3 position = vector(origin, "xyz", Vector3.ZERO);
    if (!origin.attributes().containsKey("quat_xyzw")) {
      return new Transform(position, Quaternion.ofRpy(vector(origin, "rpy", Vector3.ZERO)));
    }
    double[] values = numbers(origin, "quat_xyzw", 4);
    Quaternion turn = new Quaternion(values[0], values[1], values[2], values[3]);
    if (origin.attributes().containsKey("rpy") || turn.length() == 0) {
      throw error(origin, "give either rpy or a quat_xyzw of length 1");
    }
    return new Transform(position, turn.normalized());
  }

  private JointLimits limits(Kind kind) {
    XmlElement limit = part("limit");
    double velocity = bound(limit, "velocity");
    JointLimits endless =
        new JointLimits(
            name,
            kind.type(),
            Double.NEGATIVE_INFINITY,
            Double.POSITIVE_INFINITY,
            velocity > 0 ? velocity : Double.POSITIVE_INFINITY);
    if (kind == Kind.CONTINUOUS) {
      return endless;
    }
    double lower = bound(limit, "lower");
    double upper = bound(limit, "upper");
    if (lower > upper || (lower == upper && Double.isInfinite(lower))) {
      throw error(
          limit,
          "lower %s and upper %s leave it no room; give both, lowest first"
              .formatted(Text.number(lower), Text.number(upper)));
    }
    // SolidWorks writes zeros for limits that were not filled in.
    return lower == 0 && upper == 0 ? endless : endless.withRange(lower, upper);
  }

  private double bound(XmlElement limit, String attribute) {
    String typed = limit.attributes().getOrDefault(attribute, "0");
    double value =
        INFINITE.matcher(typed).matches()
            ? (typed.startsWith("-") ? -NO_LIMIT : NO_LIMIT)
            : number(limit, attribute, typed);
    return Math.abs(value) < NO_LIMIT ? value : Math.copySign(Double.POSITIVE_INFINITY, value);
  }

  private @Nullable Mimic mimic() {
    XmlElement mimic = part("mimic");
    return !parts.containsKey("mimic")
        ? null
        : new Mimic(
            required(mimic, "joint"), scalar(mimic, "multiplier", 1), scalar(mimic, "offset", 0));
  }

  private double scalar(XmlElement element, String attribute, double fallback) {
    return element.attributes().containsKey(attribute)
        ? numbers(element, attribute, 1)[0]
        : fallback;
  }

  private Vector3 vector(XmlElement element, String attribute, Vector3 fallback) {
    if (!element.attributes().containsKey(attribute)) {
      return fallback;
    }
    double[] values = numbers(element, attribute, 3);
    return new Vector3(values[0], values[1], values[2]);
  }

  private double[] numbers(XmlElement element, String attribute, int count) {
    String typed = required(element, attribute);
    String[] words = SPACE.split(typed, count + 1);
    if (words.length != count || typed.contains(",")) {
      throw error(
          element,
          "%s must be %s, with a decimal point and no comma, not %s"
              .formatted(
                  attribute,
                  count == 1 ? "one number" : count + " numbers between spaces",
                  Text.quote(typed)));
    }
    double[] values =
        Arrays.stream(words).mapToDouble(word -> number(element, attribute, word)).toArray();
    if (Arrays.stream(values).anyMatch(value -> Math.abs(value) > LARGEST)) {
      throw error(
          element, attribute + " " + Text.quote(typed) + " is too large; give metres and radians");
    }
    return values;
  }

  private double number(XmlElement element, String attribute, String typed) {
    try {
      return Values.number(typed, attribute);
    } catch (TendonException e) {
      throw error(element, e.getMessage());
    }
  }

  private String required(XmlElement element, String attribute) {
    String value = element.attributes().getOrDefault(attribute, "");
    if (value.isEmpty()) {
      throw error(
          element, "it needs <%s %s=\"...\"> with a value".formatted(element.name(), attribute));
    }
    return value;
  }

  private TendonException error(XmlElement element, String cause) {
    return source.error(element.line(), "joint " + Text.quote(name) + ": " + cause);
  }
}
