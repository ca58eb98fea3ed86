package dev.tendon.itests.harness;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ConditionTimeoutException;
import org.awaitility.core.ThrowingRunnable;

/** Awaitility, set to poll often and to be patient. */
public final class Waits {
  private Waits() {}

  /** Repeats assertions until they hold. What they look for need not exist yet. */
  public static void eventually(ThrowingRunnable assertions) {
    await().ignoreExceptions().untilAsserted(assertions);
  }

  /** Waits for a condition; {@code what} completes "Gave up waiting for". */
  public static void until(Supplier<String> what, Callable<Boolean> condition) {
    try {
      await().until(condition);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError("Gave up waiting for " + what.get(), e);
    }
  }

  private static ConditionFactory await() {
    return Awaitility.await()
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .atMost(Tendon.PATIENCE);
  }
}
