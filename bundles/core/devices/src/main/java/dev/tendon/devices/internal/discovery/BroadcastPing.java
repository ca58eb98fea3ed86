package dev.tendon.devices.internal.discovery;

import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;

/**
 * What a broadcast ping brought.
 *
 * @param garbled whether bytes came that were no sound reply, so that {@code heard} may be
 *     incomplete
 */
public record BroadcastPing(List<Identity> heard, boolean garbled, boolean aborted) {
  /** Most robots number their servos from 1 and stay below this. */
  public static final int LIKELY_IDS = 20;

  private static final int UNLIKELY_ID = 251;

  public static BroadcastPing take(Session session, BooleanSupplier abort) throws IOException {
    long before = damage(session);
    AtomicBoolean aborted = new AtomicBoolean();
    List<Identity> heard =
        session.pingAll(
            () -> aborted.get() || (abort.getAsBoolean() && aborted.compareAndSet(false, true)));
    return new BroadcastPing(heard, damage(session) != before, aborted.get());
  }

  /**
   * Garbled bytes come from servos only if the line is quiet when nobody is asked: at a wrong rate,
   * all may be noise.
   */
  public static boolean mayHideServos(Pinger pinger) throws IOException {
    return pinger.ping(UNLIKELY_ID) != Outcome.CLASH;
  }

  private static long damage(Session session) {
    return session.count(Session.Counter.CORRUPT_PACKETS)
        + session.count(Session.Counter.NOISE_BYTES);
  }
}
