package dev.tendon.broker.internal;

import dev.tendon.api.config.Settings;
import java.net.BindException;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a broker running as the settings ask, on a thread of its own so that nobody waits for it.
 */
@Component(immediate = true)
public final class EmbeddedBroker {
  private static final Logger LOG = LoggerFactory.getLogger(EmbeddedBroker.class);

  private final ScheduledExecutorService keeper =
      Executors.newSingleThreadScheduledExecutor(EmbeddedBroker::keeperThread);
  private volatile Optional<BrokerBinding> wanted = Optional.empty();
  private @Nullable RunningBroker running;
  private String lastFailure = "";

  @Activate
  @SuppressWarnings("FutureReturnValueIgnored") // It reports its own failures.
  public EmbeddedBroker() {
    keeper.scheduleWithFixedDelay(this::reconcile, 2, 2, TimeUnit.SECONDS);
  }

  @Reference(policy = ReferencePolicy.DYNAMIC, policyOption = ReferencePolicyOption.GREEDY)
  public void setSettings(Settings settings) {
    wanted = BrokerBinding.of(settings);
    keeper.execute(this::reconcile);
  }

  /** The last settings stay in force until others come. */
  public void unsetSettings(Settings settings) {}

  @Deactivate
  public void close() throws InterruptedException {
    wanted = Optional.empty();
    keeper.execute(this::reconcile);
    keeper.shutdown();
    if (!keeper.awaitTermination(15, TimeUnit.SECONDS)) {
      LOG.warn("The embedded MQTT broker is slow to stop");
    }
  }

  private void reconcile() {
    BrokerBinding endpoint = wanted.orElse(null);
    if (running != null && !running.endpoint().equals(endpoint)) {
      running.close();
      running = null;
    }
    if (running != null || endpoint == null) {
      return;
    }
    String address = endpoint.bind() + ":" + endpoint.port();
    try {
      running = RunningBroker.start(endpoint);
      lastFailure = "";
      LOG.info("The embedded MQTT broker listens on {}", address);
    } catch (BindException e) {
      report(
          "The embedded MQTT broker cannot listen on "
              + address
              + " ("
              + e.getMessage()
              + "); free the port, or choose another with --mqtt-port or --bind",
          null);
    } catch (Exception | LinkageError e) {
      report("The embedded MQTT broker cannot start on " + address + ": " + e, e);
    }
  }

  private void report(String failure, @Nullable Throwable cause) {
    if (!failure.equals(lastFailure)) {
      lastFailure = failure;
      LOG.error(failure, cause);
    }
  }

  // Artemis finds its parts through the context class loader, which its threads inherit.
  private static Thread keeperThread(Runnable work) {
    Thread thread = new Thread(work, "tendon-broker");
    thread.setContextClassLoader(EmbeddedBroker.class.getClassLoader());
    return thread;
  }
}
