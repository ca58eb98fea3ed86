package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Stops whatever the arguments are: a slip in them must not keep a robot moving. */
final class Stop extends BuiltIn {
  private static final Duration CONFIRMATION = Duration.ofSeconds(3);
  private static final int LONGEST_REASON = 200;

  private final CallQueues lanes;

  Stop(OperationServices node, CallQueues lanes) {
    super(node, "stop", "Stops every servo, and refuses motion until clear_stop", "reason");
    this.lanes = lanes;
  }

  @Override
  public Lane lane() {
    return Lane.URGENT;
  }

  @Override
  public @Nullable Object run(Map<String, Object> arguments, Progress progress) {
    String reason = arguments.get("reason") instanceof String text ? text.strip() : "";
    return super.run(reason.isEmpty() ? Map.of() : Map.of("reason", reason), progress);
  }

  @Override
  CompletableFuture<Void> perform(CallArguments arguments, Progress progress) {
    String typed = arguments.has("reason") ? arguments.text("reason") : "stop was requested";
    String reason = typed.substring(0, Math.min(typed.length(), LONGEST_REASON));
    Optional<CompletableFuture<Void>> latched = node.stop(reason);
    if (latched.isEmpty()) {
      node.robotIfPresent()
          .ifPresent(
              robot -> {
                var unused = robot.stopWheels(reason);
              });
      throw new TendonException(
          ErrorCode.BUSY, "dev.tendon.safety is away; the stop latches as soon as it is back");
    }
    if (node.robotIfPresent().isEmpty()) {
      throw unconfirmed(ErrorCode.BUSY, "dev.tendon.devices is away");
    }
    CompletableFuture<Void> confirmed = latched.get().copy();
    lanes.limit(confirmed, CONFIRMATION);
    return confirmed.exceptionally(
        thrown -> {
          TendonException failure = Futures.failure(thrown);
          throw unconfirmed(
              failure.code(),
              thrown instanceof TimeoutException
                  ? "no confirmation in " + CONFIRMATION.toSeconds() + " s"
                  : failure.getMessage());
        });
  }

  private static TendonException unconfirmed(ErrorCode code, String cause) {
    return new TendonException(
        code,
        "the stop is latched, but not every servo has confirmed it ("
            + cause
            + "); cut the power if anything moves");
  }
}
