package dev.tendon.motion.internal.sequence;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import dev.tendon.motion.internal.play.Motion;
import dev.tendon.motion.internal.play.Move;
import dev.tendon.motion.internal.play.Passage;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A step that is a motion. It is done on arrival. */
final class TravelRun implements StepRun {
  private final SequenceStep.Travel step;
  private final Stage stage;
  private final Map<JointWatch, Double> targets = new LinkedHashMap<>();
  private final Passage route;
  private volatile @Nullable Motion motion;
  private volatile @Nullable CompletableFuture<Void> standing;
  private volatile double fraction;

  TravelRun(SequenceStep.Travel step, Stage stage, Map<String, JointWatch> watches) {
    this.step = step;
    this.stage = stage;
    Passage whole = step.route();
    Set<String> pressing = new HashSet<>();
    for (int i = 0; i < whole.servos.size(); i++) {
      JointWatch watch = watches.get(whole.servos.get(i));
      if (watch == null) {
        throw new TendonException(
            ErrorCode.BAD_REQUEST,
            "it would now move "
                + whole.servos.get(i)
                + ", which was no joint of the sequence at its start");
      }
      List<Double> positions = whole.positions(i);
      double target = positions.get(positions.size() - 1);
      targets.put(watch, target);
      if (watch.pressesTowards(target)) {
        pressing.add(watch.name);
      }
    }
    // A move starts from where a joint is, which would loosen the grip of one that holds something.
    if (whole instanceof Move move && pressing.size() < targets.size()) {
      route = move.without(pressing);
      targets.keySet().removeIf(watch -> pressing.contains(watch.name));
    } else {
      route = whole;
    }
  }

  @Override
  public void start(Runnable lastCheck, Runnable wake) {
    Motion started =
        stage
            .mover()
            .start(
                stage.robot(),
                route,
                step.tolerances(),
                "",
                lastCheck,
                (share, message) -> fraction = share);
    motion = started;
    var unused = started.answer.whenComplete((data, thrown) -> wake.run());
  }

  @Override
  public boolean done(double seconds) {
    CompletableFuture<Object> answer = Objects.requireNonNull(motion).answer;
    if (!answer.isDone()) {
      return false;
    }
    Futures.await(answer, Duration.ZERO);
    targets.forEach(JointWatch::arrived);
    return true;
  }

  @Override
  public double fraction(double seconds) {
    return fraction;
  }

  @Override
  public boolean holds(String joint) {
    return route.servos.contains(joint);
  }

  @Override
  public void abort(TendonException cause) {
    if (standing == null) {
      standing = Objects.requireNonNull(motion).end(cause);
    }
  }

  @Override
  public boolean ended() {
    CompletableFuture<Void> end = Objects.requireNonNull(standing);
    if (!end.isDone()) {
      return false;
    }
    Futures.await(end, Duration.ZERO);
    return true;
  }
}
