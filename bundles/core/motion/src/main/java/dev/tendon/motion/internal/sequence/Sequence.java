package dev.tendon.motion.internal.sequence;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.async.Futures;
import dev.tendon.motion.internal.play.MotionJoint;
import dev.tendon.motion.internal.play.Movement;
import dev.tendon.motion.internal.play.Mover;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A script that is under way, as one motion. Starting a step waits for a bus, so a poll only hands
 * the work to a worker. One runs at a time.
 */
public final class Sequence extends Movement {
  private static final Logger LOG = LoggerFactory.getLogger(Sequence.class);
  // As for a course, with the time between two polls.
  private static final double LONGEST_GAP_SECONDS = 1.1;

  private final Stage stage;
  private final Robot robot;
  private final Script script;
  private final long startNanos;
  private final AtomicInteger wakes = new AtomicInteger();
  private final Map<String, JointWatch> watches = new LinkedHashMap<>();
  // Done once the motions that it took its joints from have ended.
  private final CompletableFuture<Void> cleared;
  private final boolean tookOver;
  private CheckedRounds rounds;
  private @Nullable Halting opening;
  private @Nullable CompletableFuture<List<SequenceStep>> round;
  private @Nullable Halting closing;
  private volatile @Nullable StepRun run;
  private volatile long roundsDone;
  private volatile int step;
  private volatile double polledAt;

  /** Takes its joints from older motions, which stop. The caller must hold the turn. */
  public Sequence(Stage stage, CheckedRounds rounds, String name, Progress progress) {
    super(rounds.joints(), name, progress);
    this.stage = stage;
    this.rounds = rounds;
    robot = stage.robot();
    script = rounds.script;
    startNanos = stage.nanoClock().getAsLong();
    CompletableFuture<?>[] older =
        stage
            .mover()
            .overlapping(servos)
            .map(
                motion ->
                    motion.end(
                        new TendonException(ErrorCode.SUPERSEDED, "a newer sequence took over")))
            .toArray(CompletableFuture<?>[]::new);
    tookOver = older.length > 0;
    cleared = CompletableFuture.allOf(older);
  }

  private double seconds() {
    return (stage.nanoClock().getAsLong() - startNanos) / 1e9;
  }

  @Override
  protected void poll() {
    double now = seconds();
    if (now - polledAt > LONGEST_GAP_SECONDS) {
      abort(
          new TendonException(
              ErrorCode.TIMEOUT, "the node was held up for too long to go on; send it again"));
    }
    polledAt = now;
    wake();
    if (aborted.get() == null && roundsDone < script.rounds) {
      report(now);
    }
  }

  private void report(double now) {
    StepRun current = run;
    int at = step;
    long done = roundsDone;
    double share = (at + (current == null ? 0 : current.fraction(now))) / script.steps.size();
    boolean endless = script.rounds == Script.FOREVER;
    report(
        now,
        Math.min(1, endless ? share : (done + share) / script.rounds),
        () ->
            "step %d of %d (%s)"
                    .formatted(at + 1, script.steps.size(), script.steps.get(at).title())
                + (script.rounds == 1 ? "" : ", round " + (done + 1))
                + (script.rounds == 1 || endless ? "" : " of " + script.rounds));
  }

  private void wake() {
    if (!answer.isDone() && wakes.getAndIncrement() == 0) {
      stage.workers().execute(this::work);
    }
  }

  private void work() {
    for (int seen = wakes.get(); seen > 0; seen = wakes.addAndGet(-seen)) {
      try {
        if (aborted.get() == null && roundsDone < script.rounds) {
          advance();
        }
      } catch (RuntimeException e) {
        abort(failure(e));
      }
      try {
        if (!answer.isDone() && (aborted.get() != null || roundsDone == script.rounds)) {
          close();
        }
      } catch (RuntimeException e) {
        answer.completeExceptionally(graver(failure(e)));
      }
    }
  }

  private static TendonException failure(RuntimeException thrown) {
    if (!(thrown instanceof TendonException)) {
      LOG.error("A sequence failed", thrown);
    }
    return Futures.failure(thrown);
  }

  private void requireWanted() {
    TendonException cause = aborted.get();
    if (cause != null) {
      throw cause;
    }
    stage.permitted().run();
    script.requirePlanners();
  }

  private void advance() {
    requireWanted();
    if (round == null && !open()) {
      return;
    }
    StepRun current = run;
    if (current != null && current.done(seconds())) {
      run = null;
      step = (step + 1) % script.steps.size();
      if (step == 0) {
        long done = roundsDone + 1;
        roundsDone = done;
        if (done == script.rounds) {
          return;
        }
        round = nextRound();
      }
      current = null;
    }
    for (JointWatch watch : watches.values()) {
      if (current == null || !current.holds(watch.name)) {
        watch.requireUndisturbed();
      }
    }
    if (current == null && round != null && round.isDone()) {
      begin(steps(round).get(step));
    }
  }

  private List<SequenceStep> steps(CompletableFuture<List<SequenceStep>> planned) {
    try {
      return Futures.await(planned, Duration.ZERO);
    } catch (TendonException e) {
      // It names its own step.
      aborted.compareAndSet(null, e);
      throw e;
    }
  }

  private void begin(SequenceStep next) {
    StepRun started = StepRun.of(next, stage, watches, seconds());
    stage.turn().lock();
    try {
      requireWanted();
      started.start(this::requireWanted, this::wake);
      run = started;
    } finally {
      stage.turn().unlock();
    }
  }

  /** Brings its joints to rest, and returns whether they are. */
  private boolean open() {
    if (!cleared.isDone()) {
      return false;
    }
    Futures.await(cleared, Duration.ZERO);
    boolean first = opening == null;
    if (opening == null) {
      opening = new Halting(robot, seconds());
      for (String joint : servos) {
        Servo servo = robot.servo(joint);
        if (servo.state().filter(state -> isUnderWay(servo, state)).isPresent()) {
          takeAndStop(opening, servo);
        }
      }
    }
    boolean moved = tookOver || !first || !opening.isEmpty();
    if (!opening.done(seconds())) {
      return false;
    }
    servos.forEach(joint -> watches.put(joint, new JointWatch(robot, joint)));
    round =
        moved
            ? CompletableFuture.supplyAsync(
                () -> {
                  // They have gone on since the check.
                  rounds = new CheckedRounds(script, robot, stage.mover());
                  return rounds.next();
                },
                stage.workers())
            : nextRound();
    return true;
  }

  private static boolean isUnderWay(Servo servo, ServoState state) {
    double off = Standstill.offGoal(state);
    return Double.isFinite(off)
        && (state.owner() != null
            || (Mover.speed(servo, state) != 0 && off > Standstill.noise(servo)));
  }

  // In turn, and asked again, so that it takes no joint from a motion that has just started.
  private void takeAndStop(Halting halting, Servo servo) {
    stage.turn().lock();
    try {
      requireWanted();
      halting.takeAndStop(servo);
    } finally {
      stage.turn().unlock();
    }
  }

  private CompletableFuture<List<SequenceStep>> nextRound() {
    return rounds.ready()
        ? CompletableFuture.completedFuture(rounds.next())
        : CompletableFuture.supplyAsync(rounds::next, stage.workers());
  }

  /** However it ends, nothing that it has set going goes on. */
  private void close() {
    StepRun current = run;
    TendonException cause = aborted.get();
    if (current != null && cause != null) {
      current.abort(cause);
    }
    // A command that is on its way to the wire would undo the halt.
    if (current != null && !current.sent()) {
      return;
    }
    if (closing == null) {
      closing = halt(current);
    }
    if (!closing.done(seconds()) || (current != null && !current.ended()) || !cleared.isDone()) {
      return;
    }
    if (cause == null) {
      answer.complete(arrival());
    } else {
      answer.completeExceptionally(cause);
    }
  }

  private Halting halt(@Nullable StepRun current) {
    Halting halting = new Halting(robot, seconds());
    watches.values().forEach(watch -> watch.haltIfTurning(halting, aborted.get() != null));
    for (JointWatch watch : watches.values()) {
      // A joint that has come to rest keeps its goal, and so a gripper its grip.
      if (current != null && current.awaits(watch.name) && watch.isDriven()) {
        halting.stop(watch.servo);
      }
    }
    return halting;
  }

  private TendonException graver(TendonException unstopped) {
    TendonException cause = aborted.get();
    if (cause == null) {
      return unstopped;
    }
    return new TendonException(
        unstopped.code(),
        cause.getMessage().contains(unstopped.getMessage())
            ? cause.getMessage()
            : "the sequence has ended, but "
                + unstopped.getMessage()
                + " ("
                + cause.getMessage()
                + ")");
  }

  private Map<String, Object> arrival() {
    Map<String, Object> reached = new LinkedHashMap<>();
    for (JointWatch watch : watches.values()) {
      String key = "position_" + MotionJoint.typeOf(watch.servo).positionUnit();
      watch
          .servo
          .state()
          .ifPresent(state -> reached.put(watch.name, Map.of(key, state.positionDeg())));
    }
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("duration_s", Math.round(seconds() * 1000) / 1000.0);
    data.put("rounds", roundsDone);
    data.put("servos", reached);
    return data;
  }

  @Override
  protected void supersede() {
    abort(new TendonException(ErrorCode.SUPERSEDED, "a newer motion took over"));
  }

  @Override
  public void abort(TendonException cause) {
    long done = Math.min(roundsDone, script.rounds - 1);
    if (aborted.compareAndSet(null, Script.at(script.place(done, step), cause))) {
      StepRun current = run;
      if (current != null) {
        current.abort(cause);
      }
      wake();
    }
  }
}
