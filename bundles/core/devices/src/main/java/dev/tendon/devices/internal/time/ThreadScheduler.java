package dev.tendon.devices.internal.time;

import dev.tendon.async.Futures;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** Real time, and a thread for each agent. */
public final class ThreadScheduler implements Scheduler {
  @Override
  public long nanos() {
    return System.nanoTime();
  }

  @Override
  public long epochMillis() {
    return System.currentTimeMillis();
  }

  @Override
  public Runner runner(String name, Agent agent) {
    return new AgentThread(name, agent);
  }

  @Override
  public <T> T await(CompletableFuture<T> result, Duration timeout) {
    return Futures.await(result, timeout);
  }

  @Override
  public void sleep(long nanos) {
    LockSupport.parkNanos(nanos);
  }

  private static final class AgentThread implements Runner {
    private final Agent agent;
    private final Thread thread;
    private volatile boolean running = true;

    AgentThread(String name, Agent agent) {
      this.agent = agent;
      thread = new Thread(this::run, name);
      thread.setDaemon(true);
    }

    private void run() {
      while (running) {
        long sleep = agent.doWork() - System.nanoTime();
        if (sleep > 0 && running) {
          LockSupport.parkNanos(this, sleep);
        }
      }
    }

    @Override
    public void start() {
      thread.start();
    }

    @Override
    public void wake() {
      LockSupport.unpark(thread);
    }

    @Override
    public void stop() {
      running = false;
      wake();
    }
  }
}
