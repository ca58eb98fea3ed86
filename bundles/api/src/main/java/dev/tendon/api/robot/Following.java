package dev.tendon.api.robot;

import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** A {@link Course} that is under way. */
@ProviderType
public interface Following {
  /**
   * Done after {@link #finish}. If anything else ends it, all its joints are stopped but those that
   * a newer goal took, and once they stand this fails with a {@link TendonException}.
   */
  CompletableFuture<Void> done();

  /** How far the course has come. Its time stands still while the node or a bus is held up. */
  double elapsedSeconds();

  /**
   * Lets go of the joints once their last goals are sent. Until then the course holds them, so that
   * its owner can wait for them to arrive.
   */
  void finish();

  /** Stops its joints, unless it has ended. */
  void cancel();
}
