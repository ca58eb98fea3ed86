package dev.tendon.itests.safety.plugins;

import dev.tendon.api.wire.Protocol;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;

/** Offers a protocol that fails to attach to any link. */
public final class BrokenProtocol implements BundleActivator {
  public static final String EXCUSE = "this protocol is broken";

  @Override
  public void start(BundleContext context) {
    Protocol protocol =
        (link, baud) -> {
          throw new IllegalStateException(EXCUSE);
        };
    context.registerService(Protocol.class, protocol, null);
  }

  @Override
  public void stop(BundleContext context) {}
}
