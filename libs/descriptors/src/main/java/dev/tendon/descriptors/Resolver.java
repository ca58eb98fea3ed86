package dev.tendon.descriptors;

import dev.tendon.api.TendonException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Turns a set of descriptors into a catalog, and remembers the models that it has made. */
final class Resolver {
  private final Map<List<Descriptor>, ModelVersions> made = new HashMap<>();
  private final Map<List<IndirectTable.Block>, IndirectTable> indirectTables = new HashMap<>();

  /**
   * Throws a {@link DescriptorRejection} for the first descriptor that has to go.
   *
   * @param candidates of two that clash, the earlier stays
   * @param rejected those that have gone already, for their children's messages
   * @param edits new versions of files in use, which must not break what descends from them
   * @param proven those that have been in use as they are
   */
  DescribedCatalog resolve(
      List<Descriptor> candidates,
      Collection<Descriptor> rejected,
      Set<Descriptor> edits,
      Set<Descriptor> proven) {
    Lineages lineages = new Lineages(candidates, rejected);
    List<List<Descriptor>> holders =
        candidates.stream()
            .filter(candidate -> lineages.nameHolder(candidate).equals(candidate))
            .map(lineages::of)
            .toList();
    List<ModelVersions> models = new ArrayList<>();
    // Parents first, so that a fault is blamed on the file that has it.
    for (List<Descriptor> lineage :
        holders.stream().sorted(Comparator.comparingInt(List::size)).toList()) {
      if (!leaf(lineage).isAbstract()) {
        models.add(make(lineage, edits, proven));
      }
    }
    checkNames(candidates, lineages);
    checkNumbers(holders);
    made.keySet().retainAll(new HashSet<>(holders));
    indirectTables.clear();
    return new DescribedCatalog(models);
  }

  private ModelVersions make(
      List<Descriptor> lineage, Set<Descriptor> edits, Set<Descriptor> proven) {
    Descriptor leaf = leaf(lineage);
    try {
      return made.computeIfAbsent(lineage, unused -> ModelMaker.make(lineage, indirectTables));
    } catch (TendonException e) {
      for (Descriptor ancestor : lineage) {
        if (proven.contains(leaf) && edits.contains(ancestor)) {
          throw new DescriptorRejection(
              ancestor, "name", "the change would break " + leaf.name() + ": " + e.getMessage());
        }
      }
      throw new DescriptorRejection(leaf, e, false);
    }
  }

  private static void checkNames(List<Descriptor> candidates, Lineages lineages) {
    for (Descriptor candidate : candidates) {
      Descriptor holder = lineages.nameHolder(candidate);
      if (!holder.equals(candidate)) {
        throw clash(
            candidate, holder, "name", "name '" + candidate.name() + "'", "choose another name");
      }
    }
  }

  private static void checkNumbers(List<List<Descriptor>> lineages) {
    Map<Integer, List<List<Descriptor>>> byNumber = new HashMap<>();
    for (List<Descriptor> lineage : lineages) {
      Descriptor candidate = leaf(lineage);
      if (candidate.isAbstract()) {
        continue;
      }
      List<List<Descriptor>> earlier =
          byNumber.computeIfAbsent(candidate.modelNumber(), number -> new ArrayList<>());
      for (List<Descriptor> other : earlier) {
        if (candidate.firmware().overlaps(leaf(other).firmware())
            && !refines(lineage, other)
            && !refines(other, lineage)) {
          throw clash(
              candidate,
              leaf(other),
              "model_number",
              "model_number " + candidate.modelNumber(),
              "give another number, or extend that model for a narrower firmware range");
        }
      }
      earlier.add(lineage);
    }
  }

  private static boolean refines(List<Descriptor> child, List<Descriptor> parent) {
    return child.contains(leaf(parent)) && leaf(child).firmware().narrows(leaf(parent).firmware());
  }

  // A clash with a shipped model is final, or the loser would take its servos while it is swapped.
  private static DescriptorRejection clash(
      Descriptor loser, Descriptor holder, String key, String what, String cure) {
    String cause =
        what + " clashes with " + holder.name() + " in " + holder.file().label() + "; " + cure;
    return new DescriptorRejection(
        loser, loser.at(key).error(cause), holder.file().shipped() && !loser.file().shipped());
  }

  private static Descriptor leaf(List<Descriptor> lineage) {
    return lineage.get(lineage.size() - 1);
  }
}
