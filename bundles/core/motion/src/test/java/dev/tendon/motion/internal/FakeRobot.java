package dev.tendon.motion.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.Robot;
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
  final List<Run> runs = new ArrayList<>();
  private final List<Frame> frames = new ArrayList<>();
  long nowMs;
  double velocityRpm;
  Runnable whilePlanning = () -> {};

  /** A course that has been handed over. */
  final class Run {
    final Course course;
    final CompletableFuture<Void> done = new CompletableFuture<>();
    final long startMs = nowMs;

    Run(Course course) {
      this.course = course;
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
            "servo", name -> servo((String) name),
            "servos", none -> angles.keySet().stream().map(this::servo).toList(),
            "bus", name -> bus,
            "follow", course -> follow((Course) course)));
  }

  Run run() {
    return runs.get(runs.size() - 1);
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
            "cancel",
                none ->
                    run.done.completeExceptionally(
                        new TendonException(ErrorCode.CANCELLED, "stopped"))));
  }

  private Servo servo(String name) {
    Model model = stub(Model.class, Map.of("pulsesPerRev", none -> 4096));
    return stub(
        Servo.class,
        Map.of(
            "name", none -> name,
            "bus", none -> "main",
            "model", none -> Optional.of(model),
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
        List.of());
  }

  static <T> T stub(Class<T> type, Map<String, Function<Object, Object>> methods) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) ->
                methods.get(method.getName()).apply(arguments == null ? null : arguments[0])));
  }
}
