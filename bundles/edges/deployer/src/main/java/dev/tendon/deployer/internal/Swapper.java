package dev.tendon.deployer.internal;

import java.util.List;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts one bundle in the place of those with its name, or leaves everything as it was. */
final class Swapper {
  private static final Logger LOG = LoggerFactory.getLogger(Swapper.class);

  private final BundleContext context;
  private final Lifecycle lifecycle;
  private final Preflight preflight;
  private final Components components;
  private final DisplacedBundles displacedBundles;

  Swapper(
      BundleContext context,
      Lifecycle lifecycle,
      Preflight preflight,
      Components components,
      DisplacedBundles displacedBundles) {
    this.context = context;
    this.lifecycle = lifecycle;
    this.preflight = preflight;
    this.components = components;
    this.displacedBundles = displacedBundles;
  }

  /** The bundles of the same name that did not come from {@code deploy/}. */
  List<Bundle> shippedAs(Bundle bundle) {
    return Stream.of(context.getBundles())
        .filter(other -> bundle.getSymbolicName().equals(other.getSymbolicName()))
        .filter(other -> !Installer.isDeployed(other))
        .toList();
  }

  /**
   * Starts {@code bundle} instead of {@code running}, which are displaced. If it fails, it is
   * discarded and they run again.
   *
   * @return false if the framework is still starting, so that {@link #prove} has to follow
   */
  boolean swap(Bundle bundle, List<Bundle> running) throws JarRejection {
    List<Bundle> affected =
        lifecycle.wiring().getDependencyClosure(running).stream()
            .filter(other -> other.adapt(BundleStartLevel.class).isPersistentlyStarted())
            .filter(other -> running.contains(other) || other.getState() == Bundle.ACTIVE)
            .toList();
    try {
      preflight.requireSound(bundle);
      for (Bundle old : running) {
        if (lifecycle.isDue(old)) {
          preflight.requireServices(bundle, old);
        }
        // The level decides the order of a shutdown, in which wheels stop before the port closes.
        bundle
            .adapt(BundleStartLevel.class)
            .setStartLevel(old.adapt(BundleStartLevel.class).getStartLevel());
      }
      displace(running);
      lifecycle.start(bundle);
      if (bundle.getState() != Bundle.ACTIVE) {
        return false;
      }
      components.requireNoFailure(bundle);
      requireRunning(affected);
      return true;
    } catch (JarRejection | RuntimeException e) {
      withdraw(bundle, running, affected);
      throw e instanceof JarRejection rejection
          ? rejection
          : JarRejection.broken("the swap failed", e);
    }
  }

  /** Checks a bundle that was swapped in before its turn to start had come. */
  void prove(Bundle bundle) throws JarRejection {
    // If the framework failed to start it, starting it again yields the cause.
    lifecycle.start(bundle);
    components.requireNoFailure(bundle);
    for (Bundle shipped : shippedAs(bundle)) {
      preflight.requireServices(bundle, shipped);
    }
  }

  /** Discards a deployed bundle, and brings back what it displaced. */
  void retire(Bundle bundle) {
    List<Bundle> shipped = shippedAs(bundle);
    withdraw(bundle, shipped, shipped);
  }

  void discard(Bundle bundle) {
    lifecycle.discard(bundle);
    displacedBundles.take(bundle);
  }

  private void displace(List<Bundle> running) throws JarRejection {
    for (Bundle old : running) {
      try {
        lifecycle.stop(old);
      } catch (JarRejection e) {
        // A bundle whose activator throws on stopping has stopped all the same.
        if (old.getState() > Bundle.RESOLVED) {
          throw e;
        }
        LOG.warn("{}", e.getMessage());
      }
      displacedBundles.put(old);
      lifecycle.refresh(old);
    }
  }

  private void requireRunning(List<Bundle> affected) throws JarRejection {
    for (Bundle user : affected) {
      if (!displacedBundles.holds(user)) {
        try {
          prove(user);
        } catch (JarRejection e) {
          throw JarRejection.broken(
              user.getSymbolicName() + " cannot run on it: " + e.getMessage());
        }
      }
    }
  }

  private void withdraw(Bundle bundle, List<Bundle> restored, List<Bundle> restarted) {
    restored.forEach(displacedBundles::take);
    discard(bundle);
    for (Bundle old : restarted) {
      try {
        if (old.getState() != Bundle.ACTIVE) {
          lifecycle.start(old);
        }
      } catch (JarRejection e) {
        LOG.error("{} did not come back: {}", old.getSymbolicName(), e.getMessage());
      }
    }
  }
}
