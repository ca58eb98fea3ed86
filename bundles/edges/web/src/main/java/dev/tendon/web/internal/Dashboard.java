package dev.tendon.web.internal;

import dev.tendon.api.config.Settings;
import dev.tendon.web.internal.http.HttpBinding;
import dev.tendon.web.internal.http.Server;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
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

/** Keeps the server listening as the settings ask, on a thread of its own so that nobody waits. */
@Component(immediate = true)
public final class Dashboard {
  private static final Logger LOG = LoggerFactory.getLogger(Dashboard.class);
  private static final Duration CLIENT_PATIENCE = Duration.ofSeconds(10);

  private final ScheduledExecutorService keeper =
      Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "tendon-web"));
  private final HttpRoutes routes;
  private volatile String node = "";
  private volatile @Nullable HttpBinding wanted;
  private @Nullable HttpBinding served;
  private @Nullable Server server;
  private String lastFailure = "";

  @Activate
  @SuppressWarnings("FutureReturnValueIgnored") // It reports its own failures.
  public Dashboard(@Reference DashboardServices services) {
    routes = new HttpRoutes(services, () -> node);
    keeper.scheduleWithFixedDelay(this::reconcile, 1, 1, TimeUnit.SECONDS);
  }

  @Reference(policy = ReferencePolicy.DYNAMIC, policyOption = ReferencePolicyOption.GREEDY)
  public void setSettings(Settings settings) {
    node = settings.node();
    wanted = HttpBinding.of(settings);
    keeper.execute(this::reconcile);
  }

  /** The last settings stay in force until others come. */
  public void unsetSettings(Settings settings) {}

  @Deactivate
  public void close() throws InterruptedException {
    wanted = null;
    keeper.execute(this::reconcile);
    keeper.execute(routes::close);
    keeper.shutdown();
    if (!keeper.awaitTermination(10, TimeUnit.SECONDS)) {
      LOG.warn("The dashboard is slow to stop");
    }
  }

  private void reconcile() {
    HttpBinding endpoint = wanted;
    if (server != null && !Objects.equals(served, endpoint)) {
      server.close();
      server = null;
    }
    if (server != null || endpoint == null) {
      return;
    }
    String address = endpoint.bind() + ":" + endpoint.port();
    try {
      server = new Server(endpoint, CLIENT_PATIENCE, routes);
      served = endpoint;
      lastFailure = "";
      LOG.info("The dashboard listens on {}", address);
    } catch (IOException | RuntimeException | LinkageError e) {
      String failure = address + " (" + e.getMessage() + ")";
      if (!failure.equals(lastFailure)) {
        lastFailure = failure;
        LOG.error(
            "The dashboard cannot listen on {}; free the port, or choose another with --http-port or --bind",
            failure);
      }
    }
  }
}
