package dev.tendon.descriptors;

import dev.tendon.text.Names;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Follows {@code extends} and {@code layout} among a set of descriptors. */
final class Lineages {
  private static final int MAX_ANCESTORS = 32;

  private final Map<String, Descriptor> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Map<String, Descriptor> rejected = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Map<Descriptor, Lineage> known = new HashMap<>();

  /** A layout stands apart, since a descendant may name another and keep the rest. */
  private record Lineage(List<Descriptor> layout, List<Descriptor> own) {
    List<Descriptor> all() {
      Set<Descriptor> all = new LinkedHashSet<>(layout);
      all.addAll(own);
      return List.copyOf(all);
    }
  }

  /** Of several candidates with one name, the first holds it. */
  Lineages(List<Descriptor> candidates, Collection<Descriptor> rejected) {
    candidates.forEach(candidate -> byName.putIfAbsent(candidate.name(), candidate));
    rejected.forEach(descriptor -> this.rejected.put(descriptor.name(), descriptor));
  }

  Descriptor nameHolder(Descriptor candidate) {
    return byName.getOrDefault(candidate.name(), candidate);
  }

  /** The descriptor's ancestors, eldest first, and then itself. */
  List<Descriptor> of(Descriptor descriptor) {
    return follow(descriptor, new ArrayList<>()).all();
  }

  private Lineage follow(Descriptor descriptor, List<Descriptor> path) {
    Lineage lineage = known.get(descriptor);
    if (lineage != null) {
      return lineage;
    }
    path.add(descriptor);
    Lineage parent = parent(descriptor, "extends", path);
    List<Descriptor> layout = parent(descriptor, "layout", path).all();
    path.remove(descriptor);
    List<Descriptor> own = new ArrayList<>(parent.own());
    own.add(descriptor);
    lineage = new Lineage(layout.isEmpty() ? parent.layout() : layout, own);
    if (lineage.layout().size() + parent.own().size() > MAX_ANCESTORS) {
      throw tooDeep(descriptor);
    }
    known.put(descriptor, lineage);
    return lineage;
  }

  private Lineage parent(Descriptor child, String key, List<Descriptor> path) {
    String name = child.keys().value(key, "");
    if (name.isEmpty()) {
      return new Lineage(List.of(), List.of());
    }
    Descriptor parent = byName.get(name);
    if (parent == null) {
      throw new DescriptorRejection(child, key, missing(child, key, name));
    }
    if (path.contains(parent)) {
      String cycle =
          path.subList(path.indexOf(parent), path.size()).stream()
              .map(Descriptor::name)
              .collect(Collectors.joining(" -> "));
      throw new DescriptorRejection(
          child,
          key,
          key + " makes a cycle: " + cycle + " -> " + parent.name() + "; name another parent");
    }
    if (key.equals("layout") && !parent.isAbstract()) {
      throw new DescriptorRejection(
          child, key, "'" + name + "' is a model, not a layout; write 'extends: " + name + "'");
    }
    if (path.size() > MAX_ANCESTORS) {
      throw tooDeep(path.get(0));
    }
    return follow(parent, path);
  }

  private String missing(Descriptor child, String key, String name) {
    Descriptor broken = rejected.get(name);
    if (broken != null) {
      return key + " names '" + name + "', which was rejected; mend " + broken.file().label();
    }
    List<String> names =
        byName.values().stream()
            .filter(other -> !other.equals(child) && other.isAbstract() == key.equals("layout"))
            .map(Descriptor::name)
            .toList();
    return key
        + " names '"
        + name
        + "', which is not loaded; add its descriptor or start its bundle"
        + (names.isEmpty() ? "" : " (" + Names.suggest(name, names) + ")");
  }

  private static DescriptorRejection tooDeep(Descriptor descriptor) {
    return new DescriptorRejection(
        descriptor, "extends", "over the limit of " + MAX_ANCESTORS + " ancestors");
  }
}
