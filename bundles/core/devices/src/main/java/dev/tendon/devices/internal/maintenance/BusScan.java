package dev.tendon.devices.internal.maintenance;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Outcome;
import dev.tendon.devices.internal.bus.OpenBus;
import dev.tendon.devices.internal.discovery.BroadcastPing;
import dev.tendon.devices.internal.discovery.ServoAddress;
import dev.tendon.devices.internal.registers.OpenLink;
import dev.tendon.devices.internal.safety.Permit;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.tables.Addressing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Looks for servos at one baud rate after another, and returns to the bus's own. */
public final class BusScan {
  private final OpenBus open;
  private final ServoRegistry registry;
  private final OpenLink link;
  private final Permit permit;
  private final TendonException busy;
  private final Map<Integer, List<Identity>> foundByBaud = new LinkedHashMap<>();

  public BusScan(OpenBus open, Permit permit) {
    this.open = open;
    this.registry = open.bus().registry();
    this.link = open.link();
    this.permit = permit;
    this.busy =
        new TendonException(
            ErrorCode.BUSY,
            "bus " + registry.bus() + " is being scanned; send this again when the scan has ended");
  }

  /** {@code mayMove} lets a bus without servos follow them to the rate at which they were found. */
  public List<Bus.Found> run(List<Integer> asked, boolean mayMove, Progress progress)
      throws IOException {
    Stillness.require(open, "a scan");
    int own = link.baud();
    List<Integer> bauds =
        asked.isEmpty() || !link.baudAdjustable()
            ? List.of(own)
            : asked.stream().distinct().toList();
    open.letGo(registry.actuators(), "its bus is being scanned");
    try {
      for (int i = 0; i < bauds.size(); i++) {
        progress.report((double) i / bauds.size(), "listening at " + bauds.get(i) + " baud");
        if (link.switchTo(bauds.get(i))) {
          foundByBaud.put(bauds.get(i), listen(bauds.get(i) == own));
        } else if (bauds.size() == 1) {
          throw BaudRates.portCannot(bauds.get(i));
        }
      }
    } finally {
      link.switchTo(own);
    }
    takeOn(own, mayMove);
    open.bus().strays().forget(this::hasGone);
    List<Bus.Found> found = new ArrayList<>();
    foundByBaud.forEach(
        (baud, identities) ->
            identities.forEach(
                identity -> {
                  Model model = open.bus().modelOf(identity);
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

  private List<Identity> listen(boolean atOwnBaud) throws IOException {
    BroadcastPing broadcast = BroadcastPing.take(link.session(), this::mustGiveWay);
    Map<Integer, Identity> found = new TreeMap<>();
    broadcast.heard().forEach(identity -> found.put(identity.id(), identity));
    int doubtfulUpTo =
        !broadcast.garbled() || !BroadcastPing.mayHideServos(open.discovery().pinger())
            ? -1
            : atOwnBaud || !found.isEmpty() ? Addressing.HIGHEST_ID : BroadcastPing.LIKELY_IDS;
    // A broadcast's replies get no second chance, so those that may be missing are asked alone.
    for (int id = 0; id <= Addressing.HIGHEST_ID && !mustGiveWay(); id++) {
      boolean expected = atOwnBaud && registry.get(id) != null;
      if (!found.containsKey(id)
          && (expected || id <= doubtfulUpTo)
          && (expected ? open.discovery().pinger().insist(id) : open.discovery().pinger().ping(id))
              == Outcome.OK) {
        found.put(id, open.discovery().pinger().answer());
      }
    }
    if (!atOwnBaud) {
      dropEchoes(found.values());
    }
    if (mustGiveWay()) {
      throw new TendonException(
          ErrorCode.CANCELLED,
          "the scan was aborted by a stop, or by a change to the bus; start it again");
    }
    return List.copyOf(found.values());
  }

  /** An adapter that cannot make a rate stays at another, and finds the servos of that again. */
  private void dropEchoes(Collection<Identity> found) throws IOException {
    int baud = link.baud();
    try (Excursion excursion = new Excursion(open, () -> {})) {
      for (Identity identity : List.copyOf(found)) {
        if (!mustGiveWay() && !excursion.runsAt(identity, baud)) {
          found.remove(identity);
        }
      }
    }
  }

  private boolean mustGiveWay() {
    open.bus().requests().refuseAll(busy, open.bus().node().answers());
    return open.bus().hasUrgent() || open.bus().node().interlock().stoppedSince(permit);
  }

  private void takeOn(int own, boolean mayMove) throws IOException {
    int baud = own;
    if (mayMove && !registry.anyOnline() && foundByBaud.getOrDefault(own, List.of()).isEmpty()) {
      baud =
          foundByBaud.keySet().stream()
              .filter(each -> !foundByBaud.getOrDefault(each, List.of()).isEmpty())
              .findFirst()
              .orElse(own);
      link.switchTo(baud);
      link.settle();
    }
    List<Identity> present = foundByBaud.get(baud);
    if (present != null) {
      open.discovery()
          .initializer()
          .initialize(
              present.stream()
                  .filter(
                      identity ->
                          !isOnline(identity) && !open.discovery().pinger().clashes(identity.id()))
                  .toList());
      registry.forgetOffline(false);
    }
  }

  private boolean hasGone(ServoAddress stray) {
    List<Identity> there = foundByBaud.get(stray.baud());
    return there != null && there.stream().noneMatch(identity -> identity.id() == stray.id());
  }

  private boolean isOnline(Identity identity) {
    Device device = registry.get(identity.id());
    return device != null && device.online() && device.identity().equals(identity);
  }
}
