package dev.tendon.deployer.internal;

import java.util.Collection;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.framework.Bundle;
import org.osgi.framework.hooks.bundle.CollisionHook;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;

/**
 * Holds displaced bundles. They stay installed, ready to come back, but these hooks let nothing
 * start them or import from them, and let a replacement have the same name and version.
 */
final class DisplacedBundles implements CollisionHook, ResolverHookFactory, ResolverHook {
  private final Bundle deployer;
  private final Set<Bundle> bundles = ConcurrentHashMap.newKeySet();

  DisplacedBundles(Bundle deployer) {
    this.deployer = deployer;
  }

  void put(Bundle bundle) {
    bundles.add(bundle);
  }

  void take(Bundle bundle) {
    bundles.remove(bundle);
  }

  boolean holds(Bundle bundle) {
    return bundles.contains(bundle);
  }

  @Override
  public void filterCollisions(int operation, Bundle target, Collection<Bundle> candidates) {
    if (operation == INSTALLING && target.equals(deployer)) {
      candidates.clear();
    } else if (operation == UPDATING) {
      candidates.removeIf(this::holds);
    }
  }

  @Override
  public ResolverHook begin(Collection<BundleRevision> triggers) {
    return this;
  }

  @Override
  public void filterResolvable(Collection<BundleRevision> candidates) {
    // Removing one here makes Felix hide every resolved bundle, so filterMatches does the work.
  }

  @Override
  public void filterSingletonCollisions(
      BundleCapability singleton, Collection<BundleCapability> candidates) {
    Bundle bundle = singleton.getRevision().getBundle();
    candidates.removeIf(other -> areRivals(bundle, other.getRevision().getBundle()));
  }

  @Override
  public void filterMatches(
      BundleRequirement requirement, Collection<BundleCapability> candidates) {
    Bundle importer = requirement.getRevision().getBundle();
    candidates.removeIf(
        capability -> {
          Bundle exporter = capability.getRevision().getBundle();
          return holds(importer) || holds(exporter) || areRivals(importer, exporter);
        });
  }

  private static boolean areRivals(Bundle one, Bundle other) {
    return !one.equals(other)
        && Objects.equals(one.getSymbolicName(), other.getSymbolicName())
        && (Installer.isDeployed(one) || Installer.isDeployed(other));
  }

  @Override
  public void end() {}
}
