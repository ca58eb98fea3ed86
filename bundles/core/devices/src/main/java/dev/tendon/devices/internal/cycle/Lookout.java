package dev.tendon.devices.internal.cycle;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session;
import dev.tendon.devices.internal.command.Stopper;
import dev.tendon.devices.internal.servo.Alarms;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Roster;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Between cycles, looks after servos that have gone quiet and looks for new ones, within a small
 * share of the wire's time.
 */
final class Lookout {
  private static final long MS = TimeUnit.MILLISECONDS.toNanos(1);
  private static final long OFFLINE_AFTER = 450 * MS;
  private static final int MISSES_TO_OFFLINE = 6;
  private static final int MISSES_TO_BREAK_COURSE = 5;
  private static final long SUSPECT_SPACING = 50 * MS;
  private static final long SUSPECT_BUDGET = 30 * MS;
  private static final long MISSING_SPACING = 200 * MS;
  private static final long UNREADABLE_SPACING = 2000 * MS;
  private static final long IDLE_SPACING = 40 * MS;
  // A ping that does not fit between cycles is followed by this many times its cost without one.
  private static final int MISSING_REST = 20;
  private static final int SWEEP_REST = 50;
  private static final int FAST_BUS_SWEEP_REST = 400;
  private static final long FAST_BUS_PERIOD = 5 * MS;
  private static final int IDS = Roster.HIGHEST_ID + 1;

  private final BusContext bus;
  private final Session session;
  private final GroupReader reader;
  private final Prober prober;
  private final Intake intake;
  private final Health health;
  private final Stopper stopper;
  private final StallWatch stall = new StallWatch();
  private long missingDue = System.nanoTime();
  private long sweepDue = missingDue;
  private int missingCursor;
  private int sweepCursor;
  private int sweeps;
  private int hurriedLeft;

  Lookout(
      BusContext bus,
      Session session,
      GroupReader reader,
      Prober prober,
      Intake intake,
      Health health,
      Stopper stopper) {
    this.bus = bus;
    this.session = session;
    this.reader = reader;
    this.prober = prober;
    this.intake = intake;
    this.health = health;
    this.stopper = stopper;
  }

  /** Has the next sweep of all IDs done in a few seconds, at some cost to the rate. */
  void hurry() {
    hurriedLeft = IDS;
    sweepCursor = IDS - 1;
    sweepDue = System.nanoTime();
  }

  /** Whether it is time to look for a missing or a new servo. */
  boolean isDue(long now) {
    return now - missingDue >= 0 || now - sweepDue >= 0;
  }

  void step(long now) throws IOException {
    retrySuspects(now);
    if (now - missingDue >= 0) {
      probeMissing(now);
    } else if (now - sweepDue >= 0) {
      sweep(now);
    }
  }

  private void retrySuspects(long start) throws IOException {
    List<Drive> drives = bus.roster().polled();
    for (int i = 0; i < drives.size(); i++) {
      Drive drive = drives.get(i);
      if (drive.device().suspect() && drive.device().dueForTry(start)) {
        retry(drive);
        if (System.nanoTime() - start > SUSPECT_BUDGET || bus.inbox().hasUrgent()) {
          return;
        }
      }
    }
  }

  private void retry(Drive drive) throws IOException {
    Device device = drive.device();
    drive.aimAt(drive.table().present());
    reader.readAlone(drive);
    long now = System.nanoTime();
    if (device.suspect()) {
      // Whatever goal it may have missed is old by the time it returns. A lost halt is made good.
      if (drive.intent().goalUnconfirmed() && drive.isWheel()) {
        drive.intent().demandStop();
      }
      drive.intent().goalSettled();
      drive.alarms().begins(Alarms.Kind.SILENCE, true);
      if (device.misses() >= MISSES_TO_BREAK_COURSE) {
        drive.intent().breakCourse(ErrorCode.OFFLINE, "it stopped answering");
      }
      device.tryAgainAt(now + SUSPECT_SPACING);
      loseIfSilent(device, now);
    } else if (drive.alarms().isRaised(Alarms.Kind.SILENCE)) {
      drive.alarms().begins(Alarms.Kind.SILENCE, false);
      try {
        health.torque(List.of(drive));
      } catch (TendonException e) {
        device.note(Outcome.TIMEOUT, now);
      }
    }
  }

  private void loseIfSilent(Device device, long now) throws IOException {
    if (device.misses() < MISSES_TO_OFFLINE || device.silentFor(now) < OFFLINE_AFTER) {
      return;
    }
    Drive drive = device.drive();
    if (drive != null
        && drive.readable()
        && device.model() != null
        && Stopper.needsWatching(drive)) {
      // It may still hear, although it cannot be heard.
      drive.intent().demandStop();
      stopper.pass(List.of(drive));
    }
    bus.roster().lose(device, "it stopped answering; check its power and cable");
  }

  /** Pings the next ID that should have a servo, but has none that the cycle reads. */
  private void probeMissing(long now) throws IOException {
    missingDue = now + IDLE_SPACING;
    for (int i = 0; i < IDS; i++) {
      missingCursor = (missingCursor + 1) % IDS;
      Device device = bus.roster().get(missingCursor);
      if (device == null
          ? prober.clashes(missingCursor) || bus.roster().isNamed(missingCursor)
          : !isPolled(device) && device.dueForTry(now)) {
        long cost = probe(missingCursor, now);
        boolean free = !bus.roster().anyOnline() || bus.pace().due() - (now + cost) > 0;
        missingDue = now + (free ? (device == null ? IDLE_SPACING : cost) : cost * MISSING_REST);
        return;
      }
    }
  }

  private static boolean isPolled(Device device) {
    Drive drive = device.drive();
    return device.online() && device.model() != null && drive != null && drive.readable();
  }

  private void sweep(long now) throws IOException {
    if (stall.lingers(session.timeoutNanos(Roster.HIGHEST_ID, Prober.PING_BYTES), now)
        && !bus.roster().polled().isEmpty()) {
      sweepDue = now + IDLE_SPACING;
      return;
    }
    int id = nextToSweep();
    boolean fits =
        bus.roster().polled().isEmpty()
            || bus.pace().due() - now > session.timeoutNanos(id, Prober.PING_BYTES);
    long cost = probe(id, now);
    if (hurriedLeft > 0 || !bus.roster().anyOnline()) {
      hurriedLeft = Math.max(0, hurriedLeft - 1);
      sweepDue = now + 2 * cost;
    } else {
      sweepDue =
          now
              + Math.max(
                  IDLE_SPACING,
                  fits
                      ? 0
                      : cost
                          * (bus.pace().period() < FAST_BUS_PERIOD
                              ? FAST_BUS_SWEEP_REST
                              : SWEEP_REST));
    }
  }

  // Every other ping goes where a new servo is most likely: the factory ID, or the one after the
  // last.
  private int nextToSweep() {
    List<Device> devices = bus.roster().devices();
    sweeps = (sweeps + 1) % 4;
    if (hurriedLeft == 0 && sweeps % 2 == 0 && !devices.isEmpty()) {
      return sweeps == 0 && bus.roster().get(1) == null
          ? 1
          : (devices.get(devices.size() - 1).id() + 1) % IDS;
    }
    sweepCursor = (sweepCursor + 1) % IDS;
    return sweepCursor;
  }

  /** Returns what the ping cost. */
  private long probe(int id, long start) throws IOException {
    boolean answered = prober.probe(id);
    long now = System.nanoTime();
    Device device = bus.roster().get(id);
    if (device != null && !isPolled(device)) {
      device.note(answered ? Outcome.OK : Outcome.TIMEOUT, now);
      boolean unreadable = answered && device.online() && device.model() != null;
      device.tryAgainAt(
          now
              + (unreadable
                  ? UNREADABLE_SPACING
                  : device.online() && !answered ? SUSPECT_SPACING : MISSING_SPACING));
      if (device.online()) {
        loseIfSilent(device, now);
      }
    }
    if (answered
        && (device == null
            || !prober.answerIs(device.identity())
            || !device.online()
            || (device.model() != null && !isPolled(device)))) {
      intake.adopt(List.of(prober.answer()));
    }
    return now - start;
  }
}
