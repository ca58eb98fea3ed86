package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The services that operations work on. Any of them may be away during a swap. */
final class OperationServices {
  private final AtomicReference<@Nullable Robot> robot = new AtomicReference<>();
  private final AtomicReference<@Nullable Catalog> catalog = new AtomicReference<>();
  private volatile @Nullable Safety safety;
  private @Nullable String owedStop;

  Robot robot() {
    return present(robot.get(), "dev.tendon.devices");
  }

  Optional<Robot> robotIfPresent() {
    return Optional.ofNullable(robot.get());
  }

  Catalog catalog() {
    return present(catalog.get(), "the model loader");
  }

  Safety safety() {
    return present(safety, "dev.tendon.safety");
  }

  boolean stopped() {
    Safety latch = safety;
    return latch != null && latch.state().stopped();
  }

  /** Stops now if the latch is there, else as soon as it is back. */
  Optional<CompletableFuture<Void>> stop(String reason) {
    Safety latch;
    synchronized (this) {
      latch = safety;
      if (latch == null) {
        owedStop = reason;
        return Optional.empty();
      }
    }
    return Optional.of(latch.stop(reason));
  }

  void bind(Robot service) {
    robot.set(service);
  }

  void bind(Catalog service) {
    catalog.set(service);
  }

  synchronized void bind(Safety service) {
    if (owedStop != null) {
      var unused = service.stop(owedStop);
      owedStop = null;
    }
    safety = service;
  }

  // A replacement is bound before the old service is unbound.
  void unbind(Robot service) {
    robot.compareAndSet(service, null);
  }

  void unbind(Catalog service) {
    catalog.compareAndSet(service, null);
  }

  synchronized void unbind(Safety service) {
    if (service.equals(safety)) {
      safety = null;
    }
  }

  private static <T> T present(@Nullable T service, String provider) {
    if (service == null) {
      throw new TendonException(
          ErrorCode.BUSY,
          provider
              + " is starting or being swapped; try again, and ask request/bundles if it lasts");
    }
    return service;
  }
}
