package dev.tendon.simulator.serve;

import dev.tendon.simulator.SimLine;

/** The thread that moves one server's bytes. */
final class Pump {
  /** A sleep may overrun by about this much, so the last stretch before a reply is spun. */
  static final long SPIN_NANOS = 120_000;

  private final Thread thread;
  private volatile boolean stopping;

  /** Repeats {@code step}, which must return every so often, until stopped. */
  Pump(String name, Runnable setUp, Runnable step) {
    thread =
        new Thread(
            () -> {
              setUp.run();
              while (!stopping) {
                step.run();
              }
            },
            name);
    thread.setDaemon(true);
    thread.start();
  }

  /** Returns once the last step has ended, so that its descriptors can be closed. */
  void stop(Runnable wake) {
    stopping = true;
    wake.run();
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Spins until the line's next bytes are due. */
  static void spinUntilDue(SimLine line) {
    while (line.nanosUntilDue(System.nanoTime()) > 0) {
      Thread.onSpinWait();
    }
  }
}
