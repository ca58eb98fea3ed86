package dev.tendon.config.internal;

import dev.tendon.api.config.Settings;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;

/**
 * The one {@link Settings} service. It is registered in the framework's name, and so outlives a
 * swap of this bundle: the buses and the broker run on, even if the file is wrong by then. Only
 * classes of the JDK, the framework and the API are left behind, which pin no class loader of this
 * bundle.
 */
final class SettingsService {
  private static final String MARK = "dev.tendon.config.registration";

  private final BundleContext framework;
  private final AtomicReference<ServiceRegistration<?>> registration;

  SettingsService(BundleContext context) {
    this.framework = context.getBundle(Constants.SYSTEM_BUNDLE_LOCATION).getBundleContext();
    this.registration = sharedHolder(framework);
  }

  /** Null until the framework's first good settings. */
  @Nullable Settings current() {
    ServiceRegistration<?> held = registration.get();
    return held != null && framework.getService(held.getReference()) instanceof Settings settings
        ? settings
        : null;
  }

  /** Registers new settings above the old ones, and then withdraws those. */
  void replace(Settings settings) {
    ServiceRegistration<?> old = registration.get();
    int ranking = old == null ? 0 : (int) old.getReference().getProperty(Constants.SERVICE_RANKING);
    registration.set(
        framework.registerService(
            Settings.class,
            settings,
            FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_RANKING, ranking + 1))));
    if (old != null) {
      old.unregister();
    }
  }

  /**
   * Only a registration can withdraw a service, so it is handed on through a service of its own.
   */
  @SuppressWarnings("unchecked") // Nothing else carries the mark.
  private static AtomicReference<ServiceRegistration<?>> sharedHolder(BundleContext framework) {
    try {
      ServiceReference<?>[] found =
          framework.getServiceReferences(AtomicReference.class.getName(), "(" + MARK + "=*)");
      if (found != null) {
        return (AtomicReference<ServiceRegistration<?>>) framework.getService(found[0]);
      }
    } catch (InvalidSyntaxException e) {
      throw new IllegalStateException(e);
    }
    AtomicReference<ServiceRegistration<?>> holder = new AtomicReference<>();
    framework.registerService(
        AtomicReference.class, holder, FrameworkUtil.asDictionary(Map.of(MARK, true)));
    return holder;
  }
}
