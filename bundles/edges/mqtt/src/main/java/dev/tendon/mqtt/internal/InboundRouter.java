package dev.tendon.mqtt.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operations;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Hands one session's commands and requests to the node, straight from the thread that read them.
 * There is no queue here: the services never block, and a flood waits in the socket.
 */
final class InboundRouter {
  static final String STOP = "request/stop";
  static final String HEARTBEAT = "request/heartbeat";

  private static final String REQUEST = "request/";
  private static final Pattern SERVO_SET = Pattern.compile("servo/([^/]*)/set(?:/(.*))?");

  private final BridgeServices services;
  private final PublishQueue outbox;
  private final StopOrder stops = new StopOrder(System::nanoTime);
  private final Map<Reply, CompletableFuture<?>> unanswered = new ConcurrentHashMap<>();
  // Makes each check one step with its hand-over. Fair, so that a stop is next.
  private final Lock turn = new ReentrantLock(true);
  private volatile boolean open;

  InboundRouter(BridgeServices services, PublishQueue outbox) {
    this.services = services;
    this.outbox = outbox;
  }

  void open() {
    open = true;
  }

  /**
   * Lets nothing more in, drops the requests that wait, and stops the wheels. Only the first call
   * acts.
   */
  CompletableFuture<?> close(String reason) {
    turn.lock();
    try {
      Robot robot = services.robot;
      boolean wasOpen = open;
      open = false;
      TendonException cancelled =
          new TendonException(
              ErrorCode.CANCELLED, reason + "; check the state before trying again");
      unanswered.values().forEach(request -> request.completeExceptionally(cancelled));
      return wasOpen && robot != null
          ? robot.stopWheels(reason)
          : CompletableFuture.completedFuture(null);
    } finally {
      turn.unlock();
    }
  }

  void urgent(InboundMessage message) {
    if (message.topic().equals(STOP)) {
      stop(message, true);
    } else if (message.payload().length > 0) {
      Envelope envelope = Envelope.ofObject(message.payload(), "the request");
      Reply reply =
          new Reply(outbox, "heartbeat", PublishQueue.Kind.URGENT, envelope.transaction());
      inTurn(reply, true, () -> call("heartbeat", checked(message, envelope), reply));
    }
  }

  void ordinary(InboundMessage message) {
    String topic = message.topic();
    if (topic.startsWith(REQUEST)) {
      request(topic.substring(REQUEST.length()), message);
    } else if (message.payload().length == 0) {
      return;
    } else if (topic.equals("set")) {
      command(
          message, Envelope.ofObject(message.payload(), "the command"), CommandPayloads::ofGroup);
    } else {
      Matcher set = SERVO_SET.matcher(topic);
      if (set.matches()) {
        Envelope envelope =
            set.group(2) == null
                ? Envelope.ofObject(message.payload(), "the command")
                : Envelope.ofValue(set.group(2), message.payload());
        command(message, envelope, body -> Map.of(set.group(1), body));
      }
    }
  }

  private void command(
      InboundMessage message,
      Envelope envelope,
      Function<Map<String, Object>, Map<String, Map<String, Object>>> byServo) {
    Reply reply = new Reply(outbox, "set", PublishQueue.Kind.PLAIN, envelope.transaction());
    waitForRoom(reply);
    inTurn(
        reply,
        false,
        () -> {
          var commands = byServo.apply(checked(message, envelope));
          refuseIfOvertaken(false);
          Robot robot = services.robot;
          if (robot == null) {
            throw BridgeServices.away("devices");
          }
          return robot.command(commands);
        });
  }

  private void request(String op, InboundMessage message) {
    String name = Names.key(op);
    if (name.equals("stop")) {
      stop(message, false);
    } else if (message.topic().equals(HEARTBEAT)) {
      firstBeat(message);
    } else if (message.payload().length > 0) {
      Envelope envelope = Envelope.ofObject(message.payload(), "the request");
      Reply reply = new Reply(outbox, op, PublishQueue.Kind.AFTER_RETAINED, envelope.transaction());
      waitForRoom(reply);
      inTurn(
          reply,
          false,
          () -> {
            Map<String, Object> arguments = checked(message, envelope);
            refuseIfOvertaken(name.equals("clear_stop"));
            CompletableFuture<?> answer = call(op, arguments, reply);
            unanswered.put(reply, answer);
            return answer.whenComplete((result, failure) -> unanswered.remove(reply));
          });
    }
  }

  /**
   * The urgent copy is the one that is answered, but the command after a first beat must not beat
   * it.
   */
  private void firstBeat(InboundMessage message) {
    Safety safety = services.safety;
    if (safety != null && safety.state().awaitingHeartbeat() && message.payload().length > 0) {
      try {
        refuseIfExpired(checked(message, Envelope.ofObject(message.payload(), "the request")));
        safety.heartbeat();
      } catch (TendonException e) {
        // Reported for the urgent copy.
      }
    }
  }

  /** Stops whatever the payload is, and however it came. */
  private void stop(InboundMessage message, boolean urgent) {
    Envelope envelope = Envelope.ofObject(message.payload(), "the request");
    Reply reply =
        new Reply(
            outbox,
            message.topic().substring(REQUEST.length()),
            PublishQueue.Kind.URGENT,
            envelope.transaction());
    turn.lock();
    try {
      if (!message.topic().equals(STOP) || stops.isFirst(message, urgent)) {
        answer(reply, true, () -> latch(envelope.body(), reply));
      }
    } finally {
      turn.unlock();
    }
  }

  private CompletableFuture<?> latch(Map<String, Object> arguments, Progress progress) {
    Operations operations = services.operations;
    if (operations != null) {
      return operations.call("stop", arguments, progress);
    }
    Safety safety = services.safety;
    if (safety != null) {
      return safety.stop("stop was requested");
    }
    Robot robot = services.robot;
    if (robot != null) {
      var unused = robot.stopWheels("stop was requested");
    }
    throw BridgeServices.away("safety");
  }

  private CompletableFuture<?> call(String op, Map<String, Object> arguments, Progress progress) {
    refuseIfExpired(arguments);
    Operations operations = services.operations;
    if (operations == null) {
      throw BridgeServices.away("operations");
    }
    return operations.call(op, arguments, progress);
  }

  private static Map<String, Object> checked(InboundMessage message, Envelope envelope) {
    TendonException fault = envelope.fault();
    if (message.retained() && (fault == null || fault.code() != ErrorCode.TOO_LARGE)) {
      throw new TendonException(
          ErrorCode.RETAINED,
          "a retained message on "
              + Text.quote(message.topic())
              + " is never run; clear it with an empty retained message, and send without retain");
    }
    if (fault != null) {
      throw fault;
    }
    if (message.stale()) {
      throw new TendonException(
          ErrorCode.EXPIRED,
          "it was held up on its way for over 2 s; send it again if you still want it");
    }
    return envelope.body();
  }

  private static void refuseIfExpired(Map<String, Object> arguments) {
    Object expiry = Envelope.take(arguments, "expires_at_ms");
    double late =
        expiry == null ? 0 : System.currentTimeMillis() - Values.number(expiry, "expires_at_ms");
    if (late > 0) {
      throw new TendonException(
          ErrorCode.EXPIRED,
          "the request expired "
              + Text.number(late)
              + " ms ago; allow more time, or check both clocks");
    }
  }

  /** What a stop overtook may run only under the latch, which refuses its motion. */
  private void refuseIfOvertaken(boolean clearsLatch) {
    Safety safety = services.safety;
    if (stops.isOvertaken() && (clearsLatch || safety == null || !safety.state().stopped())) {
      throw new TendonException(
          ErrorCode.STOPPED,
          "a later stop overtook this message; send it again if you still want it");
    }
  }

  private void inTurn(Reply reply, boolean urgent, Supplier<CompletableFuture<?>> work) {
    turn.lock();
    try {
      if (open) {
        answer(reply, urgent, work);
      }
    } finally {
      turn.unlock();
    }
  }

  private void answer(Reply reply, boolean urgent, Supplier<CompletableFuture<?>> work) {
    CompletableFuture<?> result;
    try {
      result = work.get();
    } catch (RuntimeException e) {
      result = CompletableFuture.failedFuture(e);
    }
    // Urgent messages cannot be held back, so a flood of them is obeyed without answers.
    if (!urgent || outbox.load() < 2 * PublishQueue.CROWDED) {
      var unused = result.whenComplete(reply::finish);
    }
  }

  private void waitForRoom(Reply reply) {
    while (open && reply.isAwaited() && outbox.load() >= PublishQueue.CROWDED) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
  }
}
