package dev.tendon.devices.internal.cycle;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.command.MotionGate;
import dev.tendon.devices.internal.command.MotionRules;
import dev.tendon.devices.internal.command.Refresher;
import dev.tendon.devices.internal.line.RegisterReader;
import dev.tendon.devices.internal.servo.Alarms.Kind;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Leg;
import dev.tendon.devices.internal.servo.Readings;
import dev.tendon.devices.internal.servo.Roster;
import dev.tendon.devices.internal.servo.Span;
import dev.tendon.devices.internal.servo.Table;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;

/**
 * Compares what each servo reports with what it is meant to be doing, says what is wrong, and asks
 * for stops.
 */
public final class Health implements Refresher {
  private static final int HEAT_MARGIN_C = 10;
  private static final int HEAT_HYSTERESIS_C = 3;

  private final Roster roster;
  private final MotionGate gate;
  private final RegisterReader reader;

  Health(Roster roster, MotionGate gate, RegisterReader reader) {
    this.roster = roster;
    this.gate = gate;
    this.reader = reader;
  }

  @Override
  public void torque(Collection<Drive> drives) throws IOException {
    refresh(drives, RegisterReader.roles(Role.TORQUE_ENABLE));
  }

  @Override
  public void everything(Collection<Drive> drives) throws IOException {
    refresh(drives, RegisterReader::everything);
  }

  private void refresh(Collection<Drive> drives, Function<Drive, List<Span>> spans)
      throws IOException {
    List<Drive> readable = drives.stream().filter(Drive::readable).toList();
    reader.refresh(readable, spans);
    for (Drive drive : readable) {
      review(drive, System.nanoTime());
    }
  }

  /**
   * Fetches the cause as soon as the alert bit comes or goes, so that the same frame carries it.
   */
  void noteAlert(Drive drive, boolean alert) throws IOException {
    if (alert != drive.alarms().isRaised(Kind.ALERT)
        && reader
            .tryRefresh(
                List.of(drive),
                RegisterReader.roles(Role.TORQUE_ENABLE, Role.HARDWARE_ERROR_STATUS))
            .isEmpty()) {
      drive.alarms().begins(Kind.ALERT, alert);
    }
  }

  void reviewAll(long now) throws IOException {
    List<Drive> drives = roster.drives();
    for (int i = 0; i < drives.size(); i++) {
      review(drives.get(i), now);
    }
  }

  /** Touches the wire only if torque has changed unasked. */
  void review(Drive drive, long now) throws IOException {
    if (drive.torque() != drive.intent().torque()) {
      torqueChanged(drive);
    }
    reviewFaults(drive);
    reviewHeat(drive);
    if (drive.alarms().begins(Kind.WATCHDOG, drive.watchdogTripped() && drive.torque())) {
      roster.tell(
          "watchdog_tripped",
          drive.device(),
          "heard nothing for too long, and its bus watchdog stopped it; Tendon clears the watchdog with a stop, so send a new goal");
      drive.intent().demandStop();
    }
    Leg leg = drive.intent().leg();
    if (leg != null && leg.broken()) {
      drive.intent().demandStop();
    }
    if (drive.intent().timedOut(now)) {
      roster.tell(
          "command_timeout",
          drive.device(),
          "is being stopped: no motion command came within its timeout_ms");
      drive.intent().demandStop();
    }
    if (drive.torque() && drive.isWheel() && !drive.intent().stopDue()) {
      reviewJointLimits(drive);
    }
  }

  private void torqueChanged(Drive drive) throws IOException {
    reader.tryRefresh(List.of(drive), RegisterReader::everything);
    if (drive.torque() == drive.intent().torque()) {
      return;
    }
    if (!drive.torque()) {
      drive
          .intent()
          .leaveCourse(ErrorCode.SERVO_ERROR, "it lost torque through a fault or a power cut");
    }
    drive.intent().torqueIs(drive.torque());
    if (drive.torque()) {
      stopIfUnattended(drive);
    } else if (drive.get(Role.HARDWARE_ERROR_STATUS) == 0) {
      drive.device().count(Device.Counter.RESTARTS);
      roster.tell(
          "servo_restarted",
          drive.device(),
          "lost torque unasked, most likely through a power cut. Torque stays off, and its turn count is lost: the position is back within one turn");
    }
  }

  /**
   * For a servo found under torque: a wheel must stop, and so must any motion while the node is
   * stopped.
   */
  void stopIfUnattended(Drive drive) {
    if (drive.torque() && (drive.isWheel() || (gate.latched() && drive.moving()))) {
      drive.intent().demandStop();
    }
  }

  private void reviewFaults(Drive drive) {
    long fresh = drive.alarms().newFaults(drive.get(Role.HARDWARE_ERROR_STATUS));
    if (fresh != 0) {
      drive.intent().breakCourse(ErrorCode.SERVO_ERROR, "it reports a hardware error");
      roster.tell(
          "hardware_error",
          drive.device(),
          "reports "
              + String.join(", ", Readings.faults(fresh))
              + (drive.torque() ? ", and still has torque" : ", and has no torque")
              + "; remove the cause, then reboot it");
    }
  }

  private void reviewHeat(Drive drive) {
    long limit = drive.limit(Role.TEMPERATURE_LIMIT);
    long temperature = drive.get(Role.PRESENT_TEMPERATURE);
    int margin = HEAT_MARGIN_C + (drive.alarms().isRaised(Kind.HEAT) ? HEAT_HYSTERESIS_C : 0);
    if (drive
        .alarms()
        .begins(
            Kind.HEAT,
            drive.table().has(Role.PRESENT_TEMPERATURE) && temperature >= limit - margin)) {
      roster.tell(
          "temperature_warning",
          drive.device(),
          "is at "
              + temperature
              + " C, and its temperature limit is "
              + limit
              + " C; ease its load, as it may not shut down by itself");
    }
  }

  private void reviewJointLimits(Drive drive) {
    if (MotionRules.pushesPastLimit(
        drive, drive.get(Table.goalOf(MotionRules.requireMode(drive))))) {
      roster.tell(
          "limit_reached", drive.device(), "is being stopped at its angle limit in tendon.yaml");
      drive.intent().demandStop();
    }
  }
}
