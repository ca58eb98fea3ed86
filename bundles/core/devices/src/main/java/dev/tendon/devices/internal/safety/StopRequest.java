package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.time.Answer;
import dev.tendon.devices.internal.time.Answers;
import dev.tendon.devices.internal.time.RunningTime;
import dev.tendon.joints.JointMotors;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A demand to stop every servo of a bus, its wheels or one joint, and how it ended. */
public final class StopRequest {
  private final StopCause cause;
  private final Predicate<Actuator> concerns;
  private final String reason;
  private final Answer answer = new Answer();
  private final RunningTime waited = new RunningTime();
  private List<Actuator> marked = List.of();
  private volatile Map<StopProgress, List<String>> outcome = Map.of();

  private StopRequest(StopCause cause, Predicate<Actuator> concerns, String reason) {
    this.cause = cause;
    this.concerns = concerns;
    this.reason = reason;
  }

  public static StopRequest ofAll(String reason) {
    return new StopRequest(StopCause.STOP, actuator -> true, reason);
  }

  public static StopRequest ofWheels(String reason) {
    return new StopRequest(StopCause.LINK_LOST, Actuator::isWheel, reason);
  }

  /** Of a joint's motors, unless a motion or controller has them. */
  public static StopRequest ofJoint(String name, String reason) {
    return new StopRequest(
        StopCause.OWNER_ENDED,
        actuator ->
            actuator.commanded().claim() == null
                && JointMotors.jointOf(actuator.device().joint()).equals(name),
        reason);
  }

  /** Done once each of these buses has done what it can. It fails unless everything stands. */
  @Enforces(Rule.ANSWERS_ARE_TRUE)
  public static CompletableFuture<Void> outcomeOf(List<StopRequest> requests) {
    return CompletableFuture.allOf(
            requests.stream()
                .map(request -> request.answer.future())
                .toArray(CompletableFuture<?>[]::new))
        .thenRun(
            () -> {
              TendonException failure =
                  failure(
                      progress ->
                          requests.stream()
                              .flatMap(
                                  request ->
                                      request.outcome.getOrDefault(progress, List.of()).stream())
                              .toList());
              if (failure != null) {
                throw failure;
              }
            });
  }

  /** What to answer for a stop, given the servos that came to each end; null if all stand. */
  public static @Nullable TendonException failure(Function<StopProgress, List<String>> servos) {
    List<String> unreached = servos.apply(StopProgress.UNREACHED);
    List<String> moving = servos.apply(StopProgress.MOVING);
    List<String> limp = servos.apply(StopProgress.LIMP);
    String notHeld =
        limp.isEmpty()
            ? ""
            : String.join(", ", limp) + " could not hold its position, and is limp; ";
    String stillMoving =
        moving.isEmpty() ? "" : String.join(", ", moving) + " took the stop, but still moves; ";
    if (!unreached.isEmpty()) {
      return new TendonException(
          ErrorCode.OFFLINE,
          "the stop has not reached "
              + String.join(", ", unreached)
              + ", which last had torque on; "
              + stillMoving
              + notHeld
              + "cut the power",
          Map.of("unconfirmed", unreached));
    }
    if (!moving.isEmpty()) {
      return new TendonException(ErrorCode.TIMEOUT, stillMoving + notHeld + "cut the power");
    }
    return limp.isEmpty()
        ? null
        : new TendonException(ErrorCode.SERVO_ERROR, notHeld + "support its load");
  }

  /** Marks the servos concerned. One that is offline is stopped when it returns. */
  void mark(ServoRegistry registry) {
    marked = registry.known().stream().filter(concerns).toList();
    for (Actuator actuator : marked) {
      actuator.stop(cause, reason);
      actuator.commanded().stopWasRequested();
      if (!StopProgress.reachable(actuator)) {
        actuator.commanded().missStop();
      }
    }
    if (cause == StopCause.STOP) {
      registry.missStopOfNotFound();
    }
  }

  /** Answers, unless there is still something to wait for. */
  boolean answer(ServoRegistry registry, Answers answers, long now) {
    Map<StopProgress, List<String>> names = new EnumMap<>(StopProgress.class);
    long waitedNanos = waited.nanosAt(now);
    for (Actuator actuator : marked) {
      names
          .computeIfAbsent(StopProgress.of(actuator, waitedNanos), progress -> new ArrayList<>())
          .add(actuator.name());
    }
    if (names.containsKey(StopProgress.PENDING)) {
      return false;
    }
    names.put(
        StopProgress.UNREACHED,
        Stream.concat(
                names.getOrDefault(StopProgress.UNREACHED, List.of()).stream(),
                furtherUnconfirmed(registry).stream())
            .distinct()
            .toList());
    outcome = names;
    answers.give(answer);
    return true;
  }

  private List<String> furtherUnconfirmed(ServoRegistry registry) {
    return switch (cause) {
      case STOP -> registry.unconfirmed();
      case LINK_LOST -> registry.unconfirmedAndNotFound();
      default -> List.of();
    };
  }
}
