package dev.tendon.descriptors;

import dev.tendon.api.model.Model;
import java.util.NavigableMap;
import java.util.Objects;

/**
 * What one descriptor describes.
 *
 * @param models each by the first firmware version that it is for
 */
record ModelVersions(FirmwareRange firmware, NavigableMap<Integer, Model> models) {
  Model at(int version) {
    return Objects.requireNonNull(models.floorEntry(version)).getValue();
  }

  Model newest() {
    return at(firmware.max());
  }
}
