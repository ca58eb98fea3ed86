package dev.tendon.config.internal;

import dev.tendon.api.Events;
import dev.tendon.api.config.Settings;
import dev.tendon.settings.SettingsLoader;
import dev.tendon.support.EventOutbox;
import dev.tendon.support.Home;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.bundle.Capability;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Keeps one {@link Settings} service registered, and replaces it without a gap. */
@Component(immediate = true)
@Capability(
    namespace = "osgi.service",
    attribute = "objectClass:List<String>=\"dev.tendon.api.config.Settings\"")
public final class SettingsPublisher {
  private final BundleContext context;
  private final EventOutbox outbox = new EventOutbox();
  private final SettingsFile file;
  private @Nullable ServiceRegistration<Settings> registration;
  private int ranking;

  @Activate
  public SettingsPublisher(BundleContext context) {
    this.context = context;
    this.file =
        new SettingsFile(
            Home.orDefault(context.getProperty(Home.PROPERTY)),
            flags(context),
            LastGood.of(context),
            this::register,
            outbox::publish);
  }

  private static Map<String, String> flags(BundleContext context) {
    Map<String, String> flags = new HashMap<>();
    for (String flag : SettingsLoader.FLAGS) {
      String value = context.getProperty((flag.equals("demo") ? "tendon." : "tendon.flag.") + flag);
      if (value != null) {
        flags.put(flag, value);
      }
    }
    return flags;
  }

  private void register(Settings settings) {
    ServiceRegistration<Settings> old = registration;
    registration =
        context.registerService(
            Settings.class,
            settings,
            FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_RANKING, ++ranking)));
    if (old != null) {
      old.unregister();
    }
  }

  // Optional, or a swap of the events bundle would withdraw the settings from the whole node.
  @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
  void bindEvents(Events events) {
    outbox.attach(events);
  }

  void unbindEvents(Events events) {
    outbox.detach(events);
  }

  @Deactivate
  void deactivate() {
    file.close();
    if (registration != null) {
      registration.unregister();
    }
  }
}
