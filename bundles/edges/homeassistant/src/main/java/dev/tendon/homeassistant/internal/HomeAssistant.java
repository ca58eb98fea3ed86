package dev.tendon.homeassistant.internal;

import static org.osgi.service.component.annotations.ReferenceCardinality.OPTIONAL;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.tendon.api.config.Settings;
import dev.tendon.api.robot.Robot;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Runs an {@link Announcer} while discovery is on, or something is left to withdraw. */
@Component(service = {})
public final class HomeAssistant implements Announcer.Node {
  @Reference(cardinality = OPTIONAL, policyOption = GREEDY)
  volatile @Nullable Robot robot;

  // There while the bridge is online under the node's name, and a new object after each outage.
  @Reference(
      cardinality = OPTIONAL,
      policyOption = GREEDY,
      target = "(osgi.condition.id=dev.tendon.mqtt.online)")
  volatile @Nullable Object bridge;

  private final String version;
  private @Nullable Settings settings;
  private @Nullable Announcer announcer;
  private boolean closed;

  @Activate
  public HomeAssistant(BundleContext context) {
    version = context.getBundle().getVersion().toString();
  }

  @Reference(cardinality = OPTIONAL, policy = DYNAMIC, policyOption = GREEDY)
  synchronized void setSettings(Settings now) {
    settings = now;
    if (announcer == null && !closed) {
      AnnouncedNames names = new AnnouncedNames(now.home());
      if (now.homeAssistant() || !names.all().isEmpty()) {
        announcer = new Announcer(this, names, version);
        announcer.start();
      }
    }
  }

  void unsetSettings(Settings replaced) {
    // The last settings stay in force while their bundle is swapped.
  }

  /** Withdraws nothing: Home Assistant would forget what its user has made of the entities. */
  @Deactivate
  void close() {
    Announcer running;
    synchronized (this) {
      closed = true;
      running = announcer;
    }
    if (running != null) {
      running.close();
    }
  }

  @Override
  public synchronized Settings settings() {
    return Objects.requireNonNull(settings);
  }

  @Override
  public @Nullable Robot robot() {
    return robot;
  }

  @Override
  public @Nullable Object bridge() {
    return bridge;
  }

  @Override
  public synchronized boolean retireIfOff() {
    if (settings().homeAssistant()) {
      return false;
    }
    announcer = null;
    return true;
  }
}
