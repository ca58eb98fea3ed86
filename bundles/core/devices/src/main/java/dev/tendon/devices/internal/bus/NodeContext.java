package dev.tendon.devices.internal.bus;

import dev.tendon.api.Events;
import dev.tendon.api.robot.Safety;
import dev.tendon.devices.internal.control.ControllerManager;
import dev.tendon.devices.internal.safety.CommandChecks;
import dev.tendon.devices.internal.safety.Interlock;
import dev.tendon.devices.internal.safety.Limiter;
import dev.tendon.devices.internal.time.Answers;
import dev.tendon.devices.internal.time.Scheduler;
import java.util.Map;

/**
 * What all buses of a node share.
 *
 * @param handover outlives this bundle, and holds what a successor needs after a swap
 */
public record NodeContext(
    Scheduler scheduler,
    Events events,
    Drivers drivers,
    Interlock interlock,
    Limiter limiter,
    CommandChecks checks,
    ControllerManager controllers,
    Answers answers,
    Map<String, String> handover) {

  public static NodeContext create(
      Safety safety, Events events, Scheduler scheduler, Map<String, String> handover) {
    Interlock interlock = new Interlock(safety, scheduler);
    Limiter limiter = new Limiter(interlock);
    Answers answers = new Answers(scheduler);
    return new NodeContext(
        scheduler,
        events,
        new Drivers(),
        interlock,
        limiter,
        new CommandChecks(interlock, limiter),
        new ControllerManager(limiter, answers, scheduler),
        answers,
        handover);
  }
}
