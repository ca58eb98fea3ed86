package dev.tendon.cli.doctor;

import java.util.Locale;

/**
 * The result of one check.
 *
 * @param message what was found and, unless all is well, the cure
 */
record Finding(Level level, String check, String message) {
  enum Level {
    OK,
    /** It works, but could work better. */
    WARNING,
    PROBLEM
  }

  static Finding ok(String check, String message) {
    return new Finding(Level.OK, check, message);
  }

  static Finding warning(String check, String message) {
    return new Finding(Level.WARNING, check, message);
  }

  static Finding problem(String check, String message) {
    return new Finding(Level.PROBLEM, check, message);
  }

  String levelName() {
    return level.name().toLowerCase(Locale.ROOT);
  }
}
