package dev.tendon.motion.internal.play;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Following;
import dev.tendon.api.robot.Robot;
import dev.tendon.async.Futures;
import dev.tendon.motion.internal.curve.Curve;
import dev.tendon.motion.internal.curve.Knot;
import dev.tendon.text.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A plan that is under way. It answers when its course is done, that is, once its joints stand. */
public final class Motion extends Movement {
  private final Robot robot;
  private final Plan plan;
  private final Following following;
  private final List<Tracking> trackings;
  // Set once the course has been told to end, in any way. Its readings are judged no further.
  private volatile boolean ending;

  Motion(Robot robot, Plan plan, String name, List<Tracking> trackings, Progress progress) {
    super(plan.servos(), name, progress);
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

  @Override
  protected void supersede() {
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
            "%1$s is at %2$s %4$s and does not reach %3$s %4$s, so the motion was stopped; see whether something blocks it, or raise its current cap or tolerance_%4$s"
                .formatted(
                    servos.get(i),
                    Text.number(tracking.positionDeg()),
                    Text.number(curve.position(seconds)),
                    tracking.unit));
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
      Tracking tracking = trackings.get(i);
      reached.put(servos.get(i), Map.of("position_" + tracking.unit, tracking.positionDeg()));
    }
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("duration_s", Math.round(plan.durationSeconds() * 1000) / 1000.0);
    data.put("servos", reached);
    return data;
  }

  @Override
  public void abort(TendonException cause) {
    aborted.compareAndSet(null, cause);
    ending = true;
    following.cancel();
  }
}
