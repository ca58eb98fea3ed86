package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.registers.RegisterReader;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Alarms.Kind;
import dev.tendon.devices.internal.servo.CommandedState;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.time.Clock;
import dev.tendon.devices.internal.time.CycleTiming;
import java.io.IOException;
import java.util.Collection;
import java.util.List;

/**
 * Compares what each servo reports with what it is meant to be doing, and says what has changed
 * behind Tendon's back. It writes nothing.
 */
@Enforces({Rule.ANSWERS_ARE_TRUE, Rule.NOTHING_IS_WRITTEN_UNASKED})
public final class SafetyMonitor {
  private static final int HEAT_MARGIN_C = 10;
  private static final int HEAT_HYSTERESIS_C = 3;

  private final ServoRegistry registry;
  private final RegisterReader reader;
  private final Clock clock;
  private final CycleTiming timing;

  public SafetyMonitor(
      ServoRegistry registry, RegisterReader reader, Clock clock, CycleTiming timing) {
    this.timing = timing;
    this.registry = registry;
    this.reader = reader;
    this.clock = clock;
  }

  /** Reads afresh whether torque is on. Servos that cannot be read are passed over. */
  public void readTorque(Collection<Actuator> actuators) throws IOException {
    List<Actuator> readable = actuators.stream().filter(Actuator::readable).toList();
    reader.refresh(readable, RegisterReader.roles(Role.TORQUE_ENABLE));
    review(readable);
  }

  /** Reads every register that has a role afresh. Servos that cannot be read are passed over. */
  public void readEverything(Collection<Actuator> actuators) throws IOException {
    List<Actuator> readable = actuators.stream().filter(Actuator::readable).toList();
    reader.refresh(readable, RegisterReader::everything);
    long now = clock.nanos();
    readable.forEach(actuator -> actuator.markRead(clock.epochMillis(), now));
    review(readable);
  }

  /**
   * Fetches the cause as soon as the alert bit comes or goes, so that the same frame carries it.
   */
  public void noteAlert(Actuator actuator, boolean alert) throws IOException {
    if (alert != actuator.alarms().isRaised(Kind.ALERT) && readFaults(actuator)) {
      actuator.alarms().begins(Kind.ALERT, alert);
    }
  }

  private boolean readFaults(Actuator actuator) throws IOException {
    return reader
        .tryRefresh(
            List.of(actuator), RegisterReader.roles(Role.TORQUE_ENABLE, Role.HARDWARE_ERROR_STATUS))
        .isEmpty();
  }

  /** Touches the wire only if something has changed unasked. */
  public void review(List<Actuator> actuators) throws IOException {
    for (int i = 0; i < actuators.size(); i++) {
      review(actuators.get(i));
    }
    for (int i = 0; i < actuators.size(); i++) {
      actuators.get(i).twins().measureLag(timing.usualCost());
    }
  }

  private void review(Actuator actuator) throws IOException {
    boolean jumped = actuator.turnCounter().follow(actuator) && actuator.commanded().torque();
    if (jumped || actuator.torque() != actuator.commanded().torque()) {
      torqueChanged(actuator, jumped);
    }
    reviewFaults(actuator);
    reviewHeat(actuator);
    if (actuator.alarms().secondaryIdChanged(actuator.secondaryId())) {
      registry.refresh();
    }
    ReadyCheck.review(actuator);
    if (actuator.alarms().begins(Kind.WATCHDOG, actuator.watchdogTripped() && actuator.torque())) {
      actuator.stop(
          StopCause.WATCHDOG,
          "it heard nothing for too long, and its bus watchdog has tripped; Tendon clears the watchdog, so send a new goal");
    }
  }

  private void torqueChanged(Actuator actuator, boolean jumped) throws IOException {
    boolean read = reader.tryRefresh(List.of(actuator), RegisterReader::everything).isEmpty();
    CommandedState commanded = actuator.commanded();
    if (actuator.torque() && !commanded.torque()) {
      commanded.torqueIs(true);
      takeOver(actuator);
    } else if (!actuator.torque() && commanded.torque()) {
      lostTorque(actuator);
    } else if (jumped) {
      actuator.stop(StopCause.RESTARTED, "it restarted, and has lost its turn count");
      if (read) {
        restarted(
            actuator,
            "has restarted and switched its own torque on. Its turn count is lost: the position is back within one turn");
      }
    }
  }

  // A fault that is not in the shutdown mask leaves torque on, so it explains nothing.
  private static void lostTorque(Actuator actuator) {
    long mask = actuator.registers().has(Role.SHUTDOWN) ? actuator.get(Role.SHUTDOWN) : -1;
    List<String> faults = actuator.traits().faults(actuator.get(Role.HARDWARE_ERROR_STATUS) & mask);
    actuator
        .commanded()
        .endClaim(
            ErrorCode.SERVO_ERROR,
            faults.isEmpty()
                ? "it restarted, most likely through a power cut, and has no torque"
                : "it shut down on " + String.join(", ", faults) + ", and has no torque");
    actuator.commanded().torqueIs(false);
    if (faults.isEmpty()) {
      restarted(
          actuator,
          "lost torque unasked, most likely through a power cut. Torque stays off, and its turn count is lost: the position is back within one turn");
    }
  }

  private static void restarted(Actuator actuator, String news) {
    actuator.turnCounter().restarted(actuator);
    actuator.setup().startAfresh();
    actuator.device().count(Device.Counter.RESTARTS);
    actuator.device().tell("servo_restarted", news);
  }

  /**
   * For a servo that is found under torque. One that holds is left as it is, and one that moves is
   * watched. A wheel has no owner, so it stops.
   */
  @Enforces({Rule.NOTHING_DROPS_UNASKED, Rule.WHAT_HAS_LOST_ITS_OWNER_STOPS})
  public void takeOver(Actuator actuator) {
    if (!actuator.torque()) {
      return;
    }
    long goal = actuator.get(actuator.goalRole());
    if (!actuator.commanded().stopDue()
        && (actuator.moving() || (actuator.isWheel() && goal != 0))) {
      actuator.commanded().foundUnderWay(goal, clock.nanos());
    } else {
      actuator.commanded().arrived();
    }
    if (actuator.isWheel()) {
      actuator.stop(StopCause.UNATTENDED, "it was found turning, with nobody in charge of it");
    }
  }

  /** A fault that leaves torque on is a warning: whatever moves goes on, unless it has a twin. */
  private void reviewFaults(Actuator actuator) throws IOException {
    if (actuator.torque()
        && actuator.alarms().hasNewFaults(actuator.get(Role.HARDWARE_ERROR_STATUS))
        && readFaults(actuator)
        && !actuator.torque()) {
      torqueChanged(actuator, false);
    }
    long fresh = actuator.alarms().newFaults(actuator.get(Role.HARDWARE_ERROR_STATUS));
    if (fresh != 0) {
      actuator
          .device()
          .tell(
              "hardware_error",
              "reports "
                  + String.join(", ", actuator.traits().faults(fresh))
                  + (actuator.torque() ? ", and still has torque" : ", and has no torque")
                  + "; remove the cause, then reboot it");
      if (actuator.twins().any() && actuator.commanded().driven()) {
        actuator.stop(
            StopCause.TWIN,
            actuator.name() + " reports " + String.join(", ", actuator.traits().faults(fresh)));
      }
    }
  }

  private static void reviewHeat(Actuator actuator) {
    long limit = actuator.limit(Role.TEMPERATURE_LIMIT);
    long temperature = actuator.get(Role.PRESENT_TEMPERATURE);
    int margin = HEAT_MARGIN_C + (actuator.alarms().isRaised(Kind.HEAT) ? HEAT_HYSTERESIS_C : 0);
    if (actuator
        .alarms()
        .begins(
            Kind.HEAT,
            temperature >= limit - margin && actuator.registers().has(Role.PRESENT_TEMPERATURE))) {
      actuator
          .device()
          .tell(
              "temperature_warning",
              "is at "
                  + temperature
                  + " C, and its temperature limit is "
                  + limit
                  + " C; ease its load, as it may not shut down by itself");
    }
  }
}
