package dev.tendon.deployer.internal;

import dev.tendon.api.Event;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import org.osgi.framework.Bundle;

/**
 * Keeps the running bundles in step with the JARs of the folder. One thread at a time changes it;
 * any may read {@link #fileOf} and {@link #refusals}.
 */
final class Deployments {
  /**
   * Enough for any chain of JARs that wait for each other, and an end to those that never start.
   */
  private static final int MOST_ROUNDS = 10;

  private final Installer installer;
  private final Swapper swapper;
  private final Lifecycle lifecycle;
  private final Consumer<Event> report;
  private final Map<String, Deployment> byName = new ConcurrentHashMap<>();
  private final Map<Path, String> refusals = new ConcurrentSkipListMap<>();
  private final Set<Path> present = new HashSet<>();
  private final Set<Path> pending = new TreeSet<>();
  private final Set<Deployment> unproven = new LinkedHashSet<>();

  private record Deployment(Path file, Bundle bundle) {
    String name() {
      return bundle.getSymbolicName();
    }
  }

  Deployments(Installer installer, Swapper swapper, Lifecycle lifecycle, Consumer<Event> report) {
    this.installer = installer;
    this.swapper = swapper;
    this.lifecycle = lifecycle;
    this.report = report;
  }

  Optional<Path> fileOf(Bundle bundle) {
    return byName.values().stream()
        .filter(d -> d.bundle.equals(bundle))
        .map(Deployment::file)
        .findAny();
  }

  /** Why each file that is not running is not. */
  Map<Path, String> refusals() {
    return Collections.unmodifiableMap(refusals);
  }

  /** Takes note of files that were added, rewritten or removed, and tries again those that wait. */
  void update(Set<Path> changed) {
    for (Path file : changed) {
      refusals.remove(file);
      if (Files.isRegularFile(file)) {
        present.add(file);
        pending.add(file);
      } else {
        present.remove(file);
        pending.remove(file);
      }
    }
    Map<Path, JarRejection> failures = new TreeMap<>();
    boolean progress = true;
    for (int round = 0; progress && round < MOST_ROUNDS; round++) {
      // A JAR that takes over from a removed one does so directly, without the shipped one between.
      progress = deployPending(failures);
      progress |= retireOrphans();
    }
    failures.forEach(this::refuse);
  }

  /** Checks the bundles that were swapped in while the framework was starting. */
  void frameworkStarted() {
    for (Deployment deployment : List.copyOf(unproven)) {
      if (lifecycle.isDue(deployment.bundle)) {
        unproven.remove(deployment);
        try {
          swapper.prove(deployment.bundle);
          announce(deployment);
        } catch (JarRejection e) {
          forget(deployment);
          swapper.retire(deployment.bundle);
          refuse(deployment.file, e);
          if (e.isWaiting()) {
            pending.add(deployment.file);
          }
        }
      }
    }
    update(Set.of());
  }

  /** Retires bundles that have lost their file or their imports, or were uninstalled by hand. */
  boolean retireOrphans() {
    List<Deployment> orphans =
        byName.values().stream()
            .filter(d -> !present.contains(d.file) || !isResolvable(d.bundle))
            .toList();
    for (Deployment orphan : orphans) {
      if (present.contains(orphan.file) && orphan.bundle.getState() != Bundle.UNINSTALLED) {
        pending.add(orphan.file);
      }
      retire(orphan);
    }
    return !orphans.isEmpty();
  }

  private boolean isResolvable(Bundle bundle) {
    return bundle.getState() != Bundle.UNINSTALLED
        && (bundle.getState() != Bundle.INSTALLED
            || lifecycle.wiring().resolveBundles(List.of(bundle)));
  }

  private boolean deployPending(Map<Path, JarRejection> failures) {
    boolean progress = false;
    for (Deployment candidate : installPending(failures)) {
      try {
        deploy(candidate);
        pending.remove(candidate.file);
        failures.remove(candidate.file);
        progress = true;
      } catch (JarRejection e) {
        fail(candidate.file, e, failures);
      }
    }
    return progress;
  }

  /**
   * Installs all before any starts, since they may import from each other. Exporters come first.
   */
  private List<Deployment> installPending(Map<Path, JarRejection> failures) {
    List<Deployment> installed = new ArrayList<>();
    for (Path file : List.copyOf(pending)) {
      try {
        installed.add(new Deployment(file, installer.install(file)));
      } catch (JarRejection e) {
        fail(file, e, failures);
      }
    }
    Map<Deployment, Integer> importers = new HashMap<>();
    installed.forEach(d -> isResolvable(d.bundle));
    installed.forEach(
        d -> importers.put(d, lifecycle.wiring().getDependencyClosure(List.of(d.bundle)).size()));
    installed.sort(Comparator.comparingInt(d -> -importers.getOrDefault(d, 0)));
    return installed;
  }

  private void fail(Path file, JarRejection rejection, Map<Path, JarRejection> failures) {
    failures.put(file, rejection);
    if (!rejection.isWaiting()) {
      pending.remove(file);
    }
  }

  private void deploy(Deployment candidate) throws JarRejection {
    Deployment old = byName.get(candidate.name());
    if (old != null && !old.file.equals(candidate.file) && present.contains(old.file)) {
      swapper.discard(candidate.bundle);
      throw JarRejection.waiting(
          old.file.getFileName() + " is " + old.name() + " already; remove one of the two");
    }
    boolean proven =
        swapper.swap(
            candidate.bundle,
            old == null ? swapper.shippedAs(candidate.bundle) : List.of(old.bundle));
    if (old != null) {
      forget(old);
      swapper.discard(old.bundle);
    }
    // The file may have held a bundle of another name until now.
    byName.values().stream()
        .filter(d -> d.file.equals(candidate.file))
        .toList()
        .forEach(this::retire);
    byName.put(candidate.name(), candidate);
    refusals.remove(candidate.file);
    if (proven) {
      announce(candidate);
    } else {
      unproven.add(candidate);
    }
  }

  private void retire(Deployment deployment) {
    forget(deployment);
    swapper.retire(deployment.bundle);
    boolean shipped = !swapper.shippedAs(deployment.bundle).isEmpty();
    tell(
        "bundle_removed",
        "%s of %s is removed%s"
            .formatted(
                deployment.name(),
                deployment.file.getFileName(),
                shipped ? "; the shipped bundle is back" : ""));
  }

  private void forget(Deployment deployment) {
    byName.remove(deployment.name());
    unproven.remove(deployment);
  }

  private void announce(Deployment deployment) {
    tell(
        "bundle_deployed",
        "%s %s runs from %s"
            .formatted(
                deployment.name(), deployment.bundle.getVersion(), deployment.file.getFileName()));
  }

  private void refuse(Path file, JarRejection rejection) {
    if (!rejection.getMessage().equals(refusals.put(file, rejection.getMessage()))) {
      tell("bundle_rejected", file.getFileName() + " does not start: " + rejection.getMessage());
    }
  }

  private void tell(String type, String message) {
    report.accept(new Event(type, null, message));
  }
}
