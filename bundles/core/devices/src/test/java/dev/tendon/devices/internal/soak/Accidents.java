package dev.tendon.devices.internal.soak;

import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.LineFault;
import dev.tendon.simulator.LineFaults;
import dev.tendon.simulator.SimBus;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** What goes wrong with the servos, the line and the computer. Nothing here waits for the node. */
final class Accidents {
  private final Rig rig;
  private final Dice dice;
  private final Findings findings;

  Accidents(Rig rig, Dice dice) {
    this.rig = rig;
    this.dice = dice;
    findings = rig.findings;
    rig.buses.forEach(bus -> bus.faults().seed(dice.below(Integer.MAX_VALUE)));
  }

  void spoilTheLine() {
    rig.conditions.lineFaultsBegin();
    LineFaults faults = dice.anyOf(rig.buses).faults();
    faults.setLateness(Duration.ofMillis(dice.between(2, 80)));
    for (int count = dice.below(3); count >= 0; count--) {
      LineFault fault = dice.anyOf(List.of(LineFault.values()));
      double share = fault == LineFault.ECHO ? 1 : dice.anyOf(List.of(0.003, 0.01, 0.03, 0.1));
      faults.set(fault, share);
      findings.note("", "line: " + fault + " " + share);
    }
  }

  void strike(WatchedServo servo) {
    switch (dice.below(14)) {
      case 0, 1, 2 -> cutPower(servo);
      case 3 -> {
        findings.happened(servo.name, "overloads");
        servo.sim.raise(HardwareFault.OVERLOAD);
      }
      case 4 -> silence(servo);
      case 5 -> {
        findings.happened(servo.name, "lost write replies");
        servo.sim.loseNextWriteReply();
      }
      case 6 -> {
        servo.sim.setTemperature((int) dice.between(20, 69));
        changeConnector(servo);
      }
      case 7, 8, 9, 10 -> reconnect();
      default -> turnByHand(servo);
    }
  }

  void cutPower(WatchedServo servo) {
    findings.happened(servo.name, "power cuts");
    servo.sim.powerCycle();
  }

  void silence(WatchedServo servo) {
    findings.happened(servo.name, "silences");
    servo.sim.setSilent(true);
    servo.setCutOff(true);
  }

  void unplug(SimBus bus) {
    findings.happened("", "unpluggings");
    bus.unplug();
    for (WatchedServo servo : rig.servos) {
      if (servo.bus.equals(bus)) {
        servo.setCutOff(true);
        servo.motion.revoke(Goal::turnsAWheel);
        servo.motion.revokeStreams(false);
      }
    }
  }

  void pause() {
    boolean isLong = dice.oneIn(3);
    long millis = isLong ? dice.between(1000, 4000) : dice.between(5, 900);
    findings.happened("", isLong ? "long pauses" : "short pauses");
    rig.conditions.pause(millis);
  }

  private void changeConnector(WatchedServo servo) {
    if (rig.layout.adapter().connectors() > 1) {
      findings.happened(servo.name, "changes of connector");
      servo.sim.setConnector(3 - servo.sim.connector());
    }
  }

  private void turnByHand(WatchedServo servo) {
    // It takes no time here, so a larger turn of a joint with limits would pass for a restart.
    double degrees = dice.within(-1, 1) * (servo.hasAngleLimits() ? 60 : 500);
    if (servo.motors().stream().noneMatch(WatchedServo::torque)) {
      servo.motors().forEach(motor -> turnByHand(motor, degrees * motor.sign() * servo.sign()));
    }
  }

  void turnByHand(WatchedServo servo, double degrees) {
    findings.happened(servo.name, "turns by hand");
    servo.sim.turnByHand(degrees);
    servo.motion.turnedByHand();
    servo.limits.notePlace();
  }

  void reconnect() {
    findings.note("", "every cable is back");
    rig.buses.forEach(SimBus::replug);
    for (WatchedServo servo : rig.servos) {
      servo.sim.setSilent(false);
      servo.setCutOff(false);
    }
  }

  void mendAll() {
    reconnect();
    rig.buses.forEach(bus -> bus.faults().clear());
    rig.conditions.lineFaultsEnd();
  }

  long lineFaults() {
    return rig.buses.stream()
        .flatMapToLong(bus -> Stream.of(LineFault.values()).mapToLong(bus.faults()::count))
        .sum();
  }
}
