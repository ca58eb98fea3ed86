package dev.tendon.api;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/** The service that runs an {@link Operation} by name. */
@ProviderType
public interface Operations {
  /** Each operation's summary, by name. */
  Map<String, String> summaries();

  /**
   * Never blocks or throws. The result is plain data or null; a failure is a {@link
   * TendonException}.
   */
  CompletableFuture<@Nullable Object> call(
      String name, Map<String, Object> arguments, Progress progress);
}
