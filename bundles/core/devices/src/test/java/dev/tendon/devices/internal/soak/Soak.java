package dev.tendon.devices.internal.soak;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.async.Futures;
import dev.tendon.devices.internal.soak.Movements.Answer;
import dev.tendon.devices.internal.soak.Requests.Request;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.LineFault;
import dev.tendon.simulator.SimServo;
import java.time.Duration;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * One seeded run: spells of requests and mishaps, each followed by a calm in which all must mend.
 */
final class Soak {
  private static final int STEPS_A_SPELL = 60;
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final List<String> REGISTERS =
      List.of(
          "goal_position",
          "present_position",
          "velocity_limit",
          "homing_offset",
          "max_position_limit",
          "goal_velocity");

  /** After these a part of the request may have reached the servo. */
  private static final Set<ErrorCode> DOUBTFUL =
      EnumSet.of(ErrorCode.TIMEOUT, ErrorCode.OFFLINE, ErrorCode.SERVO_ERROR);

  private final Bench bench;
  private final Robot robot;
  private final Findings findings;
  private final Random random;
  private final Requests requests;

  Soak(long seed, Bench bench, Robot robot, Findings findings) {
    this.bench = bench;
    this.robot = robot;
    this.findings = findings;
    random = new Random(seed);
    requests = new Requests(random, robot);
    bench.sim.faults().seed(seed);
  }

  /** Runs spells until there have been enough, or a fault is found. */
  void runUntil(BooleanSupplier enough) {
    calm();
    while (sound() && !enough.getAsBoolean()) {
      chooseLineFaults();
      for (int i = 0; i < STEPS_A_SPELL && sound(); i++) {
        step(anyOf(bench.subjects));
        pause(4000);
      }
      calm();
      findings.tally("spells", 1);
    }
    findings.tally("exchanges", bench.exchanges());
    findings.tally(
        "line faults", Stream.of(LineFault.values()).mapToLong(bench.sim.faults()::count).sum());
  }

  private void step(Subject subject) {
    int roll = random.nextInt(100);
    if (roll < 45) {
      ask(
          requests.command(
              new LinkedHashSet<>(List.of(subject, roll < 8 ? anyOf(bench.subjects) : subject))));
    } else if (roll < 65) {
      ask(requests.rawWrite(subject));
    } else if (roll < 72) {
      read(subject);
    } else if (roll < 78) {
      stop(roll < 76, subject);
    } else if (roll < 84) {
      ambushed(subject, roll < 83);
    } else if (roll < 86 || (roll < 92 && subject.servo().get("hardware_error_status") != 0)) {
      ask(requests.reboot(subject));
    } else if (roll == 99) {
      swap(random.nextBoolean());
    } else {
      mishap(subject);
    }
  }

  private void swap(boolean models) {
    findings.note("", models ? "swap of the models" : "swap of the transport");
    findings.tally("bundle swaps", 1);
    if (models) {
      bench.swapModels();
    } else {
      bench.swapTransport();
    }
    cancelWheels();
  }

  private void cancelWheels() {
    bench.sim.atomically(() -> bench.subjects.forEach(each -> each.movements().cancel(true)));
  }

  private void chooseLineFaults() {
    bench.sim.faults().setLateness(Duration.ofMillis(random.nextInt(2, 80)));
    for (int count = random.nextInt(4); count > 0; count--) {
      LineFault fault = anyOf(List.of(LineFault.values()));
      double share = fault == LineFault.ECHO ? 1 : anyOf(List.of(0.003, 0.01, 0.03, 0.1));
      bench.sim.faults().set(fault, share);
      findings.note("", "line: " + fault + " " + share);
    }
  }

  private void mishap(Subject subject) {
    SimServo servo = subject.servo();
    bench.sim.atomically(
        () -> {
          subject.values().sample();
          switch (random.nextInt(12)) {
            case 0, 1, 2 -> happen(subject, "power cycles", servo::powerCycle);
            case 3 -> happen(subject, "overloads", () -> servo.raise(HardwareFault.OVERLOAD));
            case 4 -> happen(subject, "silences", () -> servo.setSilent(true));
            case 5 -> happen(subject, "lost write replies", servo::loseNextWriteReply);
            case 6 -> servo.setTemperature(random.nextInt(20, 69));
            case 7 -> bench.subjects.forEach(each -> each.servo().setSilent(false));
            default -> {
              double degrees = random.nextDouble(-500, 500);
              if (!subject.torque()) {
                happen(subject, "turns by hand", () -> servo.turnByHand(degrees));
                subject.movements().disturbed();
              }
            }
          }
        });
  }

  private void happen(Subject subject, String what, Runnable mishap) {
    findings.note(subject.name(), "mishap: " + what);
    findings.tally(what, 1);
    subject.values().sample();
    mishap.run();
  }

  /** A power cut or an unplugging strikes between two packets of a request. */
  private void ambushed(Subject subject, boolean powerCut) {
    AtomicBoolean unplugged = new AtomicBoolean();
    bench.ambush(
        random.nextInt(1, 25),
        () -> {
          if (powerCut) {
            happen(subject, "power cycles", subject.servo()::powerCycle);
          } else {
            bench.sim.unplug();
            unplugged.set(true);
          }
        });
    ask(random.nextBoolean() ? requests.command(List.of(subject)) : requests.rawWrite(subject));
    pause(20_000);
    bench.ambush(0, () -> {});
    if (unplugged.get()) {
      findings.note("", "replug");
      findings.tally("replugs", 1);
      cancelWheels();
      long packets = bench.sim.packetCount();
      bench.sim.replug();
      await("", "never reconnected", () -> bench.sim.packetCount() > packets);
    }
  }

  /** The broker is lost, or someone latches the stop, while a command may still be on its way. */
  private void stop(boolean wheelsOnly, Subject subject) {
    Request racing = requests.command(List.of(subject));
    CompletableFuture<Void> sent = send(racing);
    pause(1500);
    findings.note("", wheelsOnly ? "broker lost" : "stop");
    findings.tally(wheelsOnly ? "broker losses" : "latched stops", 1);
    List<String> online = online();
    CompletableFuture<Void> stopping =
        wheelsOnly ? robot.stopWheels("the broker is lost") : bench.stop("the test");
    finish(racing, sent);
    boolean confirmed = answerOf("", stopping) == Answer.DONE;
    bench.sim.atomically(
        () -> {
          for (Subject each : bench.subjects) {
            each.movements().cancel(wheelsOnly);
            if (confirmed
                && !(wheelsOnly && each.mode().holdsPosition())
                && online.contains(each.name())
                && online().contains(each.name())
                && each.movements().runsOnACancelledGoal()) {
              findings.fault(each.name(), "still runs after a stop was confirmed");
            }
          }
        });
    if (!wheelsOnly) {
      Request late = requests.command(List.of(subject));
      Movements.Ask ask = late.asks().get(subject);
      ask(
          new Request(
              late.text(), Map.of(subject, new Movements.Ask(null, ask.writes())), late.send()));
      bench.clearStop();
    }
  }

  private void read(Subject subject) {
    List<String> registers = List.of(anyOf(REGISTERS));
    bench.sim.atomically(subject.values()::beginRequest);
    try {
      Map<String, Long> values = robot.read(Map.of(subject.name(), registers)).get(subject.name());
      bench.sim.atomically(() -> subject.values().checkRead(values));
    } catch (TendonException e) {
      findings.note(subject.name(), "read failed: " + e.getMessage());
    }
  }

  private Answer ask(Request request) {
    return finish(request, send(request));
  }

  private CompletableFuture<Void> send(Request request) {
    bench.sim.atomically(
        () ->
            request
                .asks()
                .forEach(
                    (subject, ask) -> {
                      findings.note(subject.name(), request.text());
                      subject.movements().begin(ask);
                    }));
    return request.send().get();
  }

  private Answer finish(Request request, CompletableFuture<Void> sent) {
    Answer answer = answerOf(request.asks().keySet().iterator().next().name(), sent);
    findings.tally("requests " + answer.name().toLowerCase(Locale.ROOT).replace('_', ' '), 1);
    bench.sim.atomically(
        () -> request.asks().keySet().forEach(subject -> subject.movements().end(answer)));
    return answer;
  }

  private Answer answerOf(String servo, CompletableFuture<Void> future) {
    try {
      Futures.await(future, PATIENCE);
      return Answer.DONE;
    } catch (TendonException e) {
      findings.note(servo, "  answer: " + e.code() + ": " + e.getMessage());
      if (!future.isDone() || e.code() == ErrorCode.INTERNAL_ERROR) {
        findings.fault(servo, "got no proper answer: " + e.getMessage());
      }
      return DOUBTFUL.contains(e.code()) ? Answer.IN_DOUBT : Answer.REFUSED;
    }
  }

  /** With every fault gone, each servo must come back, be told truly, and have obeyed its stops. */
  private void calm() {
    findings.note("", "calm");
    bench.sim.faults().clear();
    bench.subjects.forEach(subject -> subject.servo().setSilent(false));
    for (Subject subject : bench.subjects) {
      await(
          subject.name(),
          "never came back with its true torque, mode and errors",
          () ->
              online().contains(subject.name())
                  && robot
                      .servo(subject.name())
                      .state()
                      .filter(subject.values()::isCurrent)
                      .isPresent());
      await(
          subject.name(),
          "still runs after a stop or a replug",
          () -> {
            AtomicBoolean runs = new AtomicBoolean();
            bench.sim.atomically(() -> runs.set(subject.movements().runsOnACancelledGoal()));
            return !runs.get();
          });
    }
  }

  private void await(String servo, String otherwise, BooleanSupplier condition) {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (sound() && !condition.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        findings.fault(servo, otherwise);
      }
      LockSupport.parkNanos(2_000_000);
    }
  }

  private List<String> online() {
    return robot.servos().stream().filter(Servo::online).map(Servo::name).toList();
  }

  private boolean sound() {
    return findings.faults().isEmpty();
  }

  private void pause(int mostMicros) {
    LockSupport.parkNanos(1000L * random.nextInt(mostMicros));
  }

  private <T> T anyOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
