package dev.tendon.mqtt.internal;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Runs the bridge, and registers a marker service for the launcher while it is online. */
@Component
public final class MqttBridge {
  private final BundleContext context;
  private final Connector connector;
  private @Nullable ServiceRegistration<Object> online;

  @Activate
  public MqttBridge(BundleContext context, @Reference BridgeServices services) {
    this.context = context;
    connector =
        new Connector(services, context.getBundle().getVersion().toString(), this::setOnline);
    connector.start();
  }

  @Deactivate
  void close() {
    connector.close();
  }

  private void setOnline(boolean now) {
    ServiceRegistration<Object> before = online;
    online = null;
    try {
      if (before != null) {
        before.unregister();
      }
      if (now) {
        // Not a Condition, whose package a stock Karaf does not export.
        online =
            context.registerService(
                Object.class,
                new Object(),
                FrameworkUtil.asDictionary(Map.of("osgi.condition.id", "dev.tendon.mqtt.online")));
      }
    } catch (IllegalStateException e) {
      // The bundle is stopping, which withdraws its services anyway.
    }
  }
}
