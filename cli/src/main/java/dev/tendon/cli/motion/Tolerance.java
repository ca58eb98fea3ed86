package dev.tendon.cli.motion;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that every motion has. */
final class Tolerance {
  @Option(
      names = "--tolerance",
      paramLabel = "AMOUNT",
      description = "How near counts as arrived, in degrees or mm. Default: 1.")
  @Nullable String amount;

  @Option(
      names = "--tolerance-mm",
      paramLabel = "MM",
      description = "The same for linear joints alone, such as a gripper that closes on something.")
  @Nullable String millimetres;

  Map<String, Object> arguments() {
    return Cancellable.given(
        "tolerance_deg", amount, "tolerance_mm", millimetres == null ? amount : millimetres);
  }
}
