package dev.tendon.devices.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.api.wire.Identity;
import dev.tendon.devices.internal.command.CourseRun;
import dev.tendon.devices.internal.command.Windows;
import dev.tendon.devices.internal.cycle.BusWorker;
import dev.tendon.devices.internal.maintenance.IdChange;
import dev.tendon.devices.internal.maintenance.Restarts;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Readings;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A servo as callers see it. */
record LiveServo(BusWorker worker, Device device) implements Servo {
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
    Drive drive = device.drive();
    return drive != null && worker.context().roster().polled().contains(drive)
        ? Optional.of(Readings.latest(drive))
        : Optional.empty();
  }

  @Override
  public double topSpeedRpm() {
    return CourseRun.topSpeedRpm(device.requireDrive());
  }

  @Override
  public Map<String, Long> counters() {
    return device.counters();
  }

  @Override
  public CompletableFuture<Void> command(Map<String, Object> command) {
    try {
      return Commands.submit(Map.of(this, command), worker.context().gate());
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
    Drive drive = device.requireDrive();
    TableWrites.write(
        worker,
        Map.of(drive, Windows.registersAt(drive, address, bytes)),
        worker.context().gate().ticket());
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
    worker.perform(connection -> IdChange.run(connection, device, id, force));
  }

  @Override
  public void reboot() {
    new Restarts(worker, device).reboot();
  }

  @Override
  public void factoryReset(Keep keep, boolean force) {
    new Restarts(worker, device).factoryReset(keep, force);
  }

  @Override
  public void clearTurns() {
    new Restarts(worker, device).clearTurns();
  }

  @Override
  public void storeTable() {
    new Restarts(worker, device).storeTable();
  }

  @Override
  public void restoreTable() {
    new Restarts(worker, device).restoreTable();
  }
}
