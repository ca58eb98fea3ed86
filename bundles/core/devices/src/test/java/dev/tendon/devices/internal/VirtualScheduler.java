package dev.tendon.devices.internal;

import dev.tendon.async.Futures;
import dev.tendon.devices.internal.time.Scheduler;
import dev.tendon.simulator.ManualClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;

/**
 * Runs a whole node on the caller's thread, in virtual time. Agents take their turns while the
 * caller waits, so the same calls always give the same packets.
 */
public final class VirtualScheduler implements Scheduler {
  // Work takes a little time, so that a loop which waits for nothing still gets somewhere.
  private static final long STEP_NANOS = 2_000;
  private static final long EPOCH_MILLIS = 1_800_000_000_000L;

  public final ManualClock clock = new ManualClock();
  private final List<Turn> turns = new ArrayList<>();

  private BiFunction<String, Agent, Agent> wrapper = (name, agent) -> agent;

  private final class Turn implements Runner {
    final Agent agent;
    long due;
    boolean woken;
    boolean working;

    Turn(Agent agent) {
      this.agent = agent;
    }

    @Override
    public void start() {
      due = nanos();
      turns.add(this);
    }

    @Override
    public void wake() {
      woken = true;
      due = Math.min(due, nanos());
    }

    @Override
    public void stop() {
      turns.remove(this);
    }

    void take() {
      woken = false;
      working = true;
      try {
        long next = agent.doWork();
        due = woken ? nanos() : Math.max(next, nanos());
      } finally {
        working = false;
      }
    }
  }

  @Override
  public long nanos() {
    return clock.getAsLong();
  }

  @Override
  public long epochMillis() {
    return EPOCH_MILLIS + nanos() / 1_000_000;
  }

  @Override
  public Runner runner(String name, Agent agent) {
    return new Turn(wrapper.apply(name, agent));
  }

  @Override
  public <T> T await(CompletableFuture<T> result, Duration timeout) {
    runUntil(result::isDone, timeout.toNanos());
    return Futures.await(result, Duration.ZERO);
  }

  @Override
  public void sleep(long nanos) {
    runUntil(() -> false, nanos);
  }

  /** Passes the agents to come, with their names, through this. */
  void wrapAgents(BiFunction<String, Agent, Agent> wrap) {
    wrapper = wrap;
  }

  /** Lets time pass in which the node does nothing, as under SIGSTOP. */
  public void freeze(Duration time) {
    clock.advance(time);
  }

  /** Returns whether the condition came true in time. */
  public boolean runUntil(BooleanSupplier condition, long nanos) {
    long deadline = nanos() + nanos;
    while (!condition.getAsBoolean()) {
      Turn next = null;
      for (Turn turn : turns) {
        if (!turn.working && (next == null || turn.due < next.due)) {
          next = turn;
        }
      }
      if (next == null || next.due > deadline || nanos() > deadline) {
        advanceTo(deadline);
        return false;
      }
      advanceTo(Math.max(next.due, nanos() + STEP_NANOS));
      next.take();
    }
    advanceTo(nanos() + 1);
    return true;
  }

  private void advanceTo(long time) {
    clock.advance(Duration.ofNanos(Math.max(0, time - nanos())));
  }
}
