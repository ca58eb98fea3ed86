package dev.tendon.model.loader.internal;

import dev.tendon.api.model.Catalog;
import dev.tendon.descriptors.DescriptorFile;
import dev.tendon.descriptors.ModelLibrary;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;

/** Registers each new catalog above the last one, and then withdraws that. */
final class CatalogPublisher {
  private static final long PATIENCE_SECONDS = 5;

  private final BundleContext context;
  private final Consumer<String> faults;
  private final ModelLibrary library = new ModelLibrary();
  private final ReentrantLock lock = new ReentrantLock();
  private final AtomicBoolean stale = new AtomicBoolean();
  private volatile @Nullable Supplier<List<DescriptorFile>> files;
  private @Nullable ServiceRegistration<Catalog> registration;
  private @Nullable Catalog published;
  private int ranking;

  CatalogPublisher(BundleContext context, Consumer<String> faults) {
    this.context = context;
    this.faults = faults;
  }

  /** Publishes the first catalog. Until then, {@link #refresh} does nothing. */
  void start(Supplier<List<DescriptorFile>> source) {
    files = source;
    refresh();
  }

  void close() {
    files = null;
    refresh();
  }

  /**
   * Publishes on the caller's thread, so that a bundle's models are gone before it has stopped. The
   * caller may hold a lock of the framework that a consumer of the catalog needs, so it does not
   * wait for ever: whoever has our lock sees the mark and does the work.
   */
  void refresh() {
    stale.set(true);
    if (lock.isHeldByCurrentThread()) {
      return;
    }
    while (acquire()) {
      try {
        if (stale.getAndSet(false)) {
          publish();
        }
      } finally {
        lock.unlock();
      }
      if (!stale.get()) {
        return;
      }
    }
  }

  private boolean acquire() {
    try {
      return lock.tryLock() || lock.tryLock(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void publish() {
    Supplier<List<DescriptorFile>> source = files;
    ServiceRegistration<Catalog> last = registration;
    if (source == null) {
      registration = null;
    } else {
      library.update(source.get(), faults);
      if (library.catalog().equals(published)) {
        return;
      }
      published = library.catalog();
      ranking++;
      registration =
          context.registerService(
              Catalog.class,
              published,
              FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_RANKING, ranking)));
    }
    if (last != null) {
      last.unregister();
    }
  }
}
