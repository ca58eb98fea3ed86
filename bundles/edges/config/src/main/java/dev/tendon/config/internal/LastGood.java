package dev.tendon.config.internal;

import dev.tendon.api.config.Settings;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/**
 * Keeps the settings in force for as long as the framework runs, so that they outlive a swap of
 * this bundle. A file would put the passwords on disk, and would outlive a restart too.
 */
final class LastGood {
  private static final String MARK = "dev.tendon.config.last-good";

  private LastGood() {}

  /**
   * The holder is a JDK class registered by the framework's own bundle, so it pins none of ours.
   */
  @SuppressWarnings("unchecked") // The content's class is checked here.
  static AtomicReference<Settings> of(BundleContext context) {
    BundleContext framework =
        context.getBundle(Constants.SYSTEM_BUNDLE_LOCATION).getBundleContext();
    try {
      for (ServiceReference<?> found :
          framework.getServiceReferences(AtomicReference.class, "(" + MARK + "=*)")) {
        AtomicReference<?> holder = (AtomicReference<?>) framework.getService(found);
        if (!(holder.get() instanceof Settings)) {
          holder.set(null);
        }
        return (AtomicReference<Settings>) holder;
      }
    } catch (InvalidSyntaxException e) {
      throw new IllegalStateException(e);
    }
    AtomicReference<Settings> holder = new AtomicReference<>();
    framework.registerService(
        AtomicReference.class, holder, FrameworkUtil.asDictionary(Map.of(MARK, true)));
    return holder;
  }
}
