package dev.tendon.cli.motion;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that every motion has. */
final class Tolerance {
  @Option(
      names = "--tolerance",
      paramLabel = "DEGREES",
      description = "How near counts as arrived. Default: 1.")
  @Nullable String degrees;
}
