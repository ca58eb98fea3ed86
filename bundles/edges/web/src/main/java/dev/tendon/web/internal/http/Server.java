package dev.tendon.web.internal.http;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.tendon.text.Text;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The JDK's HTTP server, with the guard and the security headers in front of every route. */
public final class Server implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Server.class);
  private static final int BACKLOG = 128;
  private static final Map<String, String> HEADERS =
      Map.of(
          "Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
              + " worker-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
          "X-Content-Type-Options",
          "nosniff",
          "X-Frame-Options",
          "DENY",
          "Cross-Origin-Resource-Policy",
          "same-origin",
          "Referrer-Policy",
          "same-origin",
          "Cache-Control",
          "no-store");

  /** Answers a request, or throws a {@link Refusal}. */
  public interface Handler {
    void handle(WebRequest request) throws IOException;
  }

  private final HttpServer http;
  private final Workers workers;
  private final Guard guard;
  private final Handler handler;

  /** Listens at once. A client gets {@code patience} to send a request, and to take each answer. */
  public Server(HttpBinding endpoint, Duration patience, Handler handler) throws IOException {
    // The JDK has no other switch for TCP_NODELAY, and reads this one when its first server starts.
    System.getProperties().putIfAbsent("sun.net.httpserver.nodelay", "true");
    InetSocketAddress address = new InetSocketAddress(endpoint.bind(), endpoint.port());
    // HttpServer leaks its channel when the port is busy.
    try (ServerSocket trial = new ServerSocket()) {
      trial.bind(address);
    }
    this.handler = handler;
    guard = new Guard(endpoint);
    http = HttpServer.create(address, BACKLOG);
    workers = new Workers(patience);
    http.setExecutor(workers);
    http.createContext("/", this::serve);
    http.start();
  }

  @Override
  public void close() {
    http.stop(0);
    workers.close();
  }

  // An IOException must pass through: only then does HttpServer forget the broken connection.
  private void serve(HttpExchange exchange) throws IOException {
    HEADERS.forEach(exchange.getResponseHeaders()::set);
    WebRequest request = new WebRequest(exchange, workers);
    try {
      guard.check(exchange);
      handler.handle(request);
    } catch (Refusal refusal) {
      refuse(request, refusal.status(), String.valueOf(refusal.getMessage()));
    } catch (RuntimeException e) {
      LOG.warn("The dashboard failed to answer {}", Text.quote(request.path()), e);
      refuse(request, 500, "unexpected failure; see the node's log");
    }
    exchange.getResponseBody().close();
  }

  private static void refuse(WebRequest request, int status, String message) throws IOException {
    request.send(
        status, "text/plain; charset=utf-8", (message + "\n").getBytes(StandardCharsets.UTF_8));
  }
}
