package dev.tendon.api.control;

import dev.tendon.api.TendonException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The service for reading and commanding joints. The bundle that uses it owns the goals that it
 * sends: when that bundle stops, so do the wheels that it set turning.
 */
@ProviderType
public interface Joints {
  /** Every joint found so far, online or not. */
  List<Joint> all();

  /** Throws a {@link TendonException} if no joint of that name has been found. */
  Joint named(String name);

  /**
   * Checks commands as a whole, then applies them in one cycle. Never throws.
   *
   * @param commands by joint name
   * @return done once they are on the wire; a failure is a {@link TendonException}
   */
  CompletableFuture<Void> command(Map<String, JointCommand> commands);
}
