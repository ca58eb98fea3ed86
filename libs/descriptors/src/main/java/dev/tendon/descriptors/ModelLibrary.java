package dev.tendon.descriptors;

import dev.tendon.api.model.Catalog;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a catalog in step with a changing set of descriptor files. A broken file harms nothing in
 * use: a newcomer loses a clash, and a broken edit leaves the last good version in force. For one
 * thread at a time.
 */
public final class ModelLibrary {
  /** A bundle that is back this soon was swapped, and its descriptors count as edited. */
  private static final long SWAP_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final LongSupplier nanoTime;
  private final Resolver resolver = new Resolver();
  private final List<Departed> departed = new ArrayList<>();
  private Map<String, TrackedFile> files = Map.of();
  private DescribedCatalog catalog = new DescribedCatalog(List.of());

  private record Departed(DescriptorFile file, Descriptor lastGood, long time) {}

  public ModelLibrary() {
    this(System::nanoTime);
  }

  ModelLibrary(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  /** The same object for as long as no model changes. */
  public Catalog catalog() {
    return catalog;
  }

  /**
   * Takes in all the files that there now are. Of two with one label, the later counts.
   *
   * @param faults told once of each rejected file, with its line and cause
   */
  public void update(Collection<DescriptorFile> present, Consumer<String> faults) {
    track(present);
    Map<Descriptor, TrackedFile> chosen = new LinkedHashMap<>();
    Map<TrackedFile, String> found = new HashMap<>();
    for (TrackedFile file : files.values()) {
      Optional.ofNullable(file.candidate()).ifPresent(candidate -> chosen.put(candidate, file));
      Optional.ofNullable(file.lastingFault()).ifPresent(fault -> found.put(file, fault));
    }
    DescribedCatalog next = resolve(chosen, found);
    if (!next.sameAs(catalog)) {
      catalog = next;
    }
    Map<TrackedFile, Descriptor> inUse = new HashMap<>();
    chosen.forEach((descriptor, file) -> inUse.put(file, descriptor));
    files.values().forEach(file -> file.settle(inUse.get(file), found.get(file), faults));
  }

  private void track(Collection<DescriptorFile> present) {
    Map<String, DescriptorFile> byLabel = new TreeMap<>();
    present.forEach(file -> byLabel.put(file.label(), file));
    long now = nanoTime.getAsLong();
    departed.removeIf(gone -> now - gone.time() > SWAP_NANOS);
    files.forEach(
        (label, tracked) -> {
          if (!byLabel.containsKey(label) && tracked.file().inBundle() && tracked.inUse() != null) {
            departed.add(new Departed(tracked.file(), tracked.inUse(), now));
          }
        });
    Map<String, TrackedFile> next = new TreeMap<>();
    byLabel.forEach(
        (label, file) -> {
          TrackedFile known = files.get(label);
          if (known == null) {
            next.put(label, new TrackedFile(file, predecessor(file, byLabel.keySet())));
          } else {
            next.put(label, known.holds(file) ? known : new TrackedFile(file, known.inUse()));
          }
        });
    files = next;
  }

  /** What a swapped bundle had under the same file name, or else under one that it now lacks. */
  private @Nullable Descriptor predecessor(DescriptorFile file, Set<String> labels) {
    Optional<Departed> found =
        departed.stream()
            .filter(gone -> gone.file().label().equals(file.label()))
            .findFirst()
            .or(
                () ->
                    departed.stream()
                        .filter(
                            gone ->
                                gone.file().source().equals(file.source())
                                    && !labels.contains(gone.file().label()))
                        .findFirst());
    found.ifPresent(departed::remove);
    return found.map(Departed::lastGood).orElse(null);
  }

  /** Drops candidates, or takes them back to their last good version, until the rest agree. */
  private DescribedCatalog resolve(
      Map<Descriptor, TrackedFile> chosen, Map<TrackedFile, String> found) {
    Set<Descriptor> edits = new HashSet<>();
    Set<Descriptor> proven = new HashSet<>();
    chosen.forEach(
        (candidate, file) -> {
          if (file.inUse() != null && !candidate.equals(file.inUse())) {
            edits.add(candidate);
          } else if (file.proven()) {
            proven.add(candidate);
          }
        });
    List<Descriptor> rejected = new ArrayList<>();
    while (true) {
      List<Descriptor> byRight =
          chosen.entrySet().stream()
              .sorted(Comparator.comparingInt(entry -> rank(entry.getKey(), entry.getValue())))
              .map(Map.Entry::getKey)
              .toList();
      try {
        return resolver.resolve(byRight, rejected, edits, proven);
      } catch (DescriptorRejection rejection) {
        Descriptor loser = rejection.descriptor();
        TrackedFile file = Objects.requireNonNull(chosen.remove(loser));
        found.putIfAbsent(file, rejection.getMessage());
        if (rejection.lasting()) {
          file.rejectForGood(rejection.getMessage());
        }
        if (file.inUse() != null && edits.contains(loser)) {
          chosen.put(file.inUse(), file);
        } else {
          rejected.add(loser);
        }
      }
    }
  }

  /** Who wins a clash: what is in use, then its edits, then what Tendon ships, then the rest. */
  private static int rank(Descriptor candidate, TrackedFile file) {
    if (file.inUse() != null) {
      return candidate.equals(file.inUse()) ? 0 : 1;
    }
    return file.file().shipped() ? 2 : 3;
  }
}
