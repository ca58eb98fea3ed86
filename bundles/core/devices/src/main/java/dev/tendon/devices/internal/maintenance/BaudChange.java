package dev.tendon.devices.internal.maintenance;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.bus.OpenBus;
import dev.tendon.devices.internal.registers.OpenLink;
import dev.tendon.devices.internal.registers.RegisterReader;
import dev.tendon.devices.internal.safety.MaintenanceGuard;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.ServoRegistry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Moves every servo of a bus, and then the port, to another baud rate: all of them, or none. */
public final class BaudChange {
  private static final int ROUNDS = 3;

  private final OpenBus open;
  private final OpenLink link;
  private final ServoRegistry registry;

  public BaudChange(OpenBus open) {
    this.open = open;
    this.link = open.link();
    this.registry = open.bus().registry();
  }

  static TendonException portCannot(int baud) {
    return new TendonException(
        ErrorCode.UNSUPPORTED, "the port cannot run at " + baud + " baud; choose another rate");
  }

  /** {@code baudLine} is the line of {@code tendon.yaml} that fixes the rate, or 0. */
  public void run(int baud, int baudLine, boolean force) throws IOException {
    int old = link.baud();
    List<Actuator> actuators = check(baud, force);
    if (baud == old) {
      return;
    }
    MaintenanceGuard.requireNoDependent(
        baudLine, force, "bus " + registry.bus() + " running at " + old + " baud");
    if (!link.switchTo(baud)) {
      throw portCannot(baud);
    }
    List<Actuator> left = move(actuators, old, baud);
    if (left.isEmpty()) {
      link.settle();
      open.bus().registry().tell("baud_changed", "now runs at " + baud + " baud");
      open.reader().tryRefresh(actuators, RegisterReader.roles(Role.BAUD_RATE));
      return;
    }
    move(actuators, baud, old);
    throw new TendonException(
        ErrorCode.SERVO_ERROR,
        left.stream().map(Actuator::name).collect(Collectors.joining(", "))
            + " did not follow to "
            + baud
            + " baud, so the bus stays at "
            + old
            + ": "
            + whereabouts(actuators, old, baud));
  }

  private List<Actuator> check(int baud, boolean force) throws IOException {
    if (!link.baudAdjustable()) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          "the baud rate of bus "
              + registry.bus()
              + " is set in its serial server, which could not follow the servos; change it through a local port");
    }
    if (!registry.anyOnline()) {
      throw new TendonException(
          ErrorCode.OFFLINE,
          "no servo is online on bus " + registry.bus() + "; scan for them first");
    }
    String clashes = open.discovery().pinger().clashNote();
    if (clashes != null) {
      throw new TendonException(ErrorCode.ID_TAKEN, clashes);
    }
    List<Actuator> actuators = new ArrayList<>();
    for (Device device : registry.devices()) {
      if (!device.online() && !force) {
        throw new TendonException(
            ErrorCode.OFFLINE,
            device.name()
                + " is offline and would be left behind; reconnect it, scan if it is gone for good, or call again with force true");
      }
      if (device.online()) {
        Model model = device.requireActuator().model();
        if (baud <= 0 || !model.baudRates().contains(baud)) {
          throw new TendonException(
              ErrorCode.OUT_OF_RANGE,
              device.name()
                  + " ("
                  + model.name()
                  + ") has no baud rate "
                  + baud
                  + "; choose from "
                  + model.baudRates());
        }
        actuators.add(open.guard().requireLimp(device, "a change of baud rate"));
      }
    }
    return actuators;
  }

  /** Leaves the port at {@code to}, and returns the servos that do not answer there. */
  private List<Actuator> move(List<Actuator> actuators, int from, int to) throws IOException {
    List<Actuator> left = actuators;
    for (int round = 0; round < ROUNDS && !left.isEmpty(); round++) {
      link.switchTo(from);
      for (Actuator actuator : left) {
        int index = actuator.model().baudRates().indexOf(to);
        if (index >= 0) {
          open.guard().writeBaudIndex(actuator, index);
        }
      }
      link.switchTo(to);
      left = silentOf(left);
    }
    return left;
  }

  private List<Actuator> silentOf(List<Actuator> actuators) throws IOException {
    List<Actuator> silent = new ArrayList<>();
    for (Actuator actuator : actuators) {
      if (open.discovery().pinger().identify(actuator.id()) == null) {
        silent.add(actuator);
      }
    }
    return silent;
  }

  private String whereabouts(List<Actuator> actuators, int old, int baud) throws IOException {
    link.switchTo(baud);
    List<Actuator> notAtNew = silentOf(actuators);
    link.switchTo(old);
    List<Actuator> notAtOld = silentOf(actuators);
    return actuators.stream()
        .map(
            actuator ->
                actuator.name()
                    + (!notAtOld.contains(actuator)
                        ? " is at " + old
                        : !notAtNew.contains(actuator)
                            ? " is at " + baud
                            : " answers at neither rate"))
        .collect(Collectors.joining(", "));
  }
}
