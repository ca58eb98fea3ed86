package dev.tendon.motion.internal.recording;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.async.Futures;
import dev.tendon.motion.internal.activity.Activities;
import dev.tendon.motion.internal.activity.Activity;
import dev.tendon.text.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A recording in the making. However it ends, what it has is saved, and a {@link Draft} keeps most
 * of it through a crash. It only reads the servos.
 */
public final class Recorder extends Activity {
  private static final int MOST_AT_ONCE = 8;
  private static final double DRAFT_EVERY_SECONDS = 0.5;

  private final Robot robot;
  private final Recordings recordings;
  private final RecordingBuilder recording;
  private final double duration;
  private final LongSupplier nanoClock;
  private final long startNanos;
  private final List<Track> tracks = new ArrayList<>();
  private final Map<String, Long> lastFrames = new HashMap<>();
  private final AtomicReference<@Nullable TendonException> aborted = new AtomicReference<>();
  private final Draft draft;
  private CompletableFuture<Void> drafting = CompletableFuture.completedFuture(null);
  private double draftedAt;
  private double polledAt;
  private int sampled;

  /** What to record; without {@code seconds}, as much as a recording holds. */
  public record Order(
      String name, List<String> servos, OptionalDouble seconds, boolean overwrite) {}

  private Recorder(
      Robot robot, Recordings recordings, Order order, Progress progress, LongSupplier nanoClock) {
    super(order.servos(), order.name(), progress);
    this.robot = robot;
    this.recordings = recordings;
    this.nanoClock = nanoClock;
    recording =
        new RecordingBuilder(
            servos,
            servos.stream().map(servo -> robot.servo(servo).joint().mechanism().type()).toList());
    double longest =
        Math.floor(
            (Math.floorDiv(Recording.MOST_NUMBERS, servos.size() + 1) - 1) * Track.SAMPLE_SECONDS);
    duration = order.seconds().orElse(longest);
    if (duration > longest) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "a recording of these servos holds up to "
              + Text.number(longest)
              + " s; ask for less time, or fewer servos");
    }
    for (String servoName : servos) {
      Servo servo = robot.servo(servoName);
      Track track = new Track(duration);
      track.add(0, reading(servo).positionDeg());
      tracks.add(track);
      lastFrames.put(servo.bus(), robot.bus(servo.bus()).latestFrame().map(Frame::seq).orElse(0L));
    }
    startNanos = nanoClock.getAsLong();
    draft = recordings.draft(name, recording);
  }

  public static Recorder start(
      Activities activities,
      Robot robot,
      Recordings recordings,
      Order order,
      Progress progress,
      LongSupplier nanoClock) {
    if (activities.running(Recorder.class).count() >= MOST_AT_ONCE) {
      throw new TendonException(
          ErrorCode.BUSY, MOST_AT_ONCE + " recordings are running; cancel one first");
    }
    recordings.claim(order.name(), order.overwrite());
    try {
      return activities.add(new Recorder(robot, recordings, order, progress, nanoClock));
    } catch (RuntimeException e) {
      recordings.release(order.name());
      throw e;
    }
  }

  @Override
  protected synchronized void poll() {
    TendonException cause = aborted.get();
    if (cause != null || answer.isDone()) {
      end(cause);
      return;
    }
    collect();
    if (polledAt >= duration) {
      end(null);
    } else {
      requireSameJoints();
      report(polledAt, duration, "recording " + name);
      extendDraft();
    }
  }

  private void requireSameJoints() {
    for (int i = 0; i < servos.size(); i++) {
      if (reading(robot.servo(servos.get(i))).type() != recording.types.get(i)) {
        throw new TendonException(
            ErrorCode.CANCELLED, "the unit of " + servos.get(i) + " has changed in tendon.yaml");
      }
    }
  }

  private void extendDraft() {
    if (!drafting.isDone()) {
      return;
    }
    // Throws if the last write failed, which ends the recording.
    Futures.await(drafting, Duration.ZERO);
    if (polledAt - draftedAt >= DRAFT_EVERY_SECONDS) {
      draftedAt = polledAt;
      sampleUpTo(tracks.stream().mapToInt(track -> track.settled(earliest())).min().orElse(0));
      if (sampled > 0) {
        drafting = recordings.extend(draft, recording.build());
      }
    }
  }

  /** The earliest time that a new reading is given. */
  private double earliest() {
    return Math.max(0, polledAt - Track.SAMPLE_SECONDS);
  }

  private void collect() {
    double now = (nanoClock.getAsLong() - startNanos) / 1e9;
    long nowMs = System.currentTimeMillis();
    for (Map.Entry<String, Long> last : lastFrames.entrySet()) {
      Bus bus = robot.bus(last.getKey());
      // A bus that tendon.yaml has set up anew counts from 0 again, which framesAfter cannot know.
      long newest = bus.latestFrame().map(Frame::seq).orElse(last.getValue());
      last.setValue(Math.min(last.getValue(), newest));
      for (Frame frame : bus.framesAfter(last.getValue())) {
        last.setValue(frame.seq());
        // Placed by its age, so that setting the machine's clock leaves no gap.
        double seconds = now - (nowMs - frame.timeMs()) / 1e3;
        add(frame, Math.min(now, Math.max(seconds, earliest())));
      }
    }
    polledAt = now;
  }

  private void add(Frame frame, double seconds) {
    for (int i = 0; i < servos.size(); i++) {
      ServoState state = frame.servos().get(servos.get(i));
      if (state != null && state.type() == recording.types.get(i)) {
        tracks.get(i).add(seconds, state.positionDeg());
      }
    }
  }

  /** Ends it as its user asked, which is no failure, and returns once it is saved. */
  public synchronized void finish() {
    try {
      collect();
      end(null);
    } catch (TendonException e) {
      end(e);
    }
  }

  // The next poll saves it, since the caller may be the framework's thread or the bridge's.
  @Override
  public void abort(TendonException cause) {
    aborted.compareAndSet(null, cause);
  }

  @Override
  public void abandon() {
    answer.completeExceptionally(
        new TendonException(
            ErrorCode.TIMEOUT,
            "the recording '"
                + name
                + "' was cut off, and may still be being saved; check the disk, and ask for recordings"));
  }

  private void end(@Nullable TendonException cause) {
    if (answer.isDone()) {
      return;
    }
    try {
      answer.complete(conclude(cause));
    } catch (TendonException e) {
      answer.completeExceptionally(e);
    }
  }

  private Map<String, Object> conclude(@Nullable TendonException cause) {
    draft.close();
    try {
      Map<String, Object> saved = save();
      if (cause != null) {
        throw endedEarly(cause, saved);
      }
      return saved;
    } finally {
      recordings.release(name);
    }
  }

  private Map<String, Object> save() {
    try {
      sampleUpTo(Track.sampleAt(Math.min(polledAt, duration)) + 1);
      Map<String, Object> saved = recordings.save(name, recording.build());
      recordings.discardDraft(name);
      return saved;
    } catch (TendonException e) {
      throw salvage(e);
    }
  }

  /** Keeps the draft in place of the whole, and returns the failure that says how that went. */
  private TendonException salvage(TendonException cause) {
    String kept;
    try {
      Optional<Map<String, Object>> saved = recordings.salvage(name);
      if (saved.isPresent()) {
        return endedEarly(cause, saved.get());
      }
      kept = "nothing of it is kept";
    } catch (TendonException e) {
      kept = "what had reached the disk is listed once that can be written again";
    }
    return new TendonException(
        cause.code(), "the recording was not saved, and " + kept + ": " + cause.getMessage());
  }

  private static TendonException endedEarly(TendonException cause, Map<String, Object> saved) {
    return new TendonException(
        cause.code(),
        "the recording ended early, and '%s' holds its first %s s: %s"
            .formatted(saved.get("name"), saved.get("duration_s"), cause.getMessage()),
        saved);
  }

  private void sampleUpTo(int count) {
    List<double[]> angles = tracks.stream().map(Track::resampled).toList();
    for (; sampled < count; sampled++) {
      recording.add(
          sampled * Track.SAMPLE_SECONDS, angles.stream().map(track -> track[sampled]).toList());
    }
  }
}
