package dev.tendon.api.control;

import dev.tendon.api.TendonException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/** The service that starts and stops each {@link Controller}. */
@ProviderType
public interface Controllers {
  /** The registered controllers, by name. */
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
   * How a controller is doing. Later releases may add components.
   *
   * @param joints those that it owns; none unless it is running
   * @param reason why its last run ended; null while it runs, and before its first
   */
  record Status(String name, boolean running, List<String> joints, @Nullable String reason) {}
}
