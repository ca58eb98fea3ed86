package dev.tendon.descriptors;

import dev.tendon.api.TendonException;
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
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a catalog in step with a changing set of descriptor files. A broken file harms nothing in
 * use: a newcomer loses a clash, and a broken edit leaves the last good version in force. For one
 * thread at a time.
 */
public final class ModelLibrary {
  private final Resolver resolver = new Resolver();
  private Map<String, Tracked> files = Map.of();
  private DescribedCatalog catalog = new DescribedCatalog(List.of());

  /** What is known of one version of a file. */
  private static final class Tracked {
    final DescriptorFile file;
    @Nullable Descriptor parsed;
    @Nullable String lastingFault;
    @Nullable Descriptor inUse;
    @Nullable String reported;

    Tracked(DescriptorFile file, @Nullable Descriptor inUse) {
      this.file = file;
      this.inUse = inUse;
      try {
        parsed = DescriptorSyntax.read(file);
      } catch (TendonException e) {
        lastingFault = e.getMessage();
      }
    }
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
    Map<String, Descriptor> chosen = new LinkedHashMap<>();
    Map<String, String> found = new HashMap<>();
    files.forEach(
        (label, tracked) -> {
          Descriptor candidate = tracked.lastingFault == null ? tracked.parsed : tracked.inUse;
          if (candidate != null) {
            chosen.put(label, candidate);
          }
          if (tracked.lastingFault != null) {
            found.put(label, tracked.lastingFault);
          }
        });
    DescribedCatalog next = resolve(chosen, found);
    if (!next.sameAs(catalog)) {
      catalog = next;
    }
    files.forEach(
        (label, tracked) -> {
          String fault = found.get(label);
          tracked.inUse = chosen.get(label);
          if (fault != null && !sameFault(fault, tracked.reported)) {
            faults.accept(
                tracked.inUse == null ? fault : fault + " (the last good version stays in use)");
          }
          tracked.reported = fault;
        });
  }

  /** The cure, after the semicolon, may change with the other files while the fault does not. */
  private static boolean sameFault(String fault, @Nullable String reported) {
    return reported != null && reported.split(";", 2)[0].equals(fault.split(";", 2)[0]);
  }

  private void track(Collection<DescriptorFile> present) {
    Map<String, DescriptorFile> byLabel = new HashMap<>();
    present.forEach(file -> byLabel.put(file.label(), file));
    Map<String, Tracked> next = new TreeMap<>();
    byLabel.forEach(
        (label, file) -> {
          Tracked known = files.get(label);
          boolean same =
              known != null
                  && known.file.text().equals(file.text())
                  && Objects.equals(known.file.fault(), file.fault());
          next.put(
              label,
              known != null && same
                  ? known
                  : new Tracked(file, known == null ? null : known.inUse));
        });
    files = next;
  }

  /** Drops candidates, or takes them back to their last good version, until the rest agree. */
  private DescribedCatalog resolve(Map<String, Descriptor> chosen, Map<String, String> found) {
    Set<Descriptor> inUse = new HashSet<>();
    Set<Descriptor> edits = new HashSet<>();
    List<Descriptor> rejected = new ArrayList<>();
    for (Tracked tracked : files.values()) {
      if (tracked.inUse != null) {
        inUse.add(tracked.inUse);
        if (tracked.parsed != null && !tracked.parsed.equals(tracked.inUse)) {
          edits.add(tracked.parsed);
        }
      }
    }
    Comparator<Descriptor> byRight =
        Comparator.comparingInt(
            each ->
                inUse.contains(each)
                    ? 0
                    : edits.contains(each) ? 1 : each.file().shipped() ? 2 : 3);
    while (true) {
      try {
        return resolver.resolve(
            chosen.values().stream().sorted(byRight).toList(), rejected, edits, inUse);
      } catch (Rejection rejection) {
        Descriptor loser = rejection.descriptor();
        String label = loser.file().label();
        Tracked tracked = Objects.requireNonNull(files.get(label));
        found.putIfAbsent(label, rejection.getMessage());
        if (rejection.lasting()) {
          tracked.lastingFault = rejection.getMessage();
        }
        if (tracked.inUse != null && edits.contains(loser)) {
          chosen.put(label, tracked.inUse);
        } else {
          chosen.remove(label);
          rejected.add(loser);
        }
      }
    }
  }
}
