package dev.tendon.devices.internal.cycle;

import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.command.Stopper;
import dev.tendon.devices.internal.servo.Drive;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * On a bus that reads flat out, sends the next cycle's request before the last replies are decoded,
 * so that the wire does not idle meanwhile.
 *
 * <p>Whatever those replies call for then waits one reading longer. So there is no head start while
 * anything else wants the wire, or while a reading could call for a stop.
 */
final class HeadStart implements GroupReader.Sequel {
  // It saves some 30 microseconds, which a longer cycle would not notice.
  private static final long LONGEST_CYCLE = TimeUnit.MILLISECONDS.toNanos(3);
  // Linux hands a pseudo-terminal's bytes over only once the writer's core is free.
  private static final long HANDOVER = TimeUnit.MICROSECONDS.toNanos(120);
  private static final long SHORTEST_CYCLE_FOR_HANDOVER = 4 * HANDOVER;

  private final BusContext bus;
  private final Session session;
  private final Housekeeping housekeeping;
  private final Lookout lookout;
  private boolean underWay;

  HeadStart(BusContext bus, Session session, Housekeeping housekeeping, Lookout lookout) {
    this.bus = bus;
    this.session = session;
    this.housekeeping = housekeeping;
    this.lookout = lookout;
  }

  @Override
  public void follow(List<Transfer> answered, boolean fast) throws IOException {
    underWay =
        wireIsFree(System.nanoTime()) && allCalm(answered) && session.readAhead(answered, fast);
    if (underWay && bus.pace().lastCost() >= SHORTEST_CYCLE_FOR_HANDOVER) {
      LockSupport.parkNanos(HANDOVER);
    }
  }

  /** Whether the next cycle's request has left already. */
  boolean underWay() {
    return underWay;
  }

  /** As {@link #underWay}, for the step that runs that cycle. */
  boolean take() {
    boolean taken = underWay;
    underWay = false;
    return taken;
  }

  private boolean wireIsFree(long now) {
    return bus.pace().flatOut(now)
        && bus.pace().lastCost() <= LONGEST_CYCLE
        && bus.inbox().isEmpty()
        && !housekeeping.isDue(now)
        && !lookout.isDue(now);
  }

  private boolean allCalm(List<Transfer> answered) {
    List<Drive> drives = bus.roster().polled();
    boolean calm = drives.size() == answered.size() && !Stopper.anyDue(bus.roster().drives());
    for (int i = 0; calm && i < drives.size(); i++) {
      calm = !answered.get(i).alert() && !Stopper.needsWatching(drives.get(i));
    }
    return calm;
  }
}
