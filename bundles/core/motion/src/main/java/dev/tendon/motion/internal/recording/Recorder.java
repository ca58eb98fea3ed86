package dev.tendon.motion.internal.recording;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.motion.internal.activity.Activities;
import dev.tendon.motion.internal.activity.Activity;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A recording in the making. However it ends, what it has is saved. It only reads the servos. */
public final class Recorder extends Activity {
  private static final int MOST_AT_ONCE = 8;

  private final Robot robot;
  private final Recordings recordings;
  private final RecordingBuilder recording;
  private final double duration;
  private final LongSupplier nanoClock;
  private final long startNanos;
  private final List<Track> tracks = new ArrayList<>();
  private final Map<String, Long> lastFrames = new HashMap<>();
  private final AtomicReference<@Nullable TendonException> aborted = new AtomicReference<>();
  private double polledAt;

  /** What to record; without {@code seconds}, as much as a recording holds. */
  public record Order(
      String name, List<String> servos, OptionalDouble seconds, boolean overwrite) {}

  private Recorder(
      Robot robot, Recordings recordings, Order order, Progress progress, LongSupplier nanoClock) {
    super(order.servos(), order.name(), progress);
    this.robot = robot;
    this.recordings = recordings;
    this.nanoClock = nanoClock;
    recording = new RecordingBuilder(servos);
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
      servos.forEach(servo -> reading(robot.servo(servo)));
      report(polledAt, duration, "recording " + recordingName);
    }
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
        add(frame, Math.min(now, Math.max(seconds, Math.max(0, polledAt - Track.SAMPLE_SECONDS))));
      }
    }
    polledAt = now;
  }

  private void add(Frame frame, double seconds) {
    for (int i = 0; i < servos.size(); i++) {
      ServoState state = frame.servos().get(servos.get(i));
      if (state != null) {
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
                + recordingName
                + "' was cut off, and may still be being saved; check the disk, and ask for recordings"));
  }

  private void end(@Nullable TendonException cause) {
    if (answer.isDone()) {
      return;
    }
    TendonException failure;
    try {
      Map<String, Object> saved = save();
      if (cause == null) {
        answer.complete(saved);
        return;
      }
      failure =
          new TendonException(
              cause.code(),
              "the recording ended early, and '"
                  + recordingName
                  + "' holds its first "
                  + saved.get("duration_s")
                  + " s: "
                  + cause.getMessage(),
              saved);
    } catch (TendonException e) {
      failure = e;
    }
    answer.completeExceptionally(failure);
  }

  private Map<String, Object> save() {
    try {
      List<double[]> angles = tracks.stream().map(Track::resampled).toList();
      for (int at = 0; at <= Track.sampleAt(Math.min(polledAt, duration)); at++) {
        int sample = at;
        recording.add(
            at * Track.SAMPLE_SECONDS, angles.stream().map(track -> track[sample]).toList());
      }
      return recordings.save(recordingName, recording.build());
    } finally {
      recordings.release(recordingName);
    }
  }
}
