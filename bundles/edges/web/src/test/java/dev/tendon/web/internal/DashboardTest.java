package dev.tendon.web.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operations;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.Login;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Mode;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.web.internal.http.HttpBinding;
import dev.tendon.web.internal.http.Server;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@SuppressWarnings("FutureReturnValueIgnored") // The stubs hand their futures over as objects.
class DashboardTest {
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final List<String> ROUTES =
      List.of(
          "/",
          "/main.js",
          "/health",
          "/metrics",
          "/api/live",
          "/api/stop",
          "/api/call/scan",
          "/nothing");

  private final DashboardServices services = new DashboardServices();
  private final List<Object> stops = new CopyOnWriteArrayList<>();
  private final List<Object> commands = new CopyOnWriteArrayList<>();
  private Dashboard dashboard;
  private Client client;

  @BeforeEach
  void start() throws IOException {
    services.safety =
        Stub.of(
            Safety.class,
            Map.of("state", new Safety.State(false, false, null), "stop", noting(stops)));
    Servo servo =
        Stub.of(
            Servo.class,
            Map.of(
                "name",
                "a\"b\\",
                "bus",
                "main",
                "online",
                true,
                "counters",
                Map.of("timeouts", 7L),
                "state",
                Optional.of(
                    new ServoState(
                        0,
                        -12.5,
                        0,
                        3.0,
                        null,
                        24.0,
                        31,
                        true,
                        Mode.POSITION,
                        false,
                        List.of("overload")))));
    services.robot =
        Stub.of(
            Robot.class,
            Map.of("buses", List.of(), "servos", List.of(servo), "command", noting(commands)));
    dashboard = new Dashboard(services);
    client = Client.onFreePort();
    listen(null);
  }

  @AfterEach
  void stop() throws InterruptedException {
    dashboard.close();
  }

  @Test
  void servesThePageAndItsLibrariesUnderAStrictPolicy() throws IOException {
    assertThat(client.get("/"))
        .startsWith("HTTP/1.1 200")
        .contains("default-src 'none'", "frame-ancestors 'none'")
        .doesNotContain("unsafe-");
    assertThat(client.get("/vendor/preact/hooks.module.js"))
        .contains("text/javascript", "from\"./preact.module.js\"");
    assertThat(client.get("/vendor/uplot/uPlot.esm.js")).startsWith("HTTP/1.1 200");
    for (String outside :
        List.of("/../page/main.js", "/%2e%2e/page/main.js", "/lib/", "/META-INF/MANIFEST.MF")) {
      assertThat(client.get(outside)).startsWith("HTTP/1.1 404");
    }
  }

  @Test
  void answersOnlyToNamesThatItWasGiven() throws IOException {
    for (String host :
        List.of("localhost", "LOCALHOST:9", "[::1]:8", "arm.example", "arm.example.:443")) {
      assertThat(client.get("/", "Host: " + host)).as(host).startsWith("HTTP/1.1 200");
    }
    for (String host :
        List.of(
            "other.example", "localhost.other.example", "localhost:1@other.example", "", "[:]")) {
      assertThat(client.get("/", "Host: " + host))
          .as(host)
          .startsWith("HTTP/1.1 403")
          .contains("host_names");
    }
  }

  @Test
  void everyRouteChecksHostOriginAndLogin() throws IOException {
    listen(new Login("admin", "pä:ss"));
    String login = basic("admin:pä:ss");
    for (String route : ROUTES) {
      assertThat(client.post(route, "{}", login, "Host: other.example"))
          .as(route)
          .startsWith("HTTP/1.1 403");
      for (String origin : List.of("http://other.example", "null", "http://127.0.0.1:1")) {
        assertThat(client.post(route, "{}", login, "Origin: " + origin))
            .as(route)
            .startsWith("HTTP/1.1 403");
      }
      assertThat(client.get(route, login, "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: image"))
          .startsWith("HTTP/1.1 403");
      assertThat(client.get(route)).as(route).startsWith("HTTP/1.1 401").contains("Basic realm");
      for (String wrong :
          List.of(basic("admin:pä:s"), basic("root:pä:ss"), "Authorization: Basic ?")) {
        assertThat(client.post(route, "{}", wrong)).as(route).startsWith("HTTP/1.1 401");
      }
    }
    assertThat(stops).isEmpty();
    assertThat(client.post("/api/stop", "{}", login, "Origin: http://127.0.0.1:" + client.port()))
        .contains("\"ok\"");
    assertThat(stops).hasSize(1);
  }

  @Test
  void changesNeedABoundedPostOfJson() throws IOException {
    String command = "{\"servos\": {\"a\": {\"torque\": true}}}";
    assertThat(client.get("/api/stop")).startsWith("HTTP/1.1 405");
    assertThat(Client.finish(client.begin("POST /api/set", command, "Content-Type: text/plain")))
        .startsWith("HTTP/1.1 415");
    assertThat(client.post("/api/set", command + " ".repeat(2 << 20))).startsWith("HTTP/1.1 413");
    assertThat(client.post("/api/set", "{\"servos\":")).contains("bad_request");
    assertThat(commands).isEmpty();
    assertThat(stops).isEmpty();
  }

  @Test
  void aWheelGoalAlwaysCarriesATimeout() throws IOException {
    client.post(
        "/api/set",
        "{\"servos\": {\"a\": {\"Velocity RPM\": \"5\", \"Timeout_MS\": 99999}, \"b\": {\"max_current_a\": \"1\"}}}");
    assertThat(commands)
        .containsExactly(
            Map.of(
                "a",
                Map.of("Velocity RPM", "5", "timeout_ms", 1000),
                "b",
                Map.of("max_current_a", "1")));
  }

  @Test
  void stopGetsThroughWhenEveryThreadIsTaken() throws IOException {
    AtomicInteger waiting = new AtomicInteger();
    services.operations =
        Stub.of(
            Operations.class,
            Map.of(
                "call",
                Stub.by(
                    name -> {
                      waiting.incrementAndGet();
                      return new CompletableFuture<>();
                    })));
    List<Socket> held = new ArrayList<>();
    try {
      for (int i = 0; i < HttpRoutes.MAX_CALLS; i++) {
        held.add(client.beginPost("/api/call/scan", "{}"));
      }
      await().atMost(PATIENCE).until(() -> waiting.get() == HttpRoutes.MAX_CALLS);
      assertThat(client.post("/api/call/scan", "{}")).contains("\"busy\"");
      for (int i = 0; i < LiveFeed.MAX_STREAMS; i++) {
        held.add(client.begin("GET /api/live", ""));
        assertThat(held.get(held.size() - 1).getInputStream().readNBytes(12))
            .asString()
            .isEqualTo("HTTP/1.1 200");
      }
      assertThat(client.get("/api/live")).startsWith("HTTP/1.1 503");
      for (int i = 0; i < 100; i++) {
        held.add(client.send("POST /api/set HTTP/1.1\r\nHo"));
      }
      await().atMost(PATIENCE).until(() -> threads().size() > 64);

      assertThat(client.post("/api/stop", "not even JSON")).contains("\"ok\"");
      assertThat(stops).hasSize(1);
      assertThat(threads()).filteredOn("tendon-web-request"::equals).hasSizeLessThanOrEqualTo(64);
    } finally {
      for (Socket socket : held) {
        socket.close();
      }
    }
  }

  @Test
  void staysUpWhileServicesAreAway() throws IOException {
    assertThat(client.post("/api/call/scan", "{}"))
        .contains("\"busy\"", "dev.tendon.operations is away");
    assertThat(client.get("/health")).startsWith("HTTP/1.1 503").contains("\"down\"");
    assertThat(client.post("/api/stop", "{}")).contains("\"ok\"");
    services.robot = null;
    assertThat(client.post("/api/stop", "{}")).contains("is latched", "cut the power");
    assertThat(stops).hasSize(2);
    assertThat(client.get("/metrics")).contains("\ntendon_up 0\n");
  }

  @Test
  void theAnswerToAStopKeepsItsCodeItsNamesAndItsWarning() throws IOException {
    Map<String, Object> answers = new ConcurrentHashMap<>();
    answers.put("stop", CompletableFuture.completedFuture(null));
    answers.put("saveWarning", CompletableFuture.completedFuture(Optional.of("disk full")));
    services.safety = Stub.of(Safety.class, answers);
    assertThat(client.post("/api/stop", "{}")).contains("\"ok\"", "{\"warning\":\"disk full\"}");

    answers.put(
        "stop",
        CompletableFuture.failedFuture(
            new TendonException(
                ErrorCode.OFFLINE, "wheel is silent", Map.of("unconfirmed", List.of("wheel")))));
    assertThat(client.post("/api/stop", "{}"))
        .contains("\"offline\"", "wheel is silent", "\"unconfirmed\":[\"wheel\"]")
        .containsOnlyOnce("cut the power");
  }

  @Test
  void aPagesCallIsCancelledWhenTheDashboardCloses() throws IOException, InterruptedException {
    CompletableFuture<Object> move = new CompletableFuture<>();
    services.operations = Stub.of(Operations.class, Map.of("call", move));
    try (Socket unused = client.beginPost("/api/call/move", "{}")) {
      await().atMost(PATIENCE).until(() -> move.getNumberOfDependents() > 0);
      dashboard.close();
      assertThat(move).isCancelled();
    } finally {
      dashboard = new Dashboard(services);
    }
  }

  @Test
  void healthAndMetricsTellOfAFault() throws IOException {
    services.operations = Stub.of(Operations.class, Map.of());
    assertThat(client.get("/health"))
        .startsWith("HTTP/1.1 200")
        .contains("\"degraded\"", "reports overload");
    String labels = "{bus=\"main\",servo=\"a\\\"b\\\\\"}";
    assertThat(client.get("/metrics"))
        .contains(
            "# TYPE tendon_servo_timeouts_total counter\ntendon_servo_timeouts_total"
                + labels
                + " 7\n",
            "\ntendon_servo_position_degrees" + labels + " -12.5\n",
            "\ntendon_servo_faults" + labels + " 1\n")
        .doesNotContain("current_amperes");
  }

  @Test
  void dropsAClientThatStalls() throws IOException {
    Client other = Client.onFreePort();
    try (var unused =
        new Server(
            new HttpBinding("127.0.0.1", other.port(), List.of(), null),
            Duration.ofMillis(100),
            request -> request.sendJson(200, "fine"))) {
      assertThat(Client.finish(other.send("GET / HTTP/1.1\r\nHo"))).isEmpty();
    }
  }

  @Test
  void dropsAPageThatFallsBehindWhileOthersGoOn() throws IOException {
    Client other = Client.onFreePort();
    String large = "x".repeat(3 << 20);
    try (LiveFeed feed = new LiveFeed(new DashboardServices(), () -> large);
        var unused =
            new Server(
                new HttpBinding("127.0.0.1", other.port(), List.of(), null),
                PATIENCE,
                feed::serve);
        Socket slow = other.begin("GET /", "");
        Socket quick = other.begin("GET /", "")) {
      assertThat(slow.getInputStream().read()).isEqualTo('H');
      quick.getInputStream().skipNBytes(16L * large.length());
      assertThat(slow.getInputStream().readNBytes(8 * large.length()).length)
          .isLessThan(8 * large.length());
    }
  }

  @Test
  void waitsForABusyPortAndLeavesTheOldOne() throws IOException {
    Client old = client;
    try (ServerSocket busy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      client = new Client(busy.getLocalPort());
      dashboard.setSettings(settings(null));
      await()
          .atMost(PATIENCE)
          .untilAsserted(
              () -> assertThatThrownBy(() -> old.get("/")).isInstanceOf(ConnectException.class));
    }
    listen(null);
  }

  @Test
  void closingLeavesNoThreadOrSocket() throws Exception {
    try (Socket stream = client.begin("GET /api/live", "")) {
      assertThat(stream.getInputStream().readNBytes(800))
          .asString()
          .contains("text/event-stream", "data: {\"time_ms\"");
      dashboard.close();
      stream.getInputStream().readAllBytes();
    }
    assertThatThrownBy(() -> client.get("/")).isInstanceOf(ConnectException.class);
    await().atMost(PATIENCE).untilAsserted(() -> assertThat(threads()).isEmpty());
    dashboard = new Dashboard(services);
  }

  private static List<String> threads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.matches("tendon-web.*|HTTP-Dispatcher|.*-timeout-task|server-timer.*"))
        .toList();
  }

  private void listen(Login login) {
    dashboard.setSettings(settings(login));
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(10))
        .ignoreExceptions()
        .until(() -> client.get("/").startsWith(login == null ? "HTTP/1.1 200" : "HTTP/1.1 401"));
  }

  private Settings settings(Login login) {
    return new Settings(
        Path.of("."),
        "arm",
        20,
        "127.0.0.1",
        0,
        client.port(),
        List.of("arm.example"),
        login,
        null,
        List.of(),
        List.of(),
        false,
        0,
        false);
  }

  private static Object noting(List<Object> calls) {
    return Stub.by(
        argument -> {
          calls.add(argument);
          return CompletableFuture.completedFuture(null);
        });
  }

  private static String basic(String login) {
    return "Authorization: Basic "
        + Base64.getEncoder().encodeToString(login.getBytes(StandardCharsets.UTF_8));
  }
}
