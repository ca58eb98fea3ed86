package dev.tendon.descriptors;

import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The models of a set of descriptors that agree with each other. */
final class DescribedCatalog implements Catalog {
  private final List<Model> models;
  private final List<ModelVersions> narrowestFirst;

  DescribedCatalog(Collection<ModelVersions> described) {
    models =
        described.stream()
            .map(ModelVersions::newest)
            .sorted(Comparator.comparing(Model::name))
            .toList();
    narrowestFirst =
        described.stream()
            .sorted(
                Comparator.comparingInt(
                    versions -> versions.firmware().max() - versions.firmware().min()))
            .toList();
  }

  @Override
  public List<Model> models() {
    return models;
  }

  @Override
  public Optional<Model> find(int modelNumber, int firmware) {
    for (ModelVersions versions : narrowestFirst) {
      if (versions.newest().modelNumber() == modelNumber
          && versions.firmware().contains(firmware)) {
        return Optional.of(versions.at(firmware));
      }
    }
    return Optional.empty();
  }

  /** Whether both were made from the very same descriptors. */
  boolean sameAs(DescribedCatalog other) {
    Set<ModelVersions> mine = Collections.newSetFromMap(new IdentityHashMap<>());
    mine.addAll(narrowestFirst);
    return mine.size() == other.narrowestFirst.size() && mine.containsAll(other.narrowestFirst);
  }
}
