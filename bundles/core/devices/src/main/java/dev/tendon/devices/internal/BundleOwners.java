package dev.tendon.devices.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.devices.internal.safety.Owner;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.ServiceFactory;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.SynchronousBundleListener;

/**
 * Makes each bundle the owner of the goals that it sends, until it stops. Giving a service back
 * does not end that, since a plugin may fetch one for a single command.
 */
final class BundleOwners implements SynchronousBundleListener {
  private final Map<Long, Owner> owners = new ConcurrentHashMap<>();

  /** A service of which each bundle gets its own. */
  <S> ServiceFactory<S> perBundle(Function<Owner, S> create) {
    return new ServiceFactory<>() {
      @Override
      public S getService(Bundle bundle, ServiceRegistration<S> registration) {
        return create.apply(
            owners.computeIfAbsent(
                bundle.getBundleId(), id -> new Owner(String.valueOf(bundle.getSymbolicName()))));
      }

      @Override
      public void ungetService(Bundle bundle, ServiceRegistration<S> registration, S service) {}
    };
  }

  @Override
  public void bundleChanged(BundleEvent event) {
    // Not at STOPPING: a bundle may still send a last command as it winds up.
    Owner owner =
        event.getType() == BundleEvent.STOPPED
            ? owners.remove(event.getBundle().getBundleId())
            : null;
    if (owner != null) {
      owner.end(ErrorCode.CANCELLED, "its owner, the bundle " + owner.name() + ", has stopped");
    }
  }
}
