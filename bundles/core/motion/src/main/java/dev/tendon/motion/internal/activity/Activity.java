package dev.tendon.motion.internal.activity;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Work on some servos that is polled until it has its answer. */
public abstract class Activity {
  private static final double REPORT_EVERY_SECONDS = 0.25;

  public final List<String> servos;

  /** What {@code cancel} may call it: its recording's name, or the one that it was given. */
  public final String name;

  public final CompletableFuture<Object> answer = new CompletableFuture<>();
  private final Progress progress;
  private double reportedAt = Double.NEGATIVE_INFINITY;

  protected Activity(List<String> servos, String name, Progress progress) {
    this.name = name;
    this.servos = servos;
    this.progress = progress;
  }

  /** Called many times a second, never twice at once. What it throws goes to {@link #abort}. */
  protected abstract void poll();

  /** Tells it to end early, and never blocks. It answers with the cause once it has ended. */
  public abstract void abort(TendonException cause);

  /** Answers for an aborted activity that has not ended in time, and says just that. */
  public abstract void abandon();

  protected final void report(double seconds, double duration, String doing) {
    double done = Math.max(0, Math.min(seconds, duration));
    report(
        seconds,
        done / duration,
        () -> String.format(Locale.ROOT, "%s, %.1f of %.1f s", doing, done, duration));
  }

  /** {@code seconds} is its own time, by which reports are spaced. */
  protected final void report(double seconds, double fraction, Supplier<String> message) {
    if (seconds - reportedAt >= REPORT_EVERY_SECONDS) {
      reportedAt = seconds;
      progress.report(fraction, message.get());
    }
  }

  /** The servo's newest reading, or a refusal that says why there is none. */
  public static ServoState reading(Servo servo) {
    if (servo.model().isEmpty()) {
      throw new TendonException(
          ErrorCode.UNKNOWN_MODEL,
          "no descriptor fits " + servo.name() + "; put one for its model into deploy/");
    }
    return servo
        .state()
        .orElseThrow(
            () ->
                new TendonException(
                    ErrorCode.OFFLINE, servo.name() + " is offline; check its power and cable"));
  }
}
