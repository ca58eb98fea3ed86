package dev.tendon.deployer.internal;

/** Why a JAR does not start, in words that follow its file name. */
final class JarRejection extends Exception {
  private static final long serialVersionUID = 1;
  private static final int LONGEST_CAUSE = 300;

  private final boolean waiting;

  private JarRejection(String reason, boolean waiting) {
    // Neither trace nor cause is kept: they would pin the rejected bundle's class loader.
    super(reason, null, false, false);
    this.waiting = waiting;
  }

  /** The file itself is at fault. */
  static JarRejection broken(String reason) {
    return new JarRejection(reason, false);
  }

  static JarRejection broken(String reason, Throwable thrown) {
    Throwable root = thrown;
    for (int depth = 0; root.getCause() != null && depth < 10; depth++) {
      root = root.getCause();
    }
    return broken(reason + ": " + firstLine(root.toString()));
  }

  /** The file may start once other files have come or gone. */
  static JarRejection waiting(String reason) {
    return new JarRejection(reason, true);
  }

  static String firstLine(String text) {
    String line = text.lines().findFirst().orElse("");
    return line.length() > LONGEST_CAUSE ? line.substring(0, LONGEST_CAUSE) + "..." : line;
  }

  boolean isWaiting() {
    return waiting;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
