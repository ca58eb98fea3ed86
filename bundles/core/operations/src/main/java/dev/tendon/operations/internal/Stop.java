package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Safety;
import dev.tendon.payloads.StopAnswers;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;

/** Stops whatever the arguments are: a mistake in them must not keep a robot moving. */
final class Stop extends BuiltIn {
  private static final int LONGEST_REASON = 200;

  private final CallQueues queues;

  Stop(OperationServices node, CallQueues queues) {
    super(node, "stop", "Stops every servo, and refuses motion until clear_stop", "reason");
    this.queues = queues;
  }

  @Override
  public Lane lane() {
    return Lane.URGENT;
  }

  @Override
  @Nullable Object run(
      Map<String, Object> arguments,
      Progress progress,
      Safety.State asked,
      @Nullable Bundle caller) {
    String reason = arguments.get("reason") instanceof String text ? text.strip() : "";
    return super.run(
        reason.isEmpty() ? Map.of() : Map.of("reason", reason), progress, asked, caller);
  }

  @Override
  CompletableFuture<@Nullable Object> perform(CallArguments arguments, Progress progress) {
    String typed = arguments.has("reason") ? arguments.text("reason") : "stop was requested";
    String reason = typed.substring(0, Math.min(typed.length(), LONGEST_REASON));
    Safety safety = node.safetyOrOweStop(reason);
    if (safety != null) {
      return StopAnswers.stop(safety, reason, () -> node.robotIfPresent().isPresent());
    }
    // The latch cannot count this stop yet, so the calls that wait are told of it directly.
    queues.markOvertaken();
    var unused = node.robotIfPresent().map(robot -> robot.stopWheels(reason));
    throw new TendonException(
        ErrorCode.BUSY,
        StopAnswers.withAdvice(
            "dev.tendon.safety is away; the stop latches as soon as it is back"));
  }
}
