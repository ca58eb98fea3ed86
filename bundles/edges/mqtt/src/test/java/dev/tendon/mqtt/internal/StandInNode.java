package dev.tendon.mqtt.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.Operations;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Mode;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.BusStatus;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.api.wire.Identity;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** The services behind a bridge, which record what reaches them. */
@SuppressWarnings("FutureReturnValueIgnored") // The stubs return their futures as objects.
final class StandInNode implements AutoCloseable {
  final BridgeServices services = new BridgeServices(new ConcurrentHashMap<>());
  final Queue<Map<String, Map<String, Object>>> commands = new ConcurrentLinkedQueue<>();
  final Queue<String> inputs = new ConcurrentLinkedQueue<>();
  final List<String> calls = new CopyOnWriteArrayList<>();
  final List<String> wheelStops = new CopyOnWriteArrayList<>();
  final List<Event> events = new CopyOnWriteArrayList<>();
  final List<Frame> frames = new CopyOnWriteArrayList<>();
  final CompletableFuture<Object> slowAnswer = new CompletableFuture<>();
  private final AtomicLong stops = new AtomicLong();
  volatile List<String> servoNames = List.of("main-1");
  volatile Map<String, List<String>> groups = Map.of("all", List.of("main-1"));
  volatile Map<String, Map<String, Object>> states = Map.of();
  volatile Duration lastInputsAge;
  volatile TendonException refusal;
  volatile List<String> unconfirmed = List.of();
  volatile Progress slowProgress;
  volatile boolean stopped;
  volatile boolean online;
  volatile CompletableFuture<Void> commandsMayReturn = CompletableFuture.completedFuture(null);
  private Connector connector;

  StandInNode(String... urls) {
    configure("arm", 20, List.of(), urls);
    services.robot = robot();
    services.catalog = stub(Catalog.class, Map.of("models", arguments -> List.of()));
    services.events =
        stub(
            Events.class,
            Map.of(
                "publish", arguments -> events.add((Event) arguments[0]),
                "recent", arguments -> List.copyOf(events)));
    services.safety =
        stub(
            Safety.class,
            Map.of(
                "state", arguments -> new Safety.State(stopped, false, null, stops.get()),
                "stop",
                    arguments -> {
                      latch();
                      return CompletableFuture.completedFuture(null);
                    }));
    services.controllers =
        stub(Controllers.class, Map.of("input", this::input, "states", arguments -> states));
    services.operations = stub(Operations.class, Map.of("call", this::call));
  }

  void configure(String node, double publishRateHz, List<JointSettings> joints, String... urls) {
    services.settings =
        new Settings(
            Path.of("."),
            node,
            publishRateHz,
            "127.0.0.1",
            0,
            0,
            List.of(),
            null,
            new BrokerSettings(List.of(urls), null, null, null, null),
            List.of(),
            joints,
            false,
            0,
            false);
  }

  StandInNode start() {
    connector = new Connector(services, "1.2.3", now -> online = now);
    connector.start();
    return this;
  }

  StandInNode awaitOnline() {
    Tools.eventually(() -> assertThat(online).isTrue());
    return this;
  }

  void latch() {
    stopped = true;
    stops.incrementAndGet();
  }

  void cycle() {
    long now = System.currentTimeMillis();
    ServoState state =
        new ServoState(now, 90, 1024, 0.0, null, 12.0, 30, true, Mode.POSITION, false, List.of());
    frames.add(new Frame(frames.size(), now, Map.of("main-1", state)));
  }

  @Override
  public void close() {
    if (connector != null) {
      connector.close();
    }
  }

  private CompletableFuture<Void> input(Object[] arguments) {
    lastInputsAge = (Duration) arguments[2];
    inputs.add(arguments[0] + " " + arguments[1]);
    return refusal == null
        ? CompletableFuture.completedFuture(null)
        : CompletableFuture.failedFuture(refusal);
  }

  private CompletableFuture<Object> call(Object[] arguments) {
    String name = (String) arguments[0];
    calls.add(name);
    switch (name) {
      case "stop" -> latch();
      case "clear_stop" -> stopped = false;
      case "slow" -> {
        slowProgress = (Progress) arguments[2];
        slowProgress.report(0.5, "half way");
        return slowAnswer;
      }
      default -> {}
    }
    return CompletableFuture.completedFuture(arguments[1]);
  }

  @SuppressWarnings("unchecked")
  Robot robot() {
    Bus bus =
        stub(
            Bus.class,
            Map.of(
                "name", arguments -> "main",
                "status",
                    arguments ->
                        new BusStatus(BusStatus.State.CONNECTED, null, 57600, 100, 1, Map.of()),
                "latestFrame", arguments -> frames.stream().reduce((older, newer) -> newer),
                "framesAfter",
                    arguments -> frames.stream().skip((long) arguments[0] + 1).toList()));
    return stub(
        Robot.class,
        Map.of(
            "buses",
            arguments -> List.of(bus),
            "servos",
            arguments -> servoNames.stream().map(StandInNode::servo).toList(),
            "groups",
            arguments -> groups,
            "unconfirmed",
            arguments -> unconfirmed,
            "stopWheels",
            arguments -> CompletableFuture.completedFuture(wheelStops.add((String) arguments[0])),
            "command",
            arguments -> {
              commands.add((Map<String, Map<String, Object>>) arguments[0]);
              commandsMayReturn.join();
              return refusal == null
                  ? CompletableFuture.completedFuture(null)
                  : CompletableFuture.failedFuture(refusal);
            }));
  }

  private static Servo servo(String name) {
    return stub(
        Servo.class,
        Map.of(
            "name", arguments -> name,
            "bus", arguments -> "main",
            "identity", arguments -> new Identity(1, 54024, 44),
            "joint", arguments -> new JointSettings(name, "main", 1, false, 0, -90, 90, 10, 0, 0),
            "model", arguments -> Optional.empty(),
            "online", arguments -> true,
            "counters", arguments -> Map.of("timeouts", 3L)));
  }

  private static <T> T stub(Class<T> type, Map<String, Function<Object[], Object>> methods) {
    Object identity = new Object();
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) ->
                switch (method.getName()) {
                  case "equals" -> self == arguments[0];
                  case "hashCode" -> identity.hashCode();
                  default ->
                      method.isDefault() && !methods.containsKey(method.getName())
                          ? InvocationHandler.invokeDefault(self, method, arguments)
                          : methods.get(method.getName()).apply(arguments);
                }));
  }
}
