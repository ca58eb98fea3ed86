package dev.tendon.devices.internal.soak;

import dev.tendon.api.config.JointSettings;
import dev.tendon.devices.internal.VirtualScheduler;
import dev.tendon.devices.internal.safety.Owner;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** One seeded run: rounds of requests and accidents, after each of which the node must recover. */
final class Soak {
  private static final int STEPS_A_ROUND = 60;
  private static final List<String> REGISTERS =
      List.of(
          "goal_position",
          "present_position",
          "velocity_limit",
          "homing_offset",
          "max_position_limit",
          "goal_velocity");

  private final Rig rig;
  private final VirtualScheduler scheduler;
  private final Findings findings;
  private final Dice dice;
  private final Client client;
  private final Requests requests;
  private final Plugins plugins;
  private final Accidents accidents;
  private final StopCheck stops;
  private final List<CompletableFuture<Void>> stopping = new ArrayList<>();

  private Soak(long seed, Rig rig) {
    this.rig = rig;
    scheduler = rig.conditions.scheduler;
    findings = rig.findings;
    dice = new Dice(seed);
    client = new Client(rig);
    requests = new Requests(dice, client);
    plugins = new Plugins(rig, client, dice);
    accidents = new Accidents(rig, dice);
    stops = new StopCheck(rig);
  }

  /** Runs until there have been this many rounds and exchanges, or a fault is found. */
  static Findings run(Path home, long seed, int rounds, long exchanges, PlantedDefect defect) {
    // A slow adapter can give a planted defect another first symptom.
    Layout layout =
        Layout.of(
            seed,
            defect == PlantedDefect.NONE ? Layout.Adapter.of(seed) : Layout.Adapter.PERFECT,
            defect == PlantedDefect.NONE ? seed % 3 != 0 : defect.needsMechanisms());
    Conditions conditions = new Conditions(layout);
    Findings findings = new Findings(seed, conditions::now);
    try (Rig rig = new Rig(home, layout, conditions, findings, defect)) {
      Soak soak = new Soak(seed, rig);
      Layout.Adapter adapter = layout.adapter();
      findings.tally("runs with a latency timer", adapter.latencyMs() > 0 ? 1 : 0);
      findings.tally("runs at a clamped rate", adapter.clamped() ? 1 : 0);
      findings.tally("runs with two connectors", adapter.connectors() - 1);
      findings.tally("runs with mechanisms", layout.mechanisms() ? 1 : 0);
      soak.recover();
      for (int i = 0; soak.sound() && (i < rounds || rig.exchanges() < exchanges); i++) {
        soak.round();
      }
      findings.tally("line faults", soak.accidents.lineFaults());
    }
    return findings;
  }

  private void round() {
    if (dice.oneIn(2)) {
      accidents.spoilTheLine();
    }
    for (int i = 0; i < STEPS_A_ROUND && sound(); i++) {
      step(dice.anyOf(rig.servos));
      idle(dice.oneIn(10) ? 300 : 4 * rig.layout.cycleMs());
      finishStops();
    }
    recover();
    findings.tally("rounds", 1);
  }

  private void step(WatchedServo servo) {
    int roll = dice.below(100);
    if (roll < 55) {
      request(servo);
    } else if (roll < 70) {
      rig.interrupt(1 + dice.below(dice.oneIn(2) ? 8 : 50), () -> interruption(servo));
      if (dice.oneIn(4)) {
        stopSomething();
      } else {
        request(servo);
      }
      idle(10 * rig.layout.cycleMs());
      rig.interrupt(0, () -> {});
    } else if (roll < 73) {
      client.read(servo, dice.anyOf(REGISTERS));
    } else if (roll < 77) {
      // A command may still be on its way.
      client.ask(
          requests.command(List.of(servo.motors().get(0))),
          () -> {
            idle(rig.layout.cycleMs());
            stopSomething();
          });
    } else if (roll < 84) {
      changeSettings(dice.oneIn(2) ? servo : anyMoving(servo));
    } else if (roll < 89) {
      care(servo);
    } else if (roll < 90) {
      haltAllBut(servo);
    } else if (roll < 91) {
      swap();
    } else if (roll < 93) {
      plugins.withdrawAny();
    } else if (roll < 94) {
      plugins.addFailingTap();
    } else if (servo.isShadow() && dice.oneIn(3)) {
      slipCoupling(servo);
    } else {
      accidents.strike(servo);
    }
  }

  private void request(WatchedServo motor) {
    WatchedServo servo = motor.motors().get(0);
    int roll = dice.below(100);
    if (roll < 58) {
      client.ask(
          requests.command(
              Stream.of(servo, roll < 10 ? dice.anyOf(rig.joints()) : servo).distinct().toList()));
    } else if (roll < 80) {
      client.ask(requests.rawWrite(servo));
    } else if (roll < 92) {
      plugins.startCourse();
    } else {
      plugins.startController();
    }
  }

  private void stopSomething() {
    if (dice.oneIn(3)) {
      plugins.cancelAny();
    } else {
      stopping.add(stops.stop(dice.oneIn(2)));
    }
  }

  /** Strikes between two packets, or while the node waits for a reply. */
  private void interruption(WatchedServo servo) {
    switch (dice.below(16)) {
      case 0, 1, 2 -> accidents.cutPower(servo);
      case 3 -> accidents.unplug(servo.bus);
      case 4 -> accidents.silence(servo);
      case 5, 6, 7 -> stopSomething();
      case 8, 9, 10 -> {
        Owner owner = dice.anyOf(client.owners());
        client.end(owner);
        plugins.ownerEnded(owner);
      }
      default -> accidents.pause();
    }
  }

  /** Waits for the answers to the stops, and sees that the latch refuses motion. */
  private void finishStops() {
    List.copyOf(stopping).forEach(client::failureOf);
    stopping.clear();
    rig.servos.forEach(servo -> servo.motion.dropRevoked());
    if (!rig.state().allowsMotion()) {
      client.ask(requests.barred(requests.command(List.of(dice.anyOf(rig.joints())))));
      rig.clearStop();
    }
  }

  private WatchedServo anyMoving(WatchedServo otherwise) {
    List<WatchedServo> moving = rig.servos.stream().filter(WatchedServo::moving).toList();
    return moving.isEmpty() ? otherwise : dice.anyOf(moving);
  }

  private void changeSettings(WatchedServo servo) {
    JointSettings joint = servo.joint();
    double min = joint.minDeg();
    double max = joint.maxDeg();
    double rpm = joint.maxVelocityRpm();
    int roll = dice.below(10);
    if (roll == 0) {
      firstHeartbeat();
      return;
    } else if (roll == 1) {
      findings.happened(servo.name, "changes of line numbers");
    } else if (roll < 7 && servo.hasAngleLimits()) {
      double near = dice.within(-5, dice.oneIn(2) ? 10 : 90);
      double far = dice.within(30, 800);
      boolean nearAbove = dice.oneIn(2);
      min = servo.angle() - (nearAbove ? far : near);
      max = servo.angle() + (nearAbove ? near : far);
      findings.happened(servo.name, "changes of angle limits");
    } else {
      rpm =
          dice.oneIn(2)
              ? Double.POSITIVE_INFINITY
              : servo.jointSpeed(servo.datasheet.topRpm() * dice.within(0.15, 1));
      findings.happened(servo.name, "changes of speed limits");
    }
    findings.tally("settings changed in mid-motion", servo.moving() ? 1 : 0);
    for (WatchedServo motor : servo.motors()) {
      motor.setLimits(min, max, rpm, joint.idLine() + 1);
    }
    findings.note(servo.name, "at " + servo.angle() + ": " + servo.joint());
    if (rig.defect != PlantedDefect.IGNORES_SETTINGS) {
      rig.applySettings();
    }
  }

  private void firstHeartbeat() {
    findings.happened("", "first heartbeats");
    long since = rig.conditions.now();
    rig.awaitHeartbeat();
    // A servo that is out of reach until the first beat has come finishes its move.
    for (WatchedServo servo : rig.servos) {
      if (servo.inReachSince(since)) {
        servo.motion.revoke(goal -> true);
        servo.motion.revokeStreams(false);
      }
    }
    scheduler.sleep((100 + 10L * rig.layout.cycleMs()) * Conditions.MS);
  }

  /** What somebody who looks after the robot would do. */
  private void care(WatchedServo chosen) {
    realignTwins();
    for (WatchedServo servo : rig.servos) {
      if (servo.sim.get("hardware_error_status") != 0 || (servo.equals(chosen) && dice.oneIn(4))) {
        client.ask(requests.reboot(servo));
        servo.lostTouch();
      } else if (servo.hasAngleLimits() && !servo.moving()) {
        client.home(servo, dice.within(-60, 60));
      }
    }
    accidents.reconnect();
  }

  private void slipCoupling(WatchedServo shadow) {
    client.ask(requests.switchOff(shadow.motors().get(0)));
    if (!shadow.torque()) {
      findings.happened(shadow.name, "couplings that slipped");
      accidents.turnByHand(shadow, dice.within(-40, 40));
    }
  }

  /** Simulated twins are not coupled, so one that ran on alone must be brought back by hand. */
  private void realignTwins() {
    for (WatchedServo servo : rig.joints()) {
      if (Math.abs(servo.gapToTwinDeg()) > 3) {
        client.ask(requests.switchOff(servo));
        if (servo.motors().stream().noneMatch(WatchedServo::torque)) {
          // In steps, since a leap of half a turn would pass for a restart.
          for (int steps = (int) (Math.abs(servo.gapToTwinDeg()) / 60); steps >= 0; steps--) {
            accidents.turnByHand(
                servo, -servo.sign() * Math.max(-60, Math.min(60, servo.gapToTwinDeg())));
            idle(4 * rig.layout.cycleMs());
          }
        }
      }
    }
  }

  private void haltAllBut(WatchedServo silent) {
    accidents.silence(silent);
    idle(700);
    findings.happened("", "group halts with a silent servo");
    client.ask(requests.halt(rig.joints()));
    accidents.reconnect();
  }

  private void swap() {
    for (WatchedServo servo : rig.servos) {
      servo.motion.revoke(Goal::turnsAWheel);
      servo.motion.revokeStreams(false);
    }
    switch (dice.below(4)) {
      case 0 -> {
        findings.happened("", "swaps of the models");
        rig.swapModels();
      }
      case 1 -> {
        findings.happened("", "swaps of the transport");
        rig.swapTransports();
      }
      default -> {
        findings.happened("", "swaps of the device services");
        rig.swapDevices();
      }
    }
    rig.servos.forEach(WatchedServo::lostTouch);
  }

  /** With every fault gone, each servo must come back, be told truly, and have obeyed its stops. */
  private void recover() {
    findings.note("", "recovery");
    accidents.mendAll();
    plugins.endAll();
    for (WatchedServo servo : rig.servos) {
      await(
          servo,
          "never came back with its true torque, mode and errors",
          () ->
              rig.stateOf(servo).filter(servo.readings::isCurrent).isPresent()
                  && servo.inReachSince(rig.conditions.now()));
      await(servo, "still runs after a stop or a replug", () -> !servo.motion.movesOwnerless());
    }
    if (rig.layout.mechanisms() && sound()) {
      care(dice.anyOf(rig.servos));
    }
  }

  private void await(WatchedServo servo, String otherwise, BooleanSupplier condition) {
    if (sound() && !scheduler.runUntil(condition, Client.PATIENCE_NANOS)) {
      findings.fault(servo.name, otherwise);
    }
  }

  private boolean sound() {
    return findings.fault().isEmpty();
  }

  private void idle(int mostMillis) {
    scheduler.sleep(dice.between(0, mostMillis * Conditions.MS));
    rig.checkFrames();
  }
}
