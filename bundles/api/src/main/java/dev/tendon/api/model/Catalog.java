package dev.tendon.api.model;

import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The models known at one moment. When they change, a new catalog service takes this one's place.
 */
@ProviderType
public interface Catalog {
  /** One entry for each descriptor, at the newest firmware that it covers, by name. */
  List<Model> models();

  /** The model that fits a servo's answer to a ping. */
  Optional<Model> find(int modelNumber, int firmware);
}
