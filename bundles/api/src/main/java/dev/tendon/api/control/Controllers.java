package dev.tendon.api.control;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/** The service that starts and stops each {@link Controller}. */
@ProviderType
public interface Controllers {
  /** The registered and the declared controllers, by name. */
  List<Status> list();

  /**
   * Hands a controller its joints, which need torque on and a mode that fits each claim. A refusal
   * is a {@link TendonException}, and moves nothing.
   */
  void start(String name);

  /**
   * Takes a controller's joints away and stops them. Never throws.
   *
   * @return done once they stand; a failure is a {@link TendonException}
   */
  CompletableFuture<Void> stop(String name);

  /**
   * Sends a running controller an input. Never throws.
   *
   * @param values numbers under the keys of its {@link Controller#inputs}
   * @param age how long it has been on its way. One from before the controller's start is refused
   * @return done once the controller has taken it; a failure is a {@link TendonException}
   */
  default CompletableFuture<Void> input(String name, Map<String, Object> values, Duration age) {
    return CompletableFuture.failedFuture(
        new TendonException(ErrorCode.UNSUPPORTED, name + " takes no input"));
  }

  /**
   * The {@link Controller#outputs} of each running controller that has any, all from its last
   * update, with that update's {@code time_ms}.
   */
  default Map<String, Map<String, Object>> states() {
    return Map.of();
  }

  /**
   * How a controller is doing. Later releases may add components.
   *
   * @param joints those that it owns; none unless it is running
   * @param reason why its last run ended, or why it cannot be made; null while it runs, and before
   *     its first run
   */
  record Status(String name, boolean running, List<String> joints, @Nullable String reason) {}
}
