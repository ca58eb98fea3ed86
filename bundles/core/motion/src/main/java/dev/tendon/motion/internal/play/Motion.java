package dev.tendon.motion.internal.play;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Following;
import dev.tendon.api.robot.Robot;
import dev.tendon.async.Futures;
import dev.tendon.motion.internal.activity.Activity;
import dev.tendon.motion.internal.curve.Curve;
import dev.tendon.motion.internal.curve.Knot;
import dev.tendon.text.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A plan that is under way, until its one answer. */
final class Motion extends Activity {
  private static final double LONGEST_SETTLING_SECONDS = 30;

  private final Robot robot;
  private final Plan plan;
  private final Following following;
  private final List<Tracking> trackings;
  private final LongSupplier nanoClock;
  private final long startNanos;
  private volatile @Nullable TendonException verdict;

  Motion(
      Robot robot,
      Plan plan,
      String recordingName,
      List<Tracking> trackings,
      Progress progress,
      LongSupplier nanoClock) {
    super(plan.servos(), recordingName, progress);
    this.robot = robot;
    this.plan = plan;
    this.trackings = trackings;
    this.nanoClock = nanoClock;
    following = robot.follow(plan);
    // The course's own time stands still at its end, while the joints are still arriving.
    startNanos = nanoClock.getAsLong() - (long) (following.elapsedSeconds() * 1e9);
    // This may run on a bus thread, so it takes no lock.
    var unused =
        following
            .done()
            .whenComplete(
                (nothing, thrown) -> {
                  if (thrown != null) {
                    answer.completeExceptionally(
                        Objects.requireNonNullElse(verdict, Futures.failure(thrown)));
                  }
                });
  }

  /** Where it commands a joint to be now; empty if the joint is not, or no longer, its own. */
  Optional<Knot> commanded(String servo) {
    int joint = servos.indexOf(servo);
    return joint < 0 || following.done().isDone()
        ? Optional.empty()
        : Optional.of(plan.curves().get(joint).at(following.elapsedSeconds()));
  }

  @Override
  protected void look() {
    double seconds = (nanoClock.getAsLong() - startNanos) / 1e9;
    double duration = plan.durationSeconds();
    for (int i = 0; i < servos.size(); i++) {
      Curve curve = plan.curves().get(i);
      Tracking tracking = trackings.get(i);
      robot.servo(servos.get(i)).state().ifPresent(state -> tracking.note(state, curve, seconds));
      if (tracking.blocked()
          || (!tracking.arrived() && seconds > duration + LONGEST_SETTLING_SECONDS)) {
        throw new TendonException(
            ErrorCode.TIMEOUT,
            "%s is at %s deg and does not reach %s deg, so the motion was stopped; see whether something blocks it, or raise its current cap or tolerance_deg"
                .formatted(
                    servos.get(i),
                    Text.number(tracking.positionDeg()),
                    Text.number(curve.position(seconds))));
      }
    }
    if (trackings.stream().allMatch(Tracking::arrived)) {
      following.finish();
      var unused = following.done().thenRun(() -> answer.complete(arrival()));
    } else {
      report(seconds, duration, seconds < duration ? "moving" : "arriving");
    }
  }

  private Map<String, Object> arrival() {
    Map<String, Object> reached = new LinkedHashMap<>();
    for (int i = 0; i < servos.size(); i++) {
      reached.put(servos.get(i), Map.of("position_deg", trackings.get(i).positionDeg()));
    }
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("duration_s", Math.round(plan.durationSeconds() * 1000) / 1000.0);
    data.put("servos", reached);
    return data;
  }

  @Override
  public void cancel() {
    fail(
        new TendonException(
            ErrorCode.CANCELLED, "the motion was cancelled, and its joints are stopped"));
  }

  @Override
  public void fail(TendonException cause) {
    if (!following.done().isDone()) {
      verdict = cause;
      following.cancel();
      answer.completeExceptionally(cause);
    } else if (!following.done().isCompletedExceptionally()) {
      answer.complete(arrival());
    }
  }
}
