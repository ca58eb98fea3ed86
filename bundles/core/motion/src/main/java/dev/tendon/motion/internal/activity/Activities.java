package dev.tendon.motion.internal.activity;

import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The motions and recordings that are under way. */
public final class Activities {
  private static final Logger LOG = LoggerFactory.getLogger(Activities.class);

  private final Set<Activity> running = ConcurrentHashMap.newKeySet();

  /** Polls an activity from now on, until it has its answer. */
  public <T extends Activity> T add(T activity) {
    running.add(activity);
    var unused = activity.answer.whenComplete((data, failure) -> running.remove(activity));
    return activity;
  }

  public <T extends Activity> Stream<T> running(Class<T> kind) {
    return running.stream().filter(kind::isInstance).map(kind::cast);
  }

  /** Polls each. Never throws. */
  public void poll() {
    for (Activity activity : running) {
      try {
        activity.poll();
      } catch (RuntimeException e) {
        if (!(e instanceof TendonException)) {
          LOG.error("The motion or recording of {} failed", activity.servos, e);
        }
        activity.abort(Futures.failure(e));
      }
    }
  }

  /** Tells all of them to end, and waits for none. */
  public void abortAll(TendonException cause) {
    running.forEach(activity -> activity.abort(cause));
  }
}
