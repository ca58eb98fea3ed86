package dev.tendon.devices.internal.time;

import dev.tendon.api.TendonException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Runs agents and waits for them: on threads in a node, and in turns in a test. */
public interface Scheduler extends Clock {
  /** Work that is done in short steps. */
  interface Agent {
    /** Does what is due, and returns the time at which to be called again. */
    long doWork();
  }

  /** One agent's turn-taking. */
  interface Runner {
    void start();

    /** Has the agent called again without delay. */
    void wake();

    /** Lets the present step finish, and takes no further one. */
    void stop();
  }

  Runner runner(String name, Agent agent);

  /** Waits for a result, and throws any failure as a {@link TendonException}. */
  <T> T await(CompletableFuture<T> result, Duration timeout);

  void sleep(long nanos);
}
