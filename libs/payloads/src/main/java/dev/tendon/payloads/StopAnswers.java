package dev.tendon.payloads;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Safety;
import dev.tendon.async.Futures;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The answers to {@code stop} and {@code clear_stop}, which are the same by every route. */
public final class StopAnswers {
  private static final String WARNING = "warning";

  private StopAnswers() {}

  /**
   * Latches at once. The answer is {@code ok} only if everything stands.
   *
   * @param devicesPresent whether the device services run. Without them no servo hears the stop
   */
  public static CompletableFuture<@Nullable Object> stop(
      Safety safety, String reason, BooleanSupplier devicesPresent) {
    boolean presentBefore = devicesPresent.getAsBoolean();
    CompletableFuture<Void> confirmed = safety.stop(reason);
    if (!presentBefore || !devicesPresent.getAsBoolean()) {
      confirmed =
          confirmed.thenRun(
              () -> {
                throw new TendonException(ErrorCode.BUSY, "dev.tendon.devices is away");
              });
    }
    CompletableFuture<Optional<String>> saved = safety.saveWarning();
    return confirmed
        .handle((nothing, thrown) -> Optional.ofNullable(thrown).map(Futures::failure))
        .thenCombine(
            saved,
            (failure, warning) -> {
              if (failure.isPresent()) {
                throw latchedButUnconfirmed(failure.get(), warning);
              }
              return data(warning);
            });
  }

  /** The answer to a {@code clear_stop} that has taken effect. */
  public static CompletableFuture<@Nullable Object> cleared(Safety safety) {
    return safety.saveWarning().thenApply(StopAnswers::data);
  }

  /** A stop's failure in words that say, once, to cut the power. */
  public static String withAdvice(String failure) {
    boolean saysSo = failure.toLowerCase(Locale.ROOT).contains("cut the power");
    return saysSo ? failure : failure + "; cut the power if anything moves";
  }

  private static @Nullable Object data(Optional<String> warning) {
    return warning.map(text -> Map.of(WARNING, text)).orElse(null);
  }

  private static TendonException latchedButUnconfirmed(
      TendonException failure, Optional<String> warning) {
    Map<Object, Object> data = new LinkedHashMap<>();
    if (failure.data().orElse(null) instanceof Map<?, ?> given) {
      data.putAll(given);
    }
    warning.ifPresent(text -> data.put(WARNING, text));
    // The warning goes in the message too, since that is all that people see of an error.
    String message =
        withAdvice("the stop is latched, but not confirmed: " + failure.getMessage())
            + warning.map(text -> ". Also, " + text).orElse("");
    return new TendonException(failure.code(), message, data.isEmpty() ? null : data);
  }
}
