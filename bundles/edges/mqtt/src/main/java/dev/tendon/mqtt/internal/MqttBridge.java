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
import org.osgi.service.condition.Condition;

/** Runs the bridge, and holds the condition {@code dev.tendon.mqtt.online} while it is online. */
@Component
public final class MqttBridge {
  private final BundleContext context;
  private final Connector connector;
  private @Nullable ServiceRegistration<Condition> online;

  @Activate
  public MqttBridge(BundleContext context, @Reference Services services) {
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
    ServiceRegistration<Condition> before = online;
    online = null;
    try {
      if (before != null) {
        before.unregister();
      }
      if (now) {
        online =
            context.registerService(
                Condition.class,
                Condition.INSTANCE,
                FrameworkUtil.asDictionary(
                    Map.of(Condition.CONDITION_ID, "dev.tendon.mqtt.online")));
      }
    } catch (IllegalStateException e) {
      // The bundle is stopping, which withdraws its services anyway.
    }
  }
}
