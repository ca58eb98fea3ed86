package dev.tendon.motion.internal.sequence;

import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.ServoState;
import dev.tendon.async.Futures;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * A step of commands. It is done once they are on the wire, and each joint that got a position goal
 * stands, there or against something. That is how a gripper closes.
 */
final class SendRun implements StepRun {
  private final Map<String, StepCommand> commands;
  private final Robot robot;
  private final Map<JointWatch, StepCommand> driven = new LinkedHashMap<>();
  private final Map<JointWatch, Standstill> travelling = new HashMap<>();
  private CompletableFuture<Void> sending = new CompletableFuture<>();
  // As the commands left the joints. Filled before the sending is done.
  private final Map<JointWatch, ServoState> states = new HashMap<>();
  private boolean noted;

  SendRun(SequenceStep.Send step, Robot robot, Map<String, JointWatch> watches) {
    commands = step.commands();
    this.robot = robot;
    commands.forEach(
        (joint, command) -> {
          JointWatch watch = watches.get(joint);
          if (watch != null && command.drives()) {
            driven.put(watch, command);
          }
        });
  }

  @Override
  public void start(Runnable lastCheck, Runnable wake) {
    Map<String, Map<String, Object>> typed = new LinkedHashMap<>();
    commands.forEach((joint, command) -> typed.put(joint, command.values()));
    // Also after a failure, since a part of them may have gone out.
    sending =
        robot
            .command(typed)
            .whenComplete(
                (nothing, thrown) ->
                    driven
                        .keySet()
                        .forEach(
                            watch ->
                                watch.servo.state().ifPresent(state -> states.put(watch, state))));
    var unused = sending.whenComplete((nothing, thrown) -> wake.run());
  }

  @Override
  public boolean sent() {
    if (!noted && sending.isDone()) {
      noted = true;
      driven.forEach(
          (watch, command) -> {
            watch.commanded(command, states.get(watch));
            if (command.key(StepCommand.POSITION).isPresent()) {
              travelling.put(watch, new Standstill(watch.servo));
            }
          });
    }
    return noted;
  }

  @Override
  public boolean done(double seconds) {
    if (!sent()) {
      return false;
    }
    Futures.await(sending, Duration.ZERO);
    travelling
        .entrySet()
        .removeIf(each -> each.getValue().reached(each.getKey().requireUndisturbed()));
    return travelling.isEmpty();
  }

  @Override
  public boolean holds(String joint) {
    return !noted && commands.containsKey(joint);
  }

  @Override
  public boolean awaits(String joint) {
    return travelling.keySet().stream().anyMatch(watch -> watch.name.equals(joint));
  }
}
