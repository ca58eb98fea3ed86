package dev.tendon.motion.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.motion.Poses;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import dev.tendon.async.Futures;
import dev.tendon.motion.internal.activity.Activities;
import dev.tendon.motion.internal.activity.Activity;
import dev.tendon.motion.internal.activity.Preparation;
import dev.tendon.motion.internal.play.Motion;
import dev.tendon.motion.internal.play.Movement;
import dev.tendon.motion.internal.play.Mover;
import dev.tendon.motion.internal.play.Replay;
import dev.tendon.motion.internal.play.Route;
import dev.tendon.motion.internal.play.Tolerances;
import dev.tendon.motion.internal.recording.Csv;
import dev.tendon.motion.internal.recording.Recorder;
import dev.tendon.motion.internal.recording.Recordings;
import dev.tendon.motion.internal.request.MotionArguments;
import dev.tendon.motion.internal.request.OfferedPlanner;
import dev.tendon.motion.internal.request.RouteParser;
import dev.tendon.motion.internal.request.TrajectoryParser;
import dev.tendon.motion.internal.sequence.CheckedRounds;
import dev.tendon.motion.internal.sequence.Script;
import dev.tendon.motion.internal.sequence.Sequence;
import dev.tendon.motion.internal.sequence.Stage;
import dev.tendon.text.Names;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The operations, and the motions and recordings that they have started. */
final class MotionOperations {
  private static final String NAME = "name";
  private static final String SERVOS = RouteParser.SERVOS;
  private static final String DURATION = RouteParser.DURATION;
  private static final String OVERWRITE = "overwrite";
  private static final int MOST_SEQUENCES = 64;
  private static final String SWAP = "a shutdown or a bundle swap";

  // Polled separately, so that no motion waits while a recording is saved.
  final Activities motions = new Activities();
  final Activities recorders = new Activities();
  private final Mover mover;
  private final Recordings recordings;
  private final LongSupplier nanoClock;
  private final Executor workers;
  // The first of a name is the one in force.
  private final List<OfferedPlanner> planners = new CopyOnWriteArrayList<>();
  // Fair, so that a cancel never overtakes the motion that was asked for before it.
  private final ReentrantLock turn = new ReentrantLock(true);
  private volatile @Nullable Robot robot;
  private volatile @Nullable Safety safety;
  private volatile @Nullable Poses poses;
  // Guarded by the turn.
  private long tickets;

  /**
   * {@code disk} runs the writes that nothing may wait for, one at a time. {@code workers} run what
   * may take long, each at once.
   */
  MotionOperations(Path home, LongSupplier nanoClock, Executor disk, Executor workers) {
    this.workers = workers;
    mover = new Mover(motions);
    recordings = new Recordings(home, disk);
    this.nanoClock = nanoClock;
  }

  private interface Work {
    @Nullable Object run(MotionArguments arguments, Progress progress);
  }

  private interface Routing {
    Route route(MotionArguments arguments, Robot robot);
  }

  /** The slow part of a request, which moves nothing. */
  private interface Planning {
    Prepared plan(MotionArguments arguments, Robot robot);
  }

  /** What starts a planned motion of these joints. */
  private record Prepared(List<String> joints, Function<Permission, Activity> start) {}

  /** {@code check} throws if a stop has come since the request, even one that has been cleared. */
  private record Permission(String name, Runnable check, Progress progress) {}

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
            (arguments, robot) -> RouteParser.move(arguments, robot, this::pose),
            RouteParser.MOVE_KEYS),
        moving(
            "trajectory",
            "Moves joints through timed points",
            TrajectoryParser::parse,
            List.of("joint_names", "points")),
        planned(
            "sequence",
            "Runs poses, moves, commands and waits in turn, as one motion",
            this::sequence,
            Script.KEYS),
        inTurn(
            "record",
            "Records joints' positions under a name",
            this::record,
            NAME,
            SERVOS,
            DURATION,
            OVERWRITE),
        moving(
            "replay",
            "Moves to a recording's start, then plays it",
            this::replay,
            List.of(NAME, "speed")),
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

  /** Makes a planner a step of sequences, and returns its operation. */
  Operation add(OfferedPlanner planner) {
    planners.add(planner);
    Planning planning =
        (arguments, on) -> {
          Tolerances tolerances = RouteParser.tolerances(arguments, Tolerances.DEFAULT);
          Route route = planner.plan(arguments, joint -> mover.origin(on.servo(joint)));
          planner.requireOffered();
          return new Prepared(route.servos, permission -> start(on, route, tolerances, permission));
        };
    return planned(planner.name, planner.summary, planning, planner.allKeys());
  }

  void remove(OfferedPlanner planner) {
    planner.withdraw();
    planners.remove(planner);
  }

  private Operation moving(String name, String summary, Routing routing, List<String> keys) {
    Work work =
        (arguments, progress) -> {
          Permission permission = permission(name, motionName(arguments), progress);
          return locked(
              () -> {
                Robot on = robot();
                Route route = routing.route(arguments, on);
                Motion motion =
                    start(
                        on,
                        route,
                        RouteParser.tolerances(arguments, Tolerances.DEFAULT),
                        permission);
                overtake(Long.MAX_VALUE, route.servos);
                return tieToCaller(motion, on, progress);
              });
        };
    return offer(name, summary, Operation.Lane.LONG, work, motionKeys(keys));
  }

  /** A motion that is planned out of turn, so that no cancel waits for that. */
  private Operation planned(String name, String summary, Planning planning, List<String> keys) {
    Work work =
        (arguments, progress) -> {
          // A planner may have a name of its own among its keys.
          Permission permission =
              permission(name, keys.contains(NAME) ? "" : motionName(arguments), progress);
          permission.check().run();
          Robot on = robot();
          Preparation preparation =
              locked(
                  () ->
                      motions.add(
                          new Preparation(
                              name, permission.name(), ++tickets, progress, nanoClock)));
          CompletionStage<Object> answer = tieToCaller(preparation, on, progress);
          workers.execute(
              () -> prepare(preparation, () -> planning.plan(arguments, on), permission));
          return answer;
        };
    return offer(name, summary, Operation.Lane.LONG, work, motionKeys(keys));
  }

  private void prepare(
      Preparation preparation, Supplier<Prepared> planning, Permission permission) {
    try {
      Prepared prepared = planning.get();
      turn.lock();
      try {
        preparation.start(prepared.joints(), () -> prepared.start().apply(permission));
        overtake(preparation.ticket, prepared.joints());
      } finally {
        turn.unlock();
      }
    } catch (RuntimeException e) {
      preparation.answer.completeExceptionally(Futures.failure(e));
    }
  }

  /** Keeps the requests before this ticket, which are still being planned, off these joints. */
  private void overtake(long ticket, List<String> joints) {
    motions
        .running(Preparation.class)
        .filter(older -> older.ticket < ticket)
        .forEach(older -> older.lose(joints, ErrorCode.SUPERSEDED, "a newer motion took over"));
  }

  // During the planning, a stop may come and be cleared, or the caller may go.
  private Permission permission(String operation, String name, Progress progress) {
    Safety.State asked = safety().state();
    AtomicReference<@Nullable String> gone = new AtomicReference<>();
    progress.onCancel(gone::set);
    Runnable check =
        () -> {
          safety().state().requireMotionAllowedSince(asked);
          if (gone.get() != null) {
            throw new TendonException(
                ErrorCode.CANCELLED, operation + " was cut off: " + gone.get());
          }
        };
    return new Permission(name, check, progress);
  }

  private static String motionName(MotionArguments arguments) {
    return arguments.has(NAME) ? Names.requireSafe(arguments.text(NAME), "the name") : "";
  }

  private static String[] motionKeys(List<String> keys) {
    return Stream.of(keys, RouteParser.TOLERANCE_KEYS, List.of(NAME))
        .flatMap(List::stream)
        .distinct()
        .toArray(String[]::new);
  }

  private Operation inTurn(String name, String summary, Work work, String... keys) {
    Work locked = (arguments, progress) -> locked(() -> work.run(arguments, progress));
    return offer(name, summary, Operation.Lane.LONG, locked, keys);
  }

  private <T extends @Nullable Object> T locked(Supplier<T> work) {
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

  /** Tells whatever runs on the robot so far to end, and goes on with this one, or with none. */
  void useRobot(@Nullable Robot next) {
    robot = next;
    motions.abortAll(cutOff(SWAP));
    recorders.abortAll(cutOff(SWAP));
  }

  void useSafety(@Nullable Safety next) {
    safety = next;
  }

  void usePoses(@Nullable Poses next) {
    poses = next;
  }

  /** Ends everything, and answers it within {@code patience}. The polling must still be running. */
  void close(Duration patience) {
    useRobot(null);
    List<Activity> left =
        Stream.of(motions, recorders).flatMap(all -> all.running(Activity.class)).toList();
    Futures.endsWithin(
        CompletableFuture.allOf(
            left.stream().map(activity -> activity.answer).toArray(CompletableFuture[]::new)),
        patience);
    left.forEach(Activity::abandon);
  }

  private static TendonException cutOff(String reason) {
    return new TendonException(ErrorCode.CANCELLED, "it was cut off, and has ended: " + reason);
  }

  /** Ends a new activity when its caller or its robot goes, and returns its answer. */
  private CompletionStage<Object> tieToCaller(
      Activity activity, Robot startedOn, Progress progress) {
    progress.onCancel(reason -> activity.abort(cutOff(reason)));
    // The swap does not wait for a start, which may be waiting for a bus.
    if (!startedOn.equals(robot)) {
      activity.abort(cutOff(SWAP));
    }
    return activity.answer;
  }

  private Robot robot() {
    return present(robot, "the device services are");
  }

  private Safety safety() {
    return present(safety, "the stop latch is");
  }

  private static <T> T present(@Nullable T service, String subject) {
    if (service == null) {
      throw new TendonException(
          ErrorCode.BUSY, subject + " starting or being swapped; try again in a moment");
    }
    return service;
  }

  private Map<String, Double> pose(String name) {
    return present(poses, "the poses are").named(name);
  }

  private Prepared sequence(MotionArguments arguments, Robot on) {
    CheckedRounds rounds =
        new CheckedRounds(new Script(arguments, on, this::pose, List.copyOf(planners)), on, mover);
    return new Prepared(
        rounds.joints(),
        permission -> {
          permission.check().run();
          // One that only waits has no joints, and so never ends another.
          if (motions.running(Sequence.class).count() >= MOST_SEQUENCES) {
            throw new TendonException(
                ErrorCode.BUSY, MOST_SEQUENCES + " sequences are running; cancel one first");
          }
          Stage stage = new Stage(on, mover, turn, permission.check(), workers, nanoClock);
          return motions.add(new Sequence(stage, rounds, permission.name(), permission.progress()));
        });
  }

  private Route replay(MotionArguments arguments, Robot on) {
    double speed = arguments.number("speed", 0.01, 100).orElse(1);
    return new Replay(recordings.load(arguments.text(NAME)).on(on), speed);
  }

  private Motion start(Robot on, Route route, Tolerances tolerances, Permission permission) {
    Motion motion =
        mover.start(
            on, route, tolerances, permission.name(), permission.check(), permission.progress());
    mover.prefer(motion);
    return motion;
  }

  private CompletionStage<Object> record(MotionArguments arguments, Progress progress) {
    List<String> servos =
        arguments.has(SERVOS)
            ? arguments.joints(SERVOS, robot())
            : robot().servos().stream()
                .filter(servo -> servo.state().isPresent())
                .filter(servo -> servo.joint().mechanism().shadowOf() == null)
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
    Robot current = robot();
    return tieToCaller(
        Recorder.start(recorders, current, recordings, order, progress, nanoClock),
        current,
        progress);
  }

  /** Answers once the joints stand and the recordings are saved. */
  private CompletionStage<Object> cancel(MotionArguments arguments, Progress progress) {
    Predicate<Activity> chosen = chosen(arguments);
    motions.running(Preparation.class).filter(chosen).forEach(Preparation::cancel);
    if (arguments.has(SERVOS)) {
      List<String> joints = joints(arguments);
      motions
          .running(Preparation.class)
          .forEach(waiting -> waiting.lose(joints, ErrorCode.CANCELLED, "it was cancelled"));
    }
    List<Movement> stopped = motions.running(Movement.class).filter(chosen).toList();
    CompletableFuture<Void> standing =
        CompletableFuture.allOf(
            stopped.stream().map(Movement::cancel).toArray(CompletableFuture[]::new));
    List<Recorder> ended = recorders.running(Recorder.class).filter(chosen).toList();
    ended.forEach(Recorder::finish);
    Map<String, Object> data = new LinkedHashMap<>();
    data.put(
        SERVOS,
        stopped.stream().flatMap(motion -> motion.servos.stream()).distinct().sorted().toList());
    data.put("recordings", ended.stream().map(recorder -> recorder.name).sorted().toList());
    return standing.thenApply(nothing -> data);
  }

  private Predicate<Activity> chosen(MotionArguments arguments) {
    if (arguments.oneOf(List.of(SERVOS, NAME)).isEmpty()) {
      return activity -> true;
    }
    if (arguments.has(NAME)) {
      String name = motionName(arguments);
      return activity -> activity.name.equals(name);
    }
    List<String> joints = joints(arguments);
    return activity -> !Collections.disjoint(activity.servos, joints);
  }

  /** The joints that a cancel names. A shadow stands for its joint too. */
  private List<String> joints(MotionArguments arguments) {
    Robot on = robot();
    List<String> joints = new ArrayList<>(arguments.joints(SERVOS, on));
    for (String name : arguments.names(SERVOS)) {
      // A mistyped name must not pass for a joint that has been stopped. A group's missing joint
      // must not keep the others moving.
      if (!on.groups().containsKey(name)) {
        Optional.ofNullable(on.servo(name).joint().mechanism().shadowOf()).ifPresent(joints::add);
      }
    }
    return joints;
  }

  private Object export(MotionArguments arguments, Progress progress) {
    return Map.of("csv", Csv.write(recordings.load(arguments.text(NAME))));
  }

  private Object importCsv(MotionArguments arguments, Progress progress) {

    // Not stripped: blank lines count in an error's line number, and a leading tab is a cell.
    String csv = arguments.get("csv") instanceof String text ? text : arguments.text("csv");
    String name = arguments.text(NAME);
    Csv.Imported imported = Csv.read(csv, robot());
    Map<String, Object> data =
        new LinkedHashMap<>(recordings.add(name, imported.recording(), arguments.flag(OVERWRITE)));
    if (!imported.warnings().isEmpty()) {
      data.put("warning", String.join(". ", imported.warnings()));
    }
    return data;
  }

  private @Nullable Object delete(MotionArguments arguments, Progress progress) {
    recordings.delete(arguments.text(NAME));
    return null;
  }
}
