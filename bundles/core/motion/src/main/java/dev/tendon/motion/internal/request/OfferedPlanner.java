package dev.tendon.motion.internal.request;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.motion.JointPath;
import dev.tendon.api.motion.Planner;
import dev.tendon.motion.internal.play.Passage;
import dev.tendon.motion.internal.play.PathMove;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A plugin's {@link Planner}. Whatever it does costs its own requests at most. */
public final class OfferedPlanner {
  private static final Logger LOG = LoggerFactory.getLogger(OfferedPlanner.class);
  // Each has a thread, which a planner that hangs never gives back.
  private static final int MOST_AT_ONCE = 16;
  private static final int MOST_NUMBERS = 200_000;

  public final String name;
  public final String summary;

  /** Its own keys. */
  public final List<String> keys;

  private final Planner planner;
  private final Semaphore calls = new Semaphore(MOST_AT_ONCE);
  private volatile boolean withdrawn;

  /** Throws whatever the planner does when asked to describe itself. */
  public OfferedPlanner(Planner planner) {
    this.planner = planner;
    name = Objects.requireNonNull(planner.name());
    summary = Objects.requireNonNull(planner.summary());
    keys = List.copyOf(planner.keys());
  }

  /** Its own keys, and those of every move. */
  public List<String> allKeys() {
    return Stream.concat(keys.stream(), RouteParser.TIMING_KEYS.stream()).distinct().toList();
  }

  public void withdraw() {
    withdrawn = true;
  }

  public void requireOffered() {
    if (withdrawn) {
      throw new TendonException(
          ErrorCode.CANCELLED,
          name + " was withdrawn, as in a bundle swap or a change of settings");
    }
  }

  /** May take long. {@code start} is asked once for each joint. */
  public Passage plan(MotionArguments request, ToDoubleFunction<String> start) {
    requireOffered();
    var pace = RouteParser.pace(request);
    if (!calls.tryAcquire()) {
      throw new TendonException(
          ErrorCode.BUSY,
          "%s is still planning %d requests; try again later".formatted(name, MOST_AT_ONCE));
    }
    Map<String, Double> starts = new HashMap<>();
    try {
      JointPath path =
          planner.plan(
              request.only(keys), joint -> starts.computeIfAbsent(joint, start::applyAsDouble));
      return PathMove.of(checkedCopy(path), pace);
    } catch (TendonException e) {
      throw e;
    } catch (Throwable e) {
      LOG.error("The planner {} failed", name, e);
      throw new TendonException(ErrorCode.INTERNAL_ERROR, "the planner " + name + " failed: " + e);
    } finally {
      calls.release();
    }
  }

  private static JointPath checkedCopy(JointPath path) {
    List<String> joints = List.copyOf(path.joints());
    require(
        !joints.isEmpty() && Set.copyOf(joints).size() == joints.size(),
        "at least one joint, each named once");
    require(
        !path.points().isEmpty() && path.points().size() <= MOST_NUMBERS / joints.size(),
        "from 1 to " + MOST_NUMBERS / joints.size() + " points");
    List<List<Double>> points = path.points().stream().map(List::copyOf).toList();
    for (List<Double> point : points) {
      require(
          point.size() == joints.size()
              && point.stream().allMatch(position -> Math.abs(position) <= RouteParser.LARGEST),
          "a finite position for each joint in each point");
    }
    require(path.gentleSeconds() >= 0, "a gentle time of 0 or more");
    return new JointPath(joints, points, path.gentleSeconds());
  }

  private static void require(boolean holds, String what) {
    if (!holds) {
      throw new IllegalArgumentException("a path needs " + what);
    }
  }
}
