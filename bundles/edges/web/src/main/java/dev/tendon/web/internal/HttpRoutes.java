package dev.tendon.web.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import dev.tendon.payloads.Payloads;
import dev.tendon.text.Values;
import dev.tendon.web.internal.http.Server;
import dev.tendon.web.internal.http.WebRequest;
import dev.tendon.web.internal.monitor.Monitor;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What each path does. The paths under {@code /api/} are the page's own, and may change with it.
 */
final class HttpRoutes implements Server.Handler, AutoCloseable {
  // With the streams and the stops that wait, well under the server's threads.
  static final int MAX_CALLS = 24;
  private static final String CALL = "/api/call/";

  private final Semaphore calls = new Semaphore(MAX_CALLS);
  private final DashboardServices services;
  private final Actions actions;
  private final RegisterWatch watch;
  private final Monitor monitor = new Monitor();
  private final LiveFeed feed;

  HttpRoutes(DashboardServices services, Supplier<String> node) {
    this.services = services;
    actions = new Actions(services);
    watch = new RegisterWatch(services, System::nanoTime);
    feed = new LiveFeed(services, () -> Snapshots.status(services, node.get(), actions.progress()));
  }

  @Override
  public void handle(WebRequest request) throws IOException {
    String path = request.path();
    switch (path) {
      case "/health" -> {
        request.requireGet();
        HealthCheck health = HealthCheck.of(services);
        request.sendJson(health.httpStatus(), health.data());
      }
      case "/metrics" -> {
        request.requireGet();
        request.send(200, Metrics.TYPE, Metrics.of(services).getBytes(StandardCharsets.UTF_8));
      }
      case "/api/live" -> feed.serve(request);
      case "/api/stop", CALL + "stop" -> {
        request.postedJson();
        request.sendJson(200, request.offSocket(() -> outcome(actions::stop)));
      }
      case "/api/set" -> post(request, actions::command);
      case "/api/watch" -> post(request, watch::values);
      case "/api/packets" ->
          post(request, query -> monitor.packets(services.requireRobot(), query));
      case "/api/models" ->
          post(request, none -> services.models().stream().map(Payloads::model).toList());
      case "/api/model" ->
          post(
              request,
              query ->
                  Snapshots.model(
                      services.requireRobot().servo(Values.text(query.get("servo"), "servo"))));
      default -> {
        if (path.startsWith(CALL)) {
          post(request, arguments -> actions.call(path.substring(CALL.length()), arguments));
        } else {
          Assets.serve(request);
        }
      }
    }
  }

  @Override
  public void close() {
    feed.close();
    monitor.close();
  }

  /** Answers as MQTT does: a refusal is an answer too, with its code and message. */
  private void post(WebRequest request, Function<Map<String, Object>, @Nullable Object> action)
      throws IOException {
    byte[] body = request.postedJson();
    request.sendJson(
        200,
        outcome(
            () -> {
              Map<String, Object> arguments = Values.object(Json.parse(body), "the request");
              if (!calls.tryAcquire()) {
                throw new TendonException(
                    ErrorCode.BUSY,
                    MAX_CALLS + " requests are waiting; try again when they are done");
              }
              try {
                return request
                    .offSocket(() -> Optional.ofNullable(action.apply(arguments)))
                    .orElse(null);
              } finally {
                calls.release();
              }
            }));
  }

  private static Object outcome(Supplier<@Nullable Object> action) {
    try {
      return Payloads.ok(null, action.get());
    } catch (TendonException refusal) {
      return Payloads.error(null, refusal);
    }
  }
}
