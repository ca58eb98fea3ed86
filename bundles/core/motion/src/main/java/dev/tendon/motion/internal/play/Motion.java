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
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A plan that is under way. It answers when its course is done, that is, once its joints stand. */
public final class Motion extends Activity {
  private static final Set<ErrorCode> UNCONFIRMED = Set.of(ErrorCode.OFFLINE, ErrorCode.TIMEOUT);

  private final Robot robot;
  private final Plan plan;
  private final Following following;
  private final List<Tracking> trackings;
  private final AtomicReference<@Nullable TendonException> aborted = new AtomicReference<>();
  // Set once the course has been told to end, in any way. Its readings are judged no further.
  private volatile boolean ending;

  Motion(
      Robot robot, Plan plan, String recordingName, List<Tracking> trackings, Progress progress) {
    super(plan.servos(), recordingName, progress);
    this.robot = robot;
    this.plan = plan;
    this.trackings = trackings;
    following = robot.follow(plan);
    var unused = following.done().whenComplete((nothing, thrown) -> ended(thrown));
  }

  // This may run on a bus thread, so it takes no lock.
  private void ended(@Nullable Throwable thrown) {
    if (thrown == null) {
      answer.complete(arrival());
      return;
    }
    TendonException failure = Futures.failure(thrown);
    // Any other code, such as that of a joint which cannot be stopped, is graver than the cause.
    answer.completeExceptionally(
        failure.code() == ErrorCode.CANCELLED
            ? Objects.requireNonNullElse(aborted.get(), failure)
            : withoutData(failure));
  }

  // The data of a motion's answer is its arrival and nothing else. The message names the joints.
  private static TendonException withoutData(TendonException failure) {
    return new TendonException(failure.code(), failure.getMessage());
  }

  /** Where it commands a joint to be now; empty if the joint is not, or no longer, its own. */
  Optional<Knot> commanded(String servo) {
    int joint = servos.indexOf(servo);
    return joint < 0 || ending || following.done().isDone()
        ? Optional.empty()
        : Optional.of(plan.curves().get(joint).at(following.elapsedSeconds()));
  }

  /** A newer motion has ended its course. The answer follows when its other joints stand. */
  void supersede() {
    ending = true;
  }

  @Override
  protected void poll() {
    if (ending) {
      return;
    }
    double duration = plan.durationSeconds();
    double seconds = Math.min(following.elapsedSeconds(), duration);
    double overtime = 0;
    for (int i = 0; i < servos.size(); i++) {
      Curve curve = plan.curves().get(i);
      Tracking tracking = trackings.get(i);
      tracking.note(robot.servo(servos.get(i)).state().orElse(null), curve, seconds);
      overtime = Math.max(overtime, tracking.overtimeSeconds());
      if (tracking.blocked()) {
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
      ending = true;
      following.finish();
    } else {
      report(seconds + overtime, duration, seconds < duration ? "moving" : "arriving");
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

  /** Ends it as its user asked. Done once its joints stand; it fails if one may not. */
  public CompletableFuture<Void> cancel() {
    abort(
        new TendonException(
            ErrorCode.CANCELLED, "the motion was cancelled, and its joints are stopped"));
    return answer.handle(
        (data, thrown) -> {
          // The cause of an abort is the answer only if the joints stand, whatever its code.
          if (thrown instanceof TendonException failure
              && !failure.equals(aborted.get())
              && UNCONFIRMED.contains(failure.code())) {
            throw failure;
          }
          return null;
        });
  }

  @Override
  public void abort(TendonException cause) {
    aborted.compareAndSet(null, cause);
    ending = true;
    following.cancel();
  }

  @Override
  public void abandon() {
    answer.completeExceptionally(
        new TendonException(
            ErrorCode.TIMEOUT,
            "the motion was told to end, but %s may still be moving; send stop"
                .formatted(String.join(", ", servos))));
  }
}
