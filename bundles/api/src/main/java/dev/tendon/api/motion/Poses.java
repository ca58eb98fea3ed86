package dev.tendon.api.motion;

import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;

/** The service that knows the declared and the taught poses. */
@ProviderType
public interface Poses {
  /**
   * Each joint's position in a pose, in degrees or millimetres.
   *
   * @throws dev.tendon.api.TendonException if there is no such pose
   */
  Map<String, Double> named(String name);
}
