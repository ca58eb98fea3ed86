package dev.tendon.descriptors;

import java.util.Map;

/** The firmware versions from {@code min} to {@code max}, both included. */
record FirmwareRange(int min, int max) {
  static final FirmwareRange ALL = new FirmwareRange(0, 255);
  static final FirmwareRange NONE = new FirmwareRange(256, 255);
  static final Map<String, Keys.Reader> KEYS =
      Map.of(
          "min_firmware", typed -> typed.integer(0, 255),
          "max_firmware", typed -> typed.integer(0, 255));

  static FirmwareRange of(Keys keys) {
    LocatedValue min = keys.get("min_firmware");
    LocatedValue max = keys.get("max_firmware");
    if (min == null && max == null) {
      return ALL;
    }
    if (min != null && max != null && min.whole() > max.whole()) {
      throw (min.layer() > max.layer() ? min : max)
          .at()
          .error("min_firmware " + min.value() + " is above max_firmware " + max.value());
    }
    return new FirmwareRange(
        (int) keys.whole("min_firmware", ALL.min), (int) keys.whole("max_firmware", ALL.max));
  }

  boolean contains(int firmware) {
    return firmware >= min && firmware <= max;
  }

  boolean overlaps(FirmwareRange other) {
    return min <= other.max && other.min <= max;
  }

  boolean narrows(FirmwareRange other) {
    return min >= other.min && max <= other.max && max - min < other.max - other.min;
  }
}
