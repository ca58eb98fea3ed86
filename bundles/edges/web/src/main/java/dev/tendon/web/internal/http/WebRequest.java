package dev.tendon.web.internal.http;

import com.sun.net.httpserver.HttpExchange;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

/** One request that has passed the guard, and its answer. */
public final class WebRequest {
  private static final String JSON = "application/json";

  private final HttpExchange exchange;
  private final Workers workers;

  WebRequest(HttpExchange exchange, Workers workers) {
    this.exchange = exchange;
    this.workers = workers;
  }

  public String path() {
    return Objects.requireNonNullElse(exchange.getRequestURI().getPath(), "");
  }

  public void requireGet() {
    requireMethod("GET", "HEAD");
  }

  /** The body of a POST of JSON, which no other site can send without asking first. */
  public byte[] postedJson() throws IOException {
    requireMethod("POST");
    String type =
        Objects.requireNonNullElse(exchange.getRequestHeaders().getFirst("Content-Type"), "");
    if (!type.split(";", -1)[0].strip().equalsIgnoreCase(JSON)) {
      throw new Refusal(415, "send the body as " + JSON);
    }
    InputStream in = exchange.getRequestBody();
    byte[] body = in.readNBytes(Limits.MAX_BYTES + 1);
    if (body.length > Limits.MAX_BYTES) {
      // A client that is cut off while sending never sees the answer.
      in.transferTo(OutputStream.nullOutputStream());
      throw new Refusal(413, Limits.tooLarge("the request").getMessage());
    }
    return body;
  }

  /** Runs work that waits for the node. The caller must bound how many threads do so at once. */
  public <T> T offSocket(Supplier<T> work) {
    return workers.offSocket(work);
  }

  public void sendJson(int status, Object data) throws IOException {
    send(status, JSON, Json.bytes(data));
  }

  public void send(int status, String type, byte[] body) throws IOException {
    exchange.getResponseHeaders().set("Content-Type", type);
    if (isHead() || body.length == 0) {
      exchange.sendResponseHeaders(status, -1);
    } else {
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  /** Starts an answer that has no end. */
  public OutputStream stream(String type) throws IOException {
    requireMethod("GET");
    exchange.getResponseHeaders().set("Content-Type", type);
    exchange.getResponseHeaders().set("X-Accel-Buffering", "no");
    exchange.sendResponseHeaders(200, 0);
    return exchange.getResponseBody();
  }

  private boolean isHead() {
    return exchange.getRequestMethod().equals("HEAD");
  }

  private void requireMethod(String... allowed) {
    if (!List.of(allowed).contains(exchange.getRequestMethod())) {
      exchange.getResponseHeaders().set("Allow", String.join(", ", allowed));
      throw new Refusal(405, "use " + allowed[0] + " here");
    }
  }
}
