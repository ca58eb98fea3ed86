package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.model.Model;
import dev.tendon.api.robot.Drift;
import dev.tendon.api.robot.LastStop;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.api.wire.Identity;
import dev.tendon.devices.internal.bus.BusThread;
import dev.tendon.devices.internal.control.BusJoint;
import dev.tendon.devices.internal.maintenance.IdChange;
import dev.tendon.devices.internal.maintenance.Restarts;
import dev.tendon.devices.internal.safety.Homing;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.safety.Permit;
import dev.tendon.devices.internal.safety.ReadyCheck;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.ReadingCodec;
import dev.tendon.tables.AddressedBytes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A servo as one owner sees it. */
record ServoService(BusThread thread, Device device, Owner owner) implements Servo {
  private static final int ADDRESSES = 1 << 16;
  private static final int MOST_BYTES = 1024;

  @Override
  public String name() {
    return device.name();
  }

  @Override
  public String bus() {
    return device.joint().bus();
  }

  @Override
  public Identity identity() {
    return device.identity();
  }

  @Override
  public Optional<Model> model() {
    return Optional.ofNullable(device.model());
  }

  @Override
  public JointSettings joint() {
    return device.joint();
  }

  @Override
  public boolean online() {
    return device.online();
  }

  @Override
  public Optional<ServoState> state() {
    Actuator actuator = device.polledActuator();
    return actuator != null && thread.context().registry().polled().contains(actuator)
        ? Optional.of(ReadingCodec.latest(actuator))
        : Optional.empty();
  }

  @Override
  public Optional<String> whyNotReady() {
    ServoSetup setup = device.joint().setup();
    if (device.actuator() == null && setup.model() != null) {
      return Optional.of(
          "tendon.yaml line %s: the model is declared as %s, but the servo has model number %s, which no descriptor fits; fit the right servo, or put its descriptor in deploy/"
              .formatted(setup.modelLine(), setup.model(), identity().modelNumber()));
    }
    // No garbage while it is ready, as a follower asks about its leader in every cycle.
    Actuator known = device.actuator();
    return Optional.ofNullable(known == null ? null : ReadyCheck.whyNot(known));
  }

  @Override
  public Map<String, Drift> drift() {
    Actuator actuator = device.actuator();
    return actuator == null ? Map.of() : actuator.drift();
  }

  @Override
  public Optional<LastStop> lastStop() {
    return Optional.ofNullable(device.lastStop());
  }

  @Override
  public double home(double positionDeg) {
    return thread.call(
        open -> {
          List<Actuator> motors = new ArrayList<>(List.of(device.requireActuator()));
          motors.get(0).twins().others().stream()
              .filter(twin -> twin.device().polledActuator() != null)
              .forEach(motors::add);
          motors.get(0).requireReadable();
          open.monitor().readEverything(motors);
          double position = Homing.home(motors, positionDeg);
          open.monitor().readEverything(motors);
          return position;
        });
  }

  @Override
  public double topSpeedRpm() {
    return device.requireActuator().topSpeed();
  }

  @Override
  public Map<String, Long> counters() {
    return device.counters();
  }

  @Override
  public CompletableFuture<Void> command(Map<String, Object> command) {
    try {
      if (!device.equals(thread.context().registry().get(device.id()))) {
        // It has left the bus, and its name may be another servo's by now.
        device.requireOnline();
      }
      return new CommandSubmitter(
              thread.context().node(), permit(), Map.of(name(), command), ownBus())
          .submit();
    } catch (TendonException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public byte[] readBytes(int address, int length) {
    checkSpan(address, length);
    return TableReads.readBytes(this, address, length);
  }

  @Override
  public void writeBytes(int address, byte[] bytes) {
    checkSpan(address, bytes.length);
    Actuator actuator = device.requireActuator();
    Map<String, Long> values = new LinkedHashMap<>();
    AddressedBytes.registersAt(actuator.model(), address, bytes)
        .forEach((register, value) -> values.put(register.name(), value));
    TableWrites.write(Map.of(name(), values), ownBus(), permit());
  }

  /** Its twins are on its own bus. */
  private ServoDirectory ownBus() {
    return new ServoDirectory(() -> List.of(new BusService(thread)), Map::of, owner);
  }

  private static void checkSpan(int address, int length) {
    if (address < 0 || length < 1 || length > MOST_BYTES || address > ADDRESSES - length) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "give 1 to "
              + MOST_BYTES
              + " bytes within addresses 0 to "
              + (ADDRESSES - 1)
              + ", not "
              + length
              + " at "
              + address);
    }
  }

  @Override
  public void setId(int id, boolean force) {
    thread.perform(open -> IdChange.run(open, device, id, force));
  }

  @Override
  public void reboot() {
    new Restarts(thread, device).reboot();
  }

  @Override
  public void factoryReset(Keep keep, boolean force) {
    new Restarts(thread, device).factoryReset(keep, force);
  }

  @Override
  public void clearTurns() {
    new Restarts(thread, device).clearTurns();
  }

  @Override
  public void storeTable() {
    new Restarts(thread, device).storeTable();
  }

  @Override
  public void restoreTable() {
    new Restarts(thread, device).restoreTable();
  }

  ServoService ownedBy(Owner other) {
    return new ServoService(thread, device, other);
  }

  BusJoint place() {
    return new BusJoint(
        device.requireActuator(), thread.context().registry(), thread.context().timer());
  }

  private Permit permit() {
    return thread.context().node().interlock().permit(owner);
  }
}
