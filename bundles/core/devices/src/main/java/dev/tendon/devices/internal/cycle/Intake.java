package dev.tendon.devices.internal.cycle;

import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Outcome;
import dev.tendon.devices.internal.command.Stopper;
import dev.tendon.devices.internal.line.Failures;
import dev.tendon.devices.internal.line.Line;
import dev.tendon.devices.internal.line.RegisterReader;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Takes servos on: reads their state, stops what must not run, and only then lists them as online.
 */
public final class Intake {
  private final BusContext bus;
  private final Line line;
  private final RegisterReader reader;
  private final Stopper stopper;
  private final Health health;
  private final Prober prober;

  Intake(
      BusContext bus,
      Line line,
      RegisterReader reader,
      Stopper stopper,
      Health health,
      Prober prober) {
    this.bus = bus;
    this.line = line;
    this.reader = reader;
    this.stopper = stopper;
    this.health = health;
    this.prober = prober;
  }

  /** Takes on servos that have just answered a ping, whether new, returned or known. */
  public void adopt(List<Identity> identities) throws IOException {
    List<Device> devices = identities.stream().map(this::deviceOf).toList();
    List<Drive> drives = new ArrayList<>();
    if (!devices.isEmpty()) {
      line.settle();
    }
    for (Device device : devices) {
      device.note(Outcome.OK, System.nanoTime());
      if (device.model() != null) {
        drives.add(Objects.requireNonNull(device.drive()));
      }
    }
    // One short read first: it is all that a servo which answers no reads is asked.
    Map<Drive, Outcome> failed =
        reader.tryRefresh(drives, RegisterReader.roles(Role.TORQUE_ENABLE));
    failed.putAll(
        reader.tryRefresh(
            drives.stream().filter(drive -> !failed.containsKey(drive)).toList(),
            RegisterReader::everything));
    List<Drive> read = drives.stream().filter(drive -> !failed.containsKey(drive)).toList();
    for (Drive drive : read) {
      takeOver(drive);
    }
    stopper.settle(read);
    for (Device device : devices) {
      Outcome failure = failed.get(device.drive());
      prober.setGarbledReads(device.id(), failure == Outcome.CORRUPT);
      if (failure == null || explainUnreadable(Objects.requireNonNull(device.drive()), failure)) {
        bus.roster().arrive(device);
      } else {
        bus.roster().lose(device, "it answered a ping, but its registers could not be read");
      }
    }
  }

  private Device deviceOf(Identity identity) {
    Device device = bus.roster().get(identity.id());
    if (device == null) {
      device = bus.roster().create(identity);
    } else if (!device.identity().equals(identity)) {
      Identity old = device.identity();
      bus.roster().lose(device, "another model or firmware answers at its ID");
      bus.roster()
          .tell(
              "servo_changed",
              device,
              "was model number "
                  + old.modelNumber()
                  + " with firmware "
                  + old.firmware()
                  + ", and is now "
                  + identity.modelNumber()
                  + " with firmware "
                  + identity.firmware()
                  + "; check its settings, or restore a backup");
      device.replaceWith(identity);
    }
    device.describe(bus.modelOf(identity));
    return device;
  }

  private void takeOver(Drive drive) throws IOException {
    boolean found = !drive.device().online() || !drive.readable() || drive.readAtMs() == 0;
    bus.caps().take(drive);
    drive.setUnreadable(null);
    drive.markRead(System.currentTimeMillis());
    tuneSession(drive);
    boolean stopDue = drive.intent().stopDue();
    health.review(drive, System.nanoTime());
    if (found) {
      health.stopIfUnattended(drive);
    }
    if (stopDue) {
      drive.intent().demandStop();
    }
  }

  /** Tells the session what the servo's registers say about timing. */
  public void tuneSession(Drive drive) {
    if (drive.table().has(Role.RETURN_DELAY_TIME)) {
      line.session().returnDelay(drive.id(), 2 * (int) drive.get(Role.RETURN_DELAY_TIME));
    }
    List<Integer> bauds = drive.table().model().baudRates();
    long index = drive.get(Role.BAUD_RATE);
    if (!line.baudAdjustable() && index < bauds.size() && bauds.get((int) index) > 0) {
      line.assume(bauds.get((int) index));
      line.settle();
    }
  }

  // Returns false if the servo has simply gone.
  private boolean explainUnreadable(Drive drive, Outcome failure) throws IOException {
    if (failure == Outcome.CORRUPT || prober.identify(drive.id()) == null) {
      return false;
    }
    String why =
        failure.answered()
            ? Failures.of(
                    drive.name(),
                    "it was read by the descriptor of " + drive.table().model().name(),
                    failure)
                .getMessage()
            : drive.name()
                + " answers pings but not reads, so its status_return_level is 0; write status_return_level 2 to use it";
    if (drive.readable()) {
      bus.roster().tell("servo_unreadable", drive.device(), "cannot be read: " + why);
    }
    drive.setUnreadable(why);
    return true;
  }
}
