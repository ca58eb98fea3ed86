package dev.tendon.api.robot;

import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/** Register one as a service to be told of every stop, just after it has latched. */
@ConsumerType
public interface Stoppable {
  /** Must not block. Done once everything that it drives has been stopped. */
  CompletableFuture<Void> stop(String reason);
}
