package dev.tendon.devices.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.BusStatus;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.LineTap;
import dev.tendon.devices.internal.cycle.BusWorker;
import dev.tendon.devices.internal.maintenance.BaudChange;
import dev.tendon.devices.internal.maintenance.Scan;
import dev.tendon.devices.internal.servo.Roster;
import java.util.List;
import java.util.Optional;

/** A bus as callers see it. */
record LiveBus(BusWorker worker) implements Bus {
  private static final int MOST_BAUDS = 32;

  Roster roster() {
    return worker.context().roster();
  }

  @Override
  public String name() {
    return roster().bus();
  }

  @Override
  public BusStatus status() {
    return worker.status();
  }

  @Override
  public Optional<Frame> latestFrame() {
    return worker.context().frames().latest();
  }

  @Override
  public List<Frame> framesAfter(long seq) {
    return worker.context().frames().after(seq);
  }

  @Override
  public List<Found> scan(List<Integer> bauds, Progress progress) {
    if (bauds.size() > MOST_BAUDS || bauds.stream().anyMatch(baud -> baud < 1200)) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "a scan takes up to " + MOST_BAUDS + " baud rates, each of 1200 or more, such as 57600");
    }
    long ticket = worker.context().gate().ticket();
    return worker.call(
        connection ->
            new Scan(connection, ticket).run(bauds, worker.settings().baud() == 0, progress));
  }

  @Override
  public List<Integer> knownBauds() {
    return worker.context().bauds();
  }

  @Override
  public void setBaud(int baud, boolean force) {
    worker.perform(
        connection -> new BaudChange(connection).run(baud, worker.settings().baudLine(), force));
  }

  @Override
  public AutoCloseable tap(LineTap tap) {
    worker.context().taps().add(tap);
    return () -> worker.context().taps().remove(tap);
  }

  @Override
  public void release() {
    worker.release();
  }

  @Override
  public void resume() {
    worker.resume();
  }
}
