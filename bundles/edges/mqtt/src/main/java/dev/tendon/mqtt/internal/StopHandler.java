package dev.tendon.mqtt.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operations;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.mqttclient.ReceivedMessage;
import dev.tendon.payloads.StopAnswers;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Runs each stop on the thread that read it, and knows which commands a stop has overtaken. No stop
 * starts while this object's monitor is held.
 */
final class StopHandler {
  static final String TOPIC = "request/stop";

  private static final long NO_LATCH = -1;

  private final BridgeServices services;
  private final PublishQueue responses;
  private final StopPairing pairing = new StopPairing();
  // The latch's count of stops at the place that the command connection has reached.
  private long stopsPassed = NO_LATCH;

  StopHandler(BridgeServices services, PublishQueue responses) {
    this.services = services;
    this.responses = responses;
  }

  /** Stops whatever the payload is. {@code direct} is for the stop connection's copy. */
  void stop(ReceivedMessage message, boolean direct) {
    Envelope envelope = Envelope.ofObject(message.payload(), "the request");
    Reply reply = Reply.toRequest(responses, message.topic(), envelope.transaction());
    synchronized (this) {
      // Another spelling of the topic comes only among the commands.
      if (!message.topic().equals(TOPIC) || pairing.isFirst(message, direct, System.nanoTime())) {
        reply.answerIfRoom(() -> latch(envelope.body(), reply));
      }
      if (!direct) {
        pass(stops());
      }
    }
  }

  /** The latch's count of stops. */
  long stops() {
    Safety safety = services.safety;
    return safety == null ? NO_LATCH : safety.state().stops();
  }

  /**
   * How many stops came before the command that is arriving. If {@link #stops} differs when its
   * turn comes, a stop has overtaken it.
   *
   * @param prompt false while the connection is behind, when the command may also be older than a
   *     stop that did not come over MQTT
   */
  synchronized long stopsBeforeCommand(boolean prompt) {
    if (prompt && !pairing.awaitsQueuedCopy()) {
      stopsPassed = stops();
    }
    return stopsPassed;
  }

  /**
   * The command connection has delivered all that was sent while the count was below {@code stops}.
   */
  synchronized void commandsDeliveredUpTo(long nanos, long stops) {
    pairing.commandsDeliveredUpTo(nanos);
    pass(stops);
  }

  synchronized void commandsSubscribeAnew() {
    pairing.commandsSubscribeAnew();
    stopsPassed = NO_LATCH;
    pass(stops());
  }

  private void pass(long stops) {
    if (!pairing.awaitsQueuedCopy()) {
      stopsPassed = Math.max(stopsPassed, stops);
    }
  }

  private CompletableFuture<?> latch(Map<String, Object> arguments, Progress progress) {
    Operations operations = services.operations;
    if (operations != null) {
      return operations.call("stop", arguments, progress);
    }
    Safety safety = services.safety;
    if (safety != null) {
      return StopAnswers.stop(safety, "stop was requested", () -> services.robot != null);
    }
    Robot robot = services.robot;
    if (robot != null) {
      var unused = robot.stopWheels("stop was requested");
    }
    throw new TendonException(
        ErrorCode.BUSY,
        StopAnswers.withAdvice(
            "the stop is not latched, as dev.tendon.safety is away; send it again"));
  }
}
