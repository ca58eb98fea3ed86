package dev.tendon.devices.internal.cycle;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Register;
import dev.tendon.api.wire.Session;
import dev.tendon.async.Futures;
import dev.tendon.devices.internal.command.GoalWriter;
import dev.tendon.devices.internal.command.Order;
import dev.tendon.devices.internal.command.OrderRunner;
import dev.tendon.devices.internal.command.RawWriter;
import dev.tendon.devices.internal.command.Stopper;
import dev.tendon.devices.internal.command.Switches;
import dev.tendon.devices.internal.command.Watchdogs;
import dev.tendon.devices.internal.line.Line;
import dev.tendon.devices.internal.line.RegisterReader;
import dev.tendon.devices.internal.line.RegisterWriter;
import dev.tendon.devices.internal.line.Step;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/**
 * A bus for as long as its link is open: wires the parts together, and decides what runs next. For
 * the bus thread alone.
 */
public final class Connection {
  private static final long MS = TimeUnit.MILLISECONDS.toNanos(1);
  // Timeouts and housekeeping stay this precise however low the rate is.
  private static final long LONGEST_SLEEP = 10 * MS;
  private static final long SHORTEST_SLICE = MS;
  private static final long LONGEST_SLICE = 10 * MS;
  private static final long LONGEST_BLIND = 60 * MS;
  private static final long SILENCE_TO_REOPEN = 2000 * MS;

  private final BusContext bus;
  private final Line line;
  private final Stopper stopper;
  private final StopDesk stops;
  private final RegisterReader reader;
  private final RegisterWriter writer;
  private final Health health;
  private final Prober prober;
  private final Intake intake;
  private final Switches switches;
  private final GoalWriter goals;
  private final Step answerGoals;
  private final OrderRunner orders;
  private final Poller poller;
  private final Housekeeping housekeeping;
  private final Lookout lookout;
  private final Finder finder;
  private final HeadStart headStart;
  private long aliveAt = System.nanoTime();
  private long polledAt = aliveAt;
  private boolean exhausted;

  Connection(BusContext bus, Line line, boolean baudFixed) {
    this.bus = bus;
    this.line = line;
    Session session = line.session();
    GroupReader groups = new GroupReader(session);
    Watchdogs watchdogs = new Watchdogs(line, bus.roster());
    stopper = new Stopper(session);
    stops = new StopDesk(bus, stopper);
    reader = new RegisterReader(session, stops::serveNew, RegisterReader.TRIES);
    writer = new RegisterWriter(session, reader, stops::serveNew);
    health = new Health(bus.roster(), bus.gate(), reader);
    prober = new Prober(session, bus.roster());
    intake = new Intake(bus, line, reader, stopper, health, prober);
    switches = new Switches(reader, writer, watchdogs);
    goals = new GoalWriter(session, writer, bus.gate(), bus.answers());
    answerGoals = goals::finish;
    orders = new OrderRunner(health, switches, goals, bus.gate());
    poller = new Poller(bus, groups, health);
    housekeeping = new Housekeeping(bus, groups, writer, watchdogs, health);
    lookout = new Lookout(bus, session, groups, prober, intake, health, stopper);
    finder = new Finder(bus, line, prober, intake, lookout, baudFixed);
    headStart = new HeadStart(bus, session, housekeeping, lookout);
  }

  /**
   * Takes on the servos that were here before. {@code thorough} says that others may have come
   * meanwhile.
   */
  void greet(List<Integer> ids, boolean thorough) throws IOException {
    if (!ids.isEmpty()
        && (finder.greet(ids) || (finder.glanceAtOtherBauds(ids.get(0)) && finder.greet(ids)))
        && thorough) {
      lookout.hurry();
    }
    line.switchTo(line.ownBaud());
    aliveAt = System.nanoTime();
    bus.pace().restart();
  }

  /** Does what is due, and returns when to be called again. */
  long step() throws IOException {
    if (headStart.take()) {
      readAll();
    } else {
      serveOrCycle();
    }
    long now = System.nanoTime();
    health.reviewAll(now);
    if (headStart.underWay()) {
      // The next cycle has the wire already, so even a stop gains nothing by going first.
      return now;
    }
    stops.serve();
    if (!bus.inbox().hasUrgent()) {
      housekeeping.step(now);
      look(System.nanoTime());
    }
    if (bus.roster().polled().isEmpty()) {
      bus.pace().restart();
      return bus.inbox().hasPressing() ? now : now + LONGEST_SLEEP;
    }
    return bus.inbox().hasPressing() ? now : now + Math.min(LONGEST_SLEEP, bus.pace().due() - now);
  }

  private void serveOrCycle() throws IOException {
    stops.serve();
    long now = System.nanoTime();
    if (now - bus.pace().due() >= 0 && !bus.roster().polled().isEmpty()) {
      serveRequests(now);
      goals.write(bus.roster().polled());
      readAll();
    } else if (bus.inbox().hasPressing() || bus.roster().polled().isEmpty()) {
      serveRequests(now);
      goals.flush();
    }
  }

  private void readAll() throws IOException {
    long start = System.nanoTime();
    line.onceSent(answerGoals);
    boolean anyoneAsked = poller.poll(headStart);
    line.onceSent(null);
    goals.finish();
    polledAt = System.nanoTime();
    if (anyoneAsked) {
      bus.pace().cycleRan(start, polledAt);
    } else {
      bus.pace().skip(polledAt + LONGEST_SLEEP);
    }
  }

  private void serveRequests(long start) throws IOException {
    long slice =
        Math.max(
            SHORTEST_SLICE,
            Math.min(LONGEST_SLICE, Math.max(bus.pace().period(), bus.pace().lastCost()) / 2));
    do {
      Request request = bus.inbox().nextRequest();
      if (request == null) {
        return;
      }
      serve(request);
    } while (System.nanoTime() - start < slice && !bus.inbox().hasUrgent());
  }

  private void serve(Request request) throws IOException {
    try {
      if (request instanceof Request.Commands commands) {
        orders.run(commands.order());
      } else if (request instanceof Request.Job<?> job) {
        goals.flush();
        job.run(this);
      }
    } catch (TendonException e) {
      request.refuse(e, bus.answers());
    } catch (IOException e) {
      request.refuse(
          new TendonException(
              ErrorCode.OFFLINE,
              "bus " + bus.roster().bus() + " was lost half way: " + e.getMessage()),
          bus.answers());
      throw e;
    } catch (RuntimeException e) {
      request.refuse(Futures.failure(e), bus.answers());
      throw e;
    } finally {
      bus.inbox().done(request);
    }
  }

  private void look(long now) throws IOException {
    if (bus.roster().anyOnline() || prober.clashNote() != null) {
      aliveAt = now;
      lookout.step(now);
    } else if (bus.roster().devices().isEmpty()) {
      exhausted = !finder.searchNextBaud();
    } else {
      lookout.step(now);
      exhausted = now - aliveAt > SILENCE_TO_REOPEN;
    }
  }

  /** Whether nobody has answered for so long that the link itself may be dead. */
  boolean exhausted() {
    return exhausted;
  }

  /**
   * For long jobs, between their exchanges: serves stops, and keeps readings and time limits alive.
   */
  public void breathe() throws IOException {
    stops.serveNew();
    boolean following =
        bus.roster().polled().stream().anyMatch(drive -> drive.intent().leg() != null);
    if (System.nanoTime() - polledAt
        > Math.max(following ? bus.pace().period() : LONGEST_BLIND, bus.pace().lastCost())) {
      poll();
      health.reviewAll(polledAt);
      stops.serve();
    }
  }

  /** Feeds the courses and reads every servo, now. */
  public void poll() throws IOException {
    goals.write(bus.roster().polled());
    poller.poll(GroupReader.Sequel.NONE);
    goals.finish();
    polledAt = System.nanoTime();
  }

  /**
   * Switches a servo's model, or takes it away. A wheel is stopped first, by the table that it was
   * started with.
   */
  void applyCatalog() throws IOException {
    List<Device> changed =
        bus.roster().devices().stream()
            .filter(device -> !Objects.equals(device.model(), bus.modelOf(device.identity())))
            .toList();
    stopper.letGo(
        bus.roster().polled().stream().filter(drive -> changed.contains(drive.device())).toList());
    changed.forEach(device -> device.describe(null));
    bus.roster().refresh();
    intake.adopt(
        changed.stream()
            .filter(device -> device.online() && bus.modelOf(device.identity()) != null)
            .map(Device::identity)
            .toList());
  }

  /** Leaves the servos safe, before the link is given up. */
  void standDown(boolean torqueOff) throws IOException {
    stops.serveNew();
    List<Drive> drives = bus.roster().drives();
    stopper.letGo(drives);
    if (torqueOff) {
      switches.torqueOff(drives.stream().filter(Drive::torque).toList());
    }
    // The line's next user must not meet the replies to a head start.
    line.session().flush();
  }

  void close(TendonException cause) {
    goals.abandon(cause);
    stops.close();
    line.close();
  }

  public void rehearse(Order order) throws IOException {
    orders.rehearse(order);
  }

  /** Checks raw values as a whole. Nothing is written until the result is asked to. */
  public RawWriter.Checked checkRaw(Map<Drive, Map<Register, Long>> values, long ticket)
      throws IOException {
    return new RawWriter(reader, writer, health, switches, bus.gate()).check(values, ticket);
  }

  public BusContext bus() {
    return bus;
  }

  public Line line() {
    return line;
  }

  public RegisterReader reader() {
    return reader;
  }

  public Health health() {
    return health;
  }

  public Prober prober() {
    return prober;
  }

  public Intake intake() {
    return intake;
  }

  public Stopper stopper() {
    return stopper;
  }

  /** Refuses everything that waits, for a job that will keep the bus for seconds. */
  public void refuseWaiting(TendonException cause) {
    bus.inbox().refuseAll(cause, bus.answers());
  }
}
