package dev.tendon.motion.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Two joints, a and b, of 4,096 pulses and 30 rpm, whose readings and time a test sets. */
final class FakeRobot {
  final Map<String, Double> angles = new TreeMap<>(Map.of("a", 0.0, "b", 0.0));
  final Map<String, Mechanism> mechanisms = new HashMap<>();
  final Map<String, List<String>> groups = new HashMap<>(Map.of("all", List.of("a", "b")));
  final List<Run> runs = new ArrayList<>();
  private final List<Frame> frames = new ArrayList<>();
  long nowMs;
  double velocityRpm;
  Runnable whilePlanning = () -> {};
  Safety.State latch = new Safety.State(false, false, null);
  String whyNotReady;
  String controller;
  // While set, a cancelled course is not done until the test says that its joints stand.
  boolean slowToStand;

  /** A course that has been handed over. */
  final class Run {
    final Course course;
    final CompletableFuture<Void> done = new CompletableFuture<>();
    long startMs = nowMs;
    boolean cancelled;

    Run(Course course) {
      this.course = course;
    }

    boolean cancel() {
      cancelled = true;
      return !slowToStand && stand();
    }

    boolean stand() {
      return done.completeExceptionally(new TendonException(ErrorCode.CANCELLED, "stopped"));
    }

    double seconds() {
      return Math.min(course.durationSeconds(), (nowMs - startMs) / 1e3);
    }
  }

  Robot robot() {
    Bus bus =
        stub(
            Bus.class,
            Map.of(
                "latestFrame", none -> frames.stream().reduce((older, newer) -> newer),
                "framesAfter",
                    seq -> List.copyOf(frames.subList(((Long) seq).intValue(), frames.size()))));
    return stub(
        Robot.class,
        Map.of(
            "servo",
            name -> servo((String) name),
            "servos",
            none -> angles.keySet().stream().map(this::servo).toList(),
            "bus",
            name -> bus,
            "groups",
            none -> groups,
            "members",
            name -> groups.getOrDefault(name, List.of((String) name)),
            "follow",
            course -> follow((Course) course)));
  }

  Run run() {
    return runs.get(runs.size() - 1);
  }

  /** Time passes in which no bus runs, so that the course's clock stands still. */
  void pause(long millis) {
    nowMs += millis;
    run().startMs += millis;
  }

  /** One bus cycle, 20 ms after the last. */
  void cycle() {
    nowMs += 20;
    Map<String, ServoState> states = new HashMap<>();
    angles.keySet().forEach(name -> states.put(name, state(name)));
    // A time ahead of the wall clock counts as now, so the machine's speed plays no part.
    frames.add(new Frame(frames.size() + 1, Long.MAX_VALUE / 2, states));
  }

  private Following follow(Course course) {
    runs.forEach(
        older ->
            older.done.completeExceptionally(new TendonException(ErrorCode.SUPERSEDED, "newer")));
    Run run = new Run(course);
    runs.add(run);
    return stub(
        Following.class,
        Map.of(
            "done", none -> run.done,
            "elapsedSeconds", none -> run.seconds(),
            "finish", none -> run.done.complete(null),
            "cancel", none -> run.cancel()));
  }

  private Servo servo(String name) {
    Model model = stub(Model.class, Map.of("pulsesPerRev", none -> 4096));
    return stub(
        Servo.class,
        Map.of(
            "name",
            none -> name,
            "bus",
            none -> "main",
            "model",
            none -> Optional.of(model),
            "joint",
            none ->
                new JointSettings(
                    name,
                    "main",
                    1,
                    false,
                    0,
                    -1e9,
                    1e9,
                    30,
                    0,
                    0,
                    ServoSetup.NONE,
                    mechanism(name)),
            "whyNotReady",
            none -> Optional.ofNullable(whyNotReady),
            "topSpeedRpm",
            none -> {
              whilePlanning.run();
              return 30.0;
            },
            "state",
            none -> angles.containsKey(name) ? Optional.of(state(name)) : Optional.empty()));
  }

  private ServoState state(String name) {
    return new ServoState(
        nowMs,
        angles.get(name),
        0,
        velocityRpm,
        null,
        null,
        null,
        true,
        Mode.POSITION,
        null,
        List.of(),
        null,
        runs.isEmpty() || run().done.isDone() || run().cancelled ? controller : "motion",
        mechanism(name).type());
  }

  private Mechanism mechanism(String name) {
    return mechanisms.getOrDefault(name, Mechanism.DIRECT);
  }

  static <T> T stub(Class<T> type, Map<String, Function<Object, Object>> methods) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) ->
                method.getName().equals("equals")
                    ? proxy == arguments[0]
                    : methods
                        .get(method.getName())
                        .apply(arguments == null ? null : arguments[0])));
  }
}
