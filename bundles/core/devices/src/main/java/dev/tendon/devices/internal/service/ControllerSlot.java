package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.TendonException;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Controllers;
import dev.tendon.async.Futures;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.control.ControllerRun;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.safety.Permit;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One controller on offer, from its coming to its withdrawal, with its latest run. */
final class ControllerSlot {
  private static final Logger LOG = LoggerFactory.getLogger(ControllerSlot.class);
  private static final Duration WITHDRAWAL_TIMEOUT = Duration.ofSeconds(2);

  /** {@code ended} fails only if a joint may still move. */
  private record Started(
      ControllerRun run,
      ControllerChannel channel,
      List<String> joints,
      CompletableFuture<Void> ended) {}

  private final String name;
  private final Controller controller;
  private final RobotService robot;
  private final NodeContext node;
  // Ends at the withdrawal, and with it a start that is under way.
  private final Owner owner;
  private volatile @Nullable Started latest;
  private volatile @Nullable String reason;

  /** {@code reason} is why the last run of its predecessor ended. */
  ControllerSlot(
      String name,
      Controller controller,
      RobotService robot,
      NodeContext node,
      @Nullable String reason) {
    this.name = name;
    this.controller = controller;
    this.robot = robot;
    this.node = node;
    this.reason = reason;
    owner = new Owner(name);
  }

  String name() {
    return name;
  }

  @SuppressWarnings("ReferenceEquality") // A plugin's equals may say anything.
  boolean holds(Controller other) {
    return controller == other;
  }

  Controllers.Status status() {
    Started running = running();
    return running == null
        ? new Controllers.Status(name, false, List.of(), reason)
        : new Controllers.Status(name, true, running.joints(), null);
  }

  private @Nullable Started running() {
    Started started = latest;
    return started == null || started.ended().isDone() ? null : started;
  }

  void start() {
    Permit permit = node.interlock().permit(owner);
    synchronized (this) {
      if (running() != null) {
        throw new TendonException(
            ErrorCode.BUSY, name + " is running already; stop it first to start it afresh");
      }
      try {
        start(permit);
      } catch (TendonException e) {
        throw e;
      } catch (Throwable e) {
        LOG.error("The controller {} did not start", name, e);
        throw new TendonException(
            ErrorCode.INTERNAL_ERROR, "the controller " + name + " failed to start: " + e);
      }
    }
  }

  private void start(Permit permit) {
    List<Controller.Claim> claims =
        controller.claims().stream()
            .flatMap(
                claim ->
                    robot.members(claim.joint()).stream()
                        .map(joint -> new Controller.Claim(joint, claim.quantity())))
            .toList();
    List<String> names = claims.stream().map(Controller.Claim::joint).toList();
    List<ServoService> servos = robot.claimable(names, "a controller");
    RobotService.catchUp(servos);
    ControllerChannel channel =
        new ControllerChannel(name, controller, node.scheduler(), node.answers());
    ControllerRun run =
        node.controllers()
            .start(
                channel,
                name,
                servos.stream().map(ServoService::place).toList(),
                claims.stream().map(Controller.Claim::quantity).toList(),
                permit);
    // Whoever hears of the start may send an input at once, and must hear of the end after it.
    CompletableFuture<Void> told = new CompletableFuture<>();
    CompletableFuture<Void> ended =
        told.thenCompose(nothing -> run.done())
            .handle((nothing, thrown) -> ended(run, channel, thrown));
    latest = new Started(run, channel, names, ended);
    tell("controller_started", "has " + String.join(", ", names));
    told.complete(null);
    servos.forEach(servo -> servo.thread().wake());
  }

  private @Nullable Void ended(
      ControllerRun run, ControllerChannel channel, @Nullable Throwable thrown) {
    TendonException failure = thrown == null ? null : Futures.failure(thrown);
    reason = failure == null ? "it has finished" : failure.getMessage();
    channel.close(notRunning(reason));
    tell("controller_stopped", "has ended: " + reason);
    if (failure != null && !run.allStand()) {
      throw failure;
    }
    return null;
  }

  synchronized CompletableFuture<Void> stop() {
    Started running = running();
    if (running == null) {
      return CompletableFuture.completedFuture(null);
    }
    running.run().owner().end(ErrorCode.CANCELLED, name + " was stopped on request");
    return running.ended().copy();
  }

  /** Returns once its joints stand, so that its bundle is not called after it has gone. */
  void withdraw(String why) {
    owner.end(ErrorCode.CANCELLED, why);
    Started running = running();
    try {
      if (running != null) {
        node.scheduler().await(running.ended(), WITHDRAWAL_TIMEOUT);
      }
    } catch (TendonException e) {
      LOG.warn("The joints of {} may not have stopped: {}", name, e.getMessage());
    }
  }

  CompletableFuture<Void> input(Map<String, Object> values, Duration age) {
    Started running = running();
    if (running == null) {
      throw notRunning(reason);
    }
    TendonException end = running.run().owner().endedBy();
    if (end != null) {
      throw notRunning(end.getMessage());
    }
    return running.channel().send(values, age);
  }

  private TendonException notRunning(@Nullable String why) {
    boolean latched = node.interlock().state().stopped();
    return new TendonException(
        latched ? ErrorCode.STOPPED : ErrorCode.NOT_READY,
        name
            + " is not running"
            + (why == null ? "" : " (" + why + ")")
            + (latched ? "; send clear_stop, then " : "; send ")
            + "start_controller, and wait for its answer");
  }

  Optional<Map<String, Object>> state() {
    Started running = running();
    return running == null ? Optional.empty() : running.channel().state();
  }

  private void tell(String type, String news) {
    String message = "the controller " + name + " " + news;
    node.events().publish(new Event(type, null, message, node.scheduler().epochMillis()));
  }
}
