package dev.tendon.deployer.internal;

import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import dev.tendon.text.Text;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.startlevel.FrameworkStartLevel;
import org.osgi.framework.wiring.FrameworkWiring;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts, stops and discards bundles, and never waits for ever on their code. */
final class Lifecycle {
  private static final Logger LOG = LoggerFactory.getLogger(Lifecycle.class);

  private final FrameworkWiring wiring;
  private final FrameworkStartLevel levels;
  private final Duration patience;

  /** Bundles whose code has not returned, with the call that waits for it and holds their lock. */
  private final Map<Bundle, CompletableFuture<?>> stuck = new ConcurrentHashMap<>();

  private interface Step {
    void run() throws BundleException;
  }

  Lifecycle(BundleContext context, Duration patience) {
    Bundle framework = context.getBundle(Constants.SYSTEM_BUNDLE_LOCATION);
    this.wiring = framework.adapt(FrameworkWiring.class);
    this.levels = framework.adapt(FrameworkStartLevel.class);
    this.patience = patience;
  }

  FrameworkWiring wiring() {
    return wiring;
  }

  /** False while a starting framework has yet to reach the bundle's start level. */
  boolean isDue(Bundle bundle) {
    return bundle.adapt(BundleStartLevel.class).getStartLevel() <= levels.getStartLevel();
  }

  /** A starting framework only notes the wish, and starts the bundle in its turn. */
  void start(Bundle bundle) throws JarRejection {
    call(bundle, bundle::start, "its start");
  }

  void stop(Bundle bundle) throws JarRejection {
    call(bundle, bundle::stop, "the stop of " + bundle.getSymbolicName());
  }

  /** Stops and uninstalls a bundle, and frees its class loader. */
  void discard(Bundle bundle) {
    try {
      if (!stuck.containsKey(bundle) && bundle.getState() != Bundle.UNINSTALLED) {
        call(bundle, bundle::uninstall, "the removal of " + bundle.getSymbolicName());
      }
    } catch (JarRejection e) {
      LOG.warn("{}", e.getMessage());
    }
    CompletableFuture<?> unfinished = stuck.get(bundle);
    if (unfinished == null) {
      refresh(bundle);
    } else {
      var unused =
          unfinished.whenComplete(
              (result, failure) -> {
                // This is the thread that was interrupted, and it has to wait once more.
                var unusedFlag = Thread.interrupted();
                stuck.remove(bundle);
                discard(bundle);
              });
    }
  }

  /** Drops the bundle's class loader, and restarts the bundles that import from it. */
  void refresh(Bundle bundle) {
    // Refreshing a stuck bundle would hold the framework's global lock for as long as it hangs.
    if (isStuck(bundle)) {
      return;
    }
    CompletableFuture<FrameworkEvent> done = new CompletableFuture<>();
    wiring.refreshBundles(List.of(bundle), done::complete);
    try {
      Futures.await(done, patience);
    } catch (TendonException e) {
      LOG.warn("The refresh of {} did not end: {}", bundle.getSymbolicName(), e.getMessage());
    }
  }

  private boolean isStuck(Bundle bundle) {
    stuck.values().removeIf(CompletableFuture::isDone);
    return stuck.containsKey(bundle);
  }

  private void call(Bundle bundle, Step step, String what) throws JarRejection {
    CompletableFuture<Bundle> done = new CompletableFuture<>();
    Thread thread =
        new Thread(
            () -> {
              try {
                step.run();
                done.complete(bundle);
              } catch (BundleException | RuntimeException | Error e) {
                done.completeExceptionally(e);
              }
            },
            "tendon-deploy-" + bundle.getSymbolicName());
    thread.setDaemon(true);
    thread.start();
    try {
      done.get(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException e) {
      throw JarRejection.broken(what + " failed", e);
    } catch (TimeoutException e) {
      stuck.put(bundle, done);
      thread.interrupt();
      throw JarRejection.broken(
          what
              + " took over "
              + Text.number(patience.toMillis() / 1000.0)
              + " s; an activator must not block");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw JarRejection.broken(what + " was interrupted");
    }
  }
}
