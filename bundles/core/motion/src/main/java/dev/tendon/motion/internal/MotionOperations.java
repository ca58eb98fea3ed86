package dev.tendon.motion.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.motion.internal.activity.Activities;
import dev.tendon.motion.internal.activity.Activity;
import dev.tendon.motion.internal.play.Mover;
import dev.tendon.motion.internal.play.Replay;
import dev.tendon.motion.internal.play.Route;
import dev.tendon.motion.internal.recording.Csv;
import dev.tendon.motion.internal.recording.Recorder;
import dev.tendon.motion.internal.recording.Recordings;
import dev.tendon.text.Names;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The operations, and the motions and recordings that they have started. */
final class MotionOperations {
  private static final String NAME = "name";
  private static final String SERVOS = "servos";
  private static final String DURATION = "duration_s";
  private static final String TOLERANCE = "tolerance_deg";
  private static final String OVERWRITE = "overwrite";
  private static final double DEFAULT_TOLERANCE_DEG = 1;

  // Apart, so that no motion waits while a recording is saved.
  final Activities motions = new Activities();
  final Activities takes = new Activities();
  final StopGuard permits = new StopGuard();
  private final Mover mover;
  private final Recordings recordings;
  private final LongSupplier nanoClock;
  // Fair, so that a cancel never overtakes the motion that was asked for before it.
  private final ReentrantLock turn = new ReentrantLock(true);
  private volatile @Nullable Robot robot;

  MotionOperations(Path home, LongSupplier nanoClock) {
    mover = new Mover(motions, nanoClock);
    recordings = new Recordings(home);
    this.nanoClock = nanoClock;
  }

  private interface Work {
    @Nullable Object run(MotionArguments arguments, Progress progress);
  }

  private interface Routing {
    Route route(MotionArguments arguments);
  }

  private record Offered(String name, String summary, Lane lane, List<String> keys, Work work)
      implements Operation {
    @Override
    public @Nullable Object run(Map<String, Object> arguments, Progress progress) {
      return work.run(new MotionArguments(arguments, name, keys), progress);
    }
  }

  List<Operation> all() {
    return List.of(
        moving(
            "move",
            "Moves joints together on a smooth curve",
            RouteParser::move,
            SERVOS,
            DURATION,
            TOLERANCE),
        moving(
            "trajectory",
            "Moves joints through timed points",
            RouteParser::trajectory,
            "joint_names",
            "points",
            TOLERANCE),
        inTurn(
            "record",
            "Records joints' angles under a name",
            this::record,
            NAME,
            SERVOS,
            DURATION,
            OVERWRITE),
        moving(
            "replay",
            "Moves to a recording's start, then plays it",
            this::replay,
            NAME,
            "speed",
            TOLERANCE),
        inTurn("cancel", "Ends motions and recordings", this::cancel, SERVOS, NAME),
        onFiles("recordings", "Lists the recordings", (arguments, progress) -> recordings.list()),
        onFiles("export_recording", "Gives a recording as CSV", this::export, NAME),
        onFiles(
            "import_recording",
            "Makes a recording from CSV",
            this::importCsv,
            NAME,
            "csv",
            OVERWRITE),
        onFiles("delete_recording", "Deletes a recording", this::delete, NAME));
  }

  private Operation moving(String name, String summary, Routing routing, String... keys) {
    Work permitted =
        (arguments, progress) -> {
          Runnable permit = permits.issue();
          return locked(() -> start(routing.route(arguments), arguments, permit, progress));
        };
    return offer(name, summary, Operation.Lane.LONG, permitted, keys);
  }

  private Operation inTurn(String name, String summary, Work work, String... keys) {
    Work locked = (arguments, progress) -> locked(() -> work.run(arguments, progress));
    return offer(name, summary, Operation.Lane.LONG, locked, keys);
  }

  private @Nullable Object locked(Supplier<@Nullable Object> work) {
    turn.lock();
    try {
      return work.get();
    } finally {
      turn.unlock();
    }
  }

  private static Operation onFiles(String name, String summary, Work work, String... keys) {
    return offer(name, summary, Operation.Lane.ORDERED, work, keys);
  }

  private static Operation offer(
      String name, String summary, Operation.Lane lane, Work work, String... keys) {
    String help = keys.length == 0 ? summary : summary + " (" + String.join(", ", keys) + ")";
    return new Offered(name, help, lane, List.of(keys), work);
  }

  /** Ends whatever runs on the robot so far, and goes on with this one, or with none. */
  void use(@Nullable Robot next) {
    turn.lock();
    try {
      robot = next;
      TendonException cutOff =
          new TendonException(
              ErrorCode.CANCELLED,
              "cut off by a shutdown or a bundle swap; check the state and try again");
      motions.failAll(cutOff);
      takes.failAll(cutOff);
    } finally {
      turn.unlock();
    }
  }

  private Robot robot() {
    return Optional.ofNullable(robot)
        .orElseThrow(
            () ->
                new TendonException(
                    ErrorCode.BUSY,
                    "the device services are starting or being swapped; try again in a moment"));
  }

  private Route replay(MotionArguments arguments) {
    double speed = arguments.number("speed", 0.01, 100).orElse(1);
    String name = arguments.text(NAME);
    return new Replay(name, recordings.load(name), speed);
  }

  private CompletionStage<Object> start(
      Route route, MotionArguments arguments, Runnable permit, Progress progress) {
    double tolerance = arguments.number(TOLERANCE, 0, 360).orElse(DEFAULT_TOLERANCE_DEG);
    return mover.start(robot(), route, tolerance, permit, progress);
  }

  private CompletionStage<Object> record(MotionArguments arguments, Progress progress) {
    List<String> servos =
        arguments.has(SERVOS)
            ? arguments.names(SERVOS)
            : robot().servos().stream()
                .filter(servo -> servo.state().isPresent())
                .map(Servo::name)
                .toList();
    if (servos.isEmpty()) {
      throw new TendonException(
          ErrorCode.OFFLINE,
          "no servo is online, so there is nothing to record; see the bus's state");
    }
    Recorder.Order order =
        new Recorder.Order(
            arguments.text(NAME),
            servos,
            arguments.number(DURATION, 0.1, Route.MOST_SECONDS),
            arguments.flag(OVERWRITE));
    return Recorder.start(takes, robot(), recordings, order, progress, nanoClock);
  }

  private Object cancel(MotionArguments arguments, Progress progress) {
    Predicate<Activity> chosen = chosen(arguments);
    List<Activity> stopped = motions.running(Activity.class).filter(chosen).toList();
    stopped.forEach(Activity::cancel);
    List<Recorder> ended = takes.running(Recorder.class).filter(chosen).toList();
    ended.forEach(Activity::cancel);
    Map<String, Object> data = new LinkedHashMap<>();
    data.put(SERVOS, stopped.stream().flatMap(motion -> motion.servos.stream()).sorted().toList());
    data.put("recordings", ended.stream().map(take -> take.recordingName).sorted().toList());
    return data;
  }

  private Predicate<Activity> chosen(MotionArguments arguments) {
    if (arguments.oneOf(List.of(SERVOS, NAME)).isEmpty()) {
      return activity -> true;
    }
    if (arguments.has(NAME)) {
      String name = Names.requireSafe(arguments.text(NAME), "the recording's name");
      return activity -> activity.recordingName.equals(name);
    }
    List<String> servos = arguments.names(SERVOS);
    // A mistyped name must not pass for a joint that has been stopped.
    servos.forEach(robot()::servo);
    return activity -> !Collections.disjoint(activity.servos, servos);
  }

  private Object export(MotionArguments arguments, Progress progress) {
    return Map.of("csv", Csv.write(recordings.load(arguments.text(NAME))));
  }

  private Object importCsv(MotionArguments arguments, Progress progress) {
    List<String> known = robot().servos().stream().map(Servo::name).toList();
    // Not stripped: blank lines count in an error's line number, and a leading tab is a cell.
    String csv = arguments.get("csv") instanceof String text ? text : arguments.text("csv");
    return recordings.add(arguments.text(NAME), Csv.read(csv, known), arguments.flag(OVERWRITE));
  }

  private @Nullable Object delete(MotionArguments arguments, Progress progress) {
    recordings.delete(arguments.text(NAME));
    return null;
  }
}
