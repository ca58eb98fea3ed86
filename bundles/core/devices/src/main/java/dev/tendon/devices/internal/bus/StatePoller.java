package dev.tendon.devices.internal.bus;

import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Outcome;
import dev.tendon.devices.internal.registers.GroupReader;
import dev.tendon.devices.internal.registers.OpenLink;
import dev.tendon.devices.internal.registers.Step;
import dev.tendon.devices.internal.safety.SafetyMonitor;
import dev.tendon.devices.internal.servo.Actuator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * The reading of a cycle: asks every servo for its present values, and makes a frame of those that
 * answered.
 */
final class StatePoller {
  private static final int FAST_FAILURES_IF_NEVER_WORKED = 3;
  private static final int FAST_FAILURES_IF_IT_WORKED = 30;

  private final BusContext bus;
  private final OpenLink link;
  private final Step onceSent;
  private final GroupReader reader;
  private final SafetyMonitor monitor;
  private final List<Actuator> asked = new ArrayList<>();
  private final List<Actuator> answered = new ArrayList<>();
  private boolean fastAllowed = true;
  private boolean fastWorked;
  private int fastFailures;

  /**
   * {@code onceSent} runs as soon as the request has left, and with it any goals that were held
   * back.
   */
  StatePoller(
      BusContext bus, OpenLink link, GroupReader reader, SafetyMonitor monitor, Step onceSent) {
    this.bus = bus;
    this.link = link;
    this.reader = reader;
    this.monitor = monitor;
    this.onceSent = onceSent;
  }

  /** Returns false if there was nobody to ask. */
  boolean poll() throws IOException {

    List<Actuator> polled = bus.registry().polled();
    boolean fast = fastAllowed;
    asked.clear();
    for (int i = 0; i < polled.size(); i++) {
      Actuator actuator = polled.get(i);
      if (!actuator.device().suspect()) {
        actuator.aimAt(actuator.registers().present());
        asked.add(actuator);
        fast &= actuator.traits().readsFast();
      }
    }
    link.onceSent(onceSent);
    if (fast && !asked.isEmpty()) {
      readFast();
    } else {
      reader.read(asked);
    }
    link.onceSent(null);
    onceSent.run();
    if (asked.isEmpty()) {
      return false;
    }
    publish();
    return true;
  }

  /** After an unseen restart, the next goal of a motion would switch such a servo on again. */
  void readTorqueWhereGoalsSwitchItOn() throws IOException {
    List<Actuator> polled = bus.registry().polled();
    asked.clear();
    for (int i = 0; i < polled.size(); i++) {
      Actuator actuator = polled.get(i);
      if (actuator.commanded().claim() != null
          && actuator.goalsSwitchTorqueOn()
          && !actuator.device().suspect()) {
        actuator.aimAt(Role.TORQUE_ENABLE);
        asked.add(actuator);
      }
    }
    reader.read(asked);
  }

  private void readFast() throws IOException {
    if (reader.readFast(asked)) {

      fastWorked = true;
      fastFailures = 0;
      return;
    }
    reader.read(asked);
    if (GroupReader.allOk(asked)
        && ++fastFailures
            >= (fastWorked ? FAST_FAILURES_IF_IT_WORKED : FAST_FAILURES_IF_NEVER_WORKED)) {
      fastAllowed = false;
      bus.registry()
          .tell(
              "fast_read_unavailable",
              "a servo ignores the fast reads, so the bus falls back to ordinary Sync and Bulk Read; newer firmware may mend that");
    }
  }

  private void publish() throws IOException {
    long timeMs = bus.clock().epochMillis();
    long now = bus.clock().nanos();
    answered.clear();
    for (int i = 0; i < asked.size(); i++) {
      Actuator actuator = asked.get(i);
      if (actuator.reading().outcome() == Outcome.OK) {
        actuator.markRead(timeMs, now);
        answered.add(actuator);
      }
    }
    for (int i = 0; i < answered.size(); i++) {
      monitor.noteAlert(answered.get(i), answered.get(i).reading().alert());
    }
    bus.frames().add(answered, timeMs);
  }
}
