package dev.tendon.mqtt.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operations;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.mqtt.internal.Backlog.Arrival;
import dev.tendon.mqttclient.ReceivedMessage;
import dev.tendon.payloads.Floods;
import dev.tendon.payloads.Payloads;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands one session's commands and requests to the node, in order, on a thread of its own. */
final class InboundRouter {
  static final String HEARTBEAT = "request/heartbeat";

  private static final Logger LOG = LoggerFactory.getLogger(InboundRouter.class);
  private static final Pattern NAMED_SET =
      Pattern.compile("(servo|controller)/([^/]*)/set(?:/(.*))?");
  private static final long NAP_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
  // Well below what a bus queues, so that a flood leaves room there for other commands.
  private static final int MOST_UNANSWERED_AT_FULL_SPEED = 1024;
  // With each message weighed eightfold, the refusals that wait hold 16 MiB of payload at most.
  private static final int MOST_SHED_LOAD = 65_536;
  private static final int SHED_WEIGHT = 8;

  private final BridgeServices services;
  private final ResponseQueues responses;
  private final StopHandler stops;
  private final Backlog backlog = new Backlog(shed -> refuse(shed, flooded(shed.message)));
  private final RequestQuota quota = new RequestQuota();
  private final Set<Reply> unanswered = ConcurrentHashMap.newKeySet();
  // Nothing is handed over once close has had its turn. Fair, so that close is next.
  private final Lock turn = new ReentrantLock(true);
  private volatile boolean open;
  private volatile String whyClosed = "the MQTT bridge is connecting";

  InboundRouter(BridgeServices services, ResponseQueues responses, StopHandler stops) {
    this.services = services;
    this.responses = responses;
    this.stops = stops;
  }

  void open() {
    open = true;
    Thread thread = new Thread(this::run, "tendon-mqtt-commands");
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Lets nothing more in, tells the requests under way that their caller has gone, and stops the
   * wheels. Only the first call acts.
   */
  CompletableFuture<?> close(String reason) {
    turn.lock();
    try {
      if (!open) {
        return CompletableFuture.completedFuture(null);
      }
      whyClosed = reason;
      open = false;
      unanswered.forEach(reply -> reply.cancel(reason));
      backlog.close().forEach(this::refuseAsClosed);
      Robot robot = services.robot;
      return robot == null ? CompletableFuture.completedFuture(null) : robot.stopWheels(reason);
    } finally {
      turn.unlock();
    }
  }

  /** Takes a heartbeat from the publishing connection, where it passes any flood of commands. */
  void heartbeat(ReceivedMessage message, long sentAfter) {
    if (open && message.payload().length > 0) {
      Envelope envelope = Envelope.ofObject(message.payload(), "the request");
      Reply reply = Reply.toRequest(responses.heartbeats(), HEARTBEAT, envelope.transaction());
      reply.answerIfRoom(() -> call("heartbeat", checked(message, sentAfter, envelope), reply));
    }
  }

  /** Takes a message from the command connection, without waiting for those before it. */
  void accept(ReceivedMessage message, long sentAfter) {
    String topic = message.topic();
    if (isRequest(message) && operation(message).equals("stop")) {
      stops.stop(message, false);
    } else if (message.payload().length > 0
        && (isRequest(message) || topic.equals("set") || NAMED_SET.matcher(topic).matches())) {
      long now = System.nanoTime();
      boolean prompt = now - sentAfter < 2 * BridgeConnection.PROBE_NANOS;
      backlog.add(
          new Arrival(
              message, sentAfter, prompt ? now : sentAfter, stops.stopsBeforeCommand(prompt)));
    }
  }

  private void run() {
    try {
      for (Arrival next = backlog.take(); next != null; next = backlog.take()) {
        try {
          route(next);
        } catch (RuntimeException | LinkageError e) {
          LOG.error("A message on {} could not be handled", Text.quote(next.message.topic()), e);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void route(Arrival arrival) {
    ReceivedMessage message = arrival.message;
    Matcher set = NAMED_SET.matcher(message.topic());
    if (message.topic().equals(HEARTBEAT)) {
      firstBeat(arrival);
    } else if (isRequest(message)) {
      request(arrival);
    } else if (set.matches()) {
      Envelope envelope =
          set.group(3) == null
              ? Envelope.ofObject(message.payload(), "the command")
              : Envelope.ofValue(set.group(3), message.payload());
      String name = set.group(2);
      command(
          arrival,
          envelope,
          set.group(1).equals("servo")
              ? body -> robot().command(Map.of(name, body))
              : body -> input(name, body, arrival));
    } else {
      command(
          arrival,
          Envelope.ofObject(message.payload(), "the command"),
          body -> robot().command(CommandPayloads.ofGroup(body)));
    }
  }

  private void command(
      Arrival arrival,
      Envelope envelope,
      Function<Map<String, Object>, CompletableFuture<?>> send) {
    var unused =
        handOver(
            arrival,
            Reply.toCommand(responses, envelope.transaction()),
            () -> {
              Map<String, Object> body = checked(arrival.message, arrival.sentAfter, envelope);
              refuseIfOvertaken(arrival, false);
              return send.apply(body);
            });
  }

  private Robot robot() {
    Robot robot = services.robot;
    if (robot == null) {
      throw BridgeServices.away("devices");
    }
    return robot;
  }

  private CompletableFuture<?> input(String name, Map<String, Object> values, Arrival arrival) {
    refuseIfExpired(values);
    Controllers controllers = services.controllers;
    if (controllers == null) {
      throw BridgeServices.away("devices");
    }
    return controllers.input(name, values, Duration.ofNanos(System.nanoTime() - arrival.bornAt));
  }

  private void request(Arrival arrival) {
    ReceivedMessage message = arrival.message;
    String op = operation(message);
    if (!quota.acquire(op, System.nanoTime())) {
      refuse(arrival, flooded(message));
      return;
    }
    Envelope envelope = Envelope.ofRequest(op, message.payload());
    Reply reply = Reply.toRequest(responses.ordinary(), message.topic(), envelope.transaction());
    var unused =
        handOver(arrival, reply, () -> callUnlessOvertaken(arrival, envelope, reply))
            .whenComplete((result, failure) -> quota.release(op));
  }

  private CompletableFuture<?> callUnlessOvertaken(
      Arrival arrival, Envelope envelope, Reply reply) {
    Map<String, Object> arguments = checked(arrival.message, arrival.sentAfter, envelope);
    String typed = arrival.message.topic().substring(Reply.REQUEST.length());
    if (!operation(arrival.message).equals("clear_stop")) {
      refuseIfOvertaken(arrival, false);
      return call(typed, arguments, reply);
    }
    // A stop that came between the check and the call would be cleared unseen.
    synchronized (stops) {
      refuseIfOvertaken(arrival, true);
      return call(typed, arguments, reply);
    }
  }

  /**
   * The other copy is the one that is answered, but the command after a first beat must not pass
   * it.
   */
  private void firstBeat(Arrival arrival) {
    Safety safety = services.safety;
    if (safety != null && safety.state().awaitingHeartbeat()) {
      try {
        Envelope envelope = Envelope.ofObject(arrival.message.payload(), "the request");
        refuseIfExpired(checked(arrival.message, arrival.sentAfter, envelope));
        safety.heartbeat();
      } catch (TendonException e) {
        // Reported for the other copy.
      }
    }
  }

  /** While this waits, the backlog grows and sheds its floods. */
  private CompletableFuture<?> handOver(
      Arrival arrival, Reply reply, Supplier<CompletableFuture<?>> work) {
    if (unanswered.size() > MOST_UNANSWERED_AT_FULL_SPEED) {
      LockSupport.parkNanos(NAP_NANOS);
    }
    while (open && reply.isAwaited() && responses.ordinary().load() >= PublishQueue.CROWDED) {
      LockSupport.parkNanos(NAP_NANOS);
    }
    turn.lock();
    try {
      if (!open) {
        refuseAsClosed(arrival);
        return CompletableFuture.completedFuture(null);
      }
      unanswered.add(reply);
      return reply.answer(work).whenComplete((result, failure) -> unanswered.remove(reply));
    } finally {
      turn.unlock();
    }
  }

  private static TendonException flooded(ReceivedMessage message) {
    return isRequest(message)
        ? new TendonException(
            ErrorCode.BUSY,
            "it never ran, as too many requests are waiting; wait for their answers before sending more")
        : new TendonException(
            ErrorCode.SUPERSEDED, "it never ran: the node is flooded, and took newer commands");
  }

  private void refuseAsClosed(Arrival arrival) {
    refuse(
        arrival,
        new TendonException(
            ErrorCode.EXPIRED,
            "it never ran: " + whyClosed + "; send it again if you still want it"));
  }

  /** Answers a message that never had its turn. It is parsed only once its answer can leave. */
  private void refuse(Arrival arrival, TendonException why) {
    ReceivedMessage message = arrival.message;
    if (responses.shed().load() >= MOST_SHED_LOAD || message.topic().equals(HEARTBEAT)) {
      return;
    }
    boolean request = isRequest(message);
    if (request || Floods.hasTransaction(arrival.kind())) {
      responses
          .shed()
          .add(
              "response/" + (request ? message.topic().substring(Reply.REQUEST.length()) : "set"),
              false,
              SHED_WEIGHT * (message.topic().length() + message.payload().length),
              () -> Payloads.error(Envelope.ofObject(message.payload(), "it").transaction(), why));
    }
  }

  private CompletableFuture<?> call(String op, Map<String, Object> arguments, Progress progress) {
    refuseIfExpired(arguments);
    Operations operations = services.operations;
    if (operations == null) {
      throw BridgeServices.away("operations");
    }
    return operations.call(op, arguments, progress);
  }

  private static boolean isRequest(ReceivedMessage message) {
    return message.topic().startsWith(Reply.REQUEST);
  }

  private static String operation(ReceivedMessage request) {
    return Names.key(request.topic().substring(Reply.REQUEST.length()));
  }

  private static Map<String, Object> checked(
      ReceivedMessage message, long sentAfter, Envelope envelope) {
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
    if (System.nanoTime() - sentAfter > BridgeConnection.STALL_NANOS) {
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
          "the message expired "
              + Text.number(late)
              + " ms ago; allow more time, or check both clocks");
    }
  }

  /** What a stop overtook may run only under the latch, which refuses its motion. */
  private void refuseIfOvertaken(Arrival arrival, boolean clearsLatch) {
    Safety safety = services.safety;
    if (arrival.stopsBefore != stops.stops()
        && (clearsLatch || safety == null || !safety.state().stopped())) {
      throw new TendonException(
          ErrorCode.STOPPED,
          "a later stop overtook this message; send it again if you still want it");
    }
  }
}
