package dev.tendon.model.loader.internal;

import dev.tendon.descriptors.DescriptorFile;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.Constants;
import org.osgi.util.tracker.BundleTracker;
import org.osgi.util.tracker.BundleTrackerCustomizer;

/** The descriptors in the bundles that are active. */
final class BundleDescriptors implements BundleTrackerCustomizer<BundleDescriptors.Carrier> {
  private final List<Carrier> carriers = new CopyOnWriteArrayList<>();
  private final Runnable onChange;
  private final BundleTracker<Carrier> tracker;

  record Carrier(long bundleId, String name, List<DescriptorFile> files) {}

  /** Returns once it has read the bundles that are active already. */
  BundleDescriptors(BundleContext context, Runnable onChange) {
    this.onChange = onChange;
    tracker = new BundleTracker<>(context, Bundle.ACTIVE, this);
    tracker.open();
  }

  /** Of two bundles with one symbolic name, the one that started last counts. */
  List<DescriptorFile> files() {
    Map<String, List<DescriptorFile>> byName = new HashMap<>();
    carriers.forEach(carrier -> byName.put(carrier.name(), carrier.files()));
    return byName.values().stream().flatMap(List::stream).toList();
  }

  void close() {
    tracker.close();
  }

  @Override
  public @Nullable Carrier addingBundle(Bundle bundle, @Nullable BundleEvent event) {
    Enumeration<URL> found =
        bundle.getBundleId() == Constants.SYSTEM_BUNDLE_ID
            ? null
            : bundle.findEntries("/", "*.servo.*", true);
    if (found == null) {
      return null;
    }
    Map<String, DescriptorFile.Opener> entries = new TreeMap<>();
    for (URL entry : Collections.list(found)) {
      entries.put(entry.getPath().replaceFirst("^/", ""), entry::openStream);
    }
    String name = Objects.requireNonNullElse(bundle.getSymbolicName(), bundle.getLocation());
    Carrier carrier =
        new Carrier(bundle.getBundleId(), name, DescriptorFile.readBundle(name, entries));
    carriers.add(carrier);
    onChange.run();
    return carrier;
  }

  @Override
  public void modifiedBundle(Bundle bundle, @Nullable BundleEvent event, Carrier carrier) {
    // A bundle's entries cannot change while it is active.
  }

  @Override
  public void removedBundle(Bundle bundle, @Nullable BundleEvent event, Carrier carrier) {
    carriers.removeIf(each -> each.bundleId() == carrier.bundleId());
    onChange.run();
  }
}
