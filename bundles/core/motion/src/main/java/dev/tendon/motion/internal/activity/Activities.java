package dev.tendon.motion.internal.activity;

import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The motions and recordings that are under way. */
public final class Activities {
  private static final Logger LOG = LoggerFactory.getLogger(Activities.class);

  private final Set<Activity> running = ConcurrentHashMap.newKeySet();

  /** Looks after an activity from now on, and returns its answer. */
  public CompletableFuture<Object> add(Activity activity) {
    running.add(activity);
    var unused = activity.answer.whenComplete((data, failure) -> running.remove(activity));
    return activity.answer;
  }

  public <T extends Activity> Stream<T> running(Class<T> kind) {
    return running.stream().filter(kind::isInstance).map(kind::cast);
  }

  /** Has each look at its servos. Never throws. */
  public void look() {
    for (Activity activity : running) {
      try {
        activity.look();
      } catch (RuntimeException e) {
        if (!(e instanceof TendonException)) {
          LOG.error("The motion or recording of {} failed", activity.servos, e);
        }
        activity.fail(Futures.failure(e));
      }
    }
  }

  /** Ends all of them. */
  public void failAll(TendonException cause) {
    running.forEach(activity -> activity.fail(cause));
  }
}
