package dev.tendon.devices.internal.maintenance;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Outcome;
import dev.tendon.devices.internal.command.MotionRules;
import dev.tendon.devices.internal.cycle.Census;
import dev.tendon.devices.internal.cycle.Connection;
import dev.tendon.devices.internal.line.Line;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Roster;
import dev.tendon.devices.internal.servo.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** Looks for servos at one baud rate after another, and returns to the bus's own. */
public final class Scan {
  private static final long JUST_COMMANDED_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final Connection connection;
  private final Roster roster;
  private final Line line;
  private final long ticket;
  private final TendonException busy;
  private final Map<Integer, List<Identity>> foundByBaud = new LinkedHashMap<>();

  public Scan(Connection connection, long ticket) {
    this.connection = connection;
    this.roster = connection.bus().roster();
    this.line = connection.line();
    this.ticket = ticket;
    this.busy =
        new TendonException(
            ErrorCode.BUSY,
            "bus " + roster.bus() + " is being scanned; send this again when the scan has ended");
  }

  /** {@code mayMove} lets a bus without servos follow them to the rate at which they were found. */
  public List<Bus.Found> run(List<Integer> asked, boolean mayMove, Progress progress)
      throws IOException {
    requireStillness();
    int own = line.baud();
    List<Integer> bauds =
        asked.isEmpty() || !line.baudAdjustable()
            ? List.of(own)
            : asked.stream().distinct().toList();
    connection.stopper().letGo(roster.drives());
    try {
      for (int i = 0; i < bauds.size(); i++) {
        progress.report((double) i / bauds.size(), "listening at " + bauds.get(i) + " baud");
        if (line.switchTo(bauds.get(i))) {
          foundByBaud.put(bauds.get(i), listen(bauds.get(i) == own));
        } else if (bauds.size() == 1) {
          throw BaudChange.portCannot(bauds.get(i));
        }
      }
    } finally {
      line.switchTo(own);
    }
    takeOn(own, mayMove);
    List<Bus.Found> found = new ArrayList<>();
    foundByBaud.forEach(
        (baud, identities) ->
            identities.forEach(
                identity -> {
                  Model model = connection.bus().modelOf(identity);
                  found.add(
                      new Bus.Found(
                          identity.id(),
                          baud,
                          model == null ? null : model.name(),
                          identity.modelNumber(),
                          identity.firmware()));
                }));
    progress.report(1, "found " + found.size());
    return found;
  }

  private void requireStillness() throws IOException {
    connection.poll();
    long now = System.nanoTime();
    for (Drive drive : roster.drives()) {
      boolean driven =
          drive.isWheel()
              ? drive.get(Table.goalOf(MotionRules.requireMode(drive))) != 0
              : drive.intent().goalAge(now) < JUST_COMMANDED_NANOS && farFromGoal(drive);
      if (drive.torque() && (drive.moving() || driven || drive.intent().leg() != null)) {
        throw new TendonException(
            ErrorCode.BUSY,
            drive.name()
                + " is moving, and a scan would leave it unwatched; wait or stop it first");
      }
    }
  }

  private static boolean farFromGoal(Drive drive) {
    return Math.abs(drive.get(Role.GOAL_POSITION) - drive.get(Role.PRESENT_POSITION))
        > drive.table().model().pulsesPerRev() / 1000;
  }

  private List<Identity> listen(boolean atOwnBaud) throws IOException {
    Census census = Census.take(line.session(), this::mustGiveWay);
    Map<Integer, Identity> found = new TreeMap<>();
    census.heard().forEach(identity -> found.put(identity.id(), identity));
    int doubtfulUpTo =
        !census.garbled() || !Census.mayHideServos(connection.prober())
            ? -1
            : atOwnBaud || !found.isEmpty() ? Roster.HIGHEST_ID : Census.LIKELY_IDS;
    // A broadcast's replies get no second chance, so those that may be missing are asked alone.
    for (int id = 0; id <= Roster.HIGHEST_ID && !mustGiveWay(); id++) {
      boolean expected = atOwnBaud && roster.get(id) != null;
      if (!found.containsKey(id)
          && (expected || id <= doubtfulUpTo)
          && (expected ? connection.prober().insist(id) : connection.prober().ping(id))
              == Outcome.OK) {
        found.put(id, connection.prober().answer());
      }
    }
    if (mustGiveWay()) {
      throw new TendonException(
          ErrorCode.CANCELLED,
          "the scan was aborted by a stop, or by a change to the bus; start it again");
    }
    return List.copyOf(found.values());
  }

  private boolean mustGiveWay() {
    connection.refuseWaiting(busy);
    return connection.bus().inbox().hasUrgent() || connection.bus().gate().stoppedSince(ticket);
  }

  private void takeOn(int own, boolean mayMove) throws IOException {
    int baud = own;
    if (mayMove && !roster.anyOnline() && foundByBaud.getOrDefault(own, List.of()).isEmpty()) {
      baud =
          foundByBaud.keySet().stream()
              .filter(each -> !foundByBaud.getOrDefault(each, List.of()).isEmpty())
              .findFirst()
              .orElse(own);
      line.switchTo(baud);
      line.settle();
    }
    List<Identity> present = foundByBaud.get(baud);
    if (present != null) {
      connection
          .intake()
          .adopt(
              present.stream()
                  .filter(
                      identity ->
                          !isOnline(identity) && !connection.prober().clashes(identity.id()))
                  .toList());
      roster.devices().stream().filter(device -> !device.online()).forEach(roster::remove);
    }
  }

  private boolean isOnline(Identity identity) {
    Device device = roster.get(identity.id());
    return device != null && device.online() && device.identity().equals(identity);
  }
}
