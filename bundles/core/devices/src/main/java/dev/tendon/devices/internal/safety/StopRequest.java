package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.time.Answer;
import dev.tendon.devices.internal.time.Answers;
import dev.tendon.devices.internal.time.RunningTime;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A demand to stop every servo of a bus, or its wheels alone, and how it ended. */
public final class StopRequest {
  private final boolean wheelsOnly;
  private final String reason;
  private final Answer answer = new Answer();
  private final RunningTime waited = new RunningTime();
  private List<Actuator> marked = List.of();
  private volatile List<String> unreached = List.of();
  private volatile List<String> moving = List.of();

  public StopRequest(boolean wheelsOnly, String reason) {
    this.wheelsOnly = wheelsOnly;
    this.reason = reason;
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
                      requests.stream().flatMap(request -> request.unreached.stream()).toList(),
                      requests.stream().flatMap(request -> request.moving.stream()).toList());
              if (failure != null) {
                throw failure;
              }
            });
  }

  /**
   * What to answer for a stop that left these servos unreached or moving; null if there are none.
   */
  public static @Nullable TendonException failure(List<String> unreached, List<String> moving) {
    String stillMoving =
        moving.isEmpty() ? "" : String.join(", ", moving) + " took the stop, but still moves; ";
    if (!unreached.isEmpty()) {
      return new TendonException(
          ErrorCode.OFFLINE,
          "the stop has not reached "
              + String.join(", ", unreached)
              + ", which last had torque on; "
              + stillMoving
              + "cut the power",
          Map.of("unconfirmed", unreached));
    }
    return moving.isEmpty()
        ? null
        : new TendonException(ErrorCode.TIMEOUT, stillMoving + "cut the power");
  }

  /** Marks the servos concerned. One that is offline is stopped when it returns. */
  void mark(ServoRegistry registry) {
    marked =
        registry.known().stream().filter(actuator -> !wheelsOnly || actuator.isWheel()).toList();
    for (Actuator actuator : marked) {
      actuator.stop(wheelsOnly ? StopCause.LINK_LOST : StopCause.STOP, reason);
      actuator.commanded().stopWasRequested();
      if (!StopProgress.reachable(actuator)) {
        actuator.commanded().missStop();
      }
    }
    if (!wheelsOnly) {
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
    unreached =
        Stream.concat(
                names.getOrDefault(StopProgress.UNREACHED, List.of()).stream(),
                (wheelsOnly ? registry.unconfirmedAndNotFound() : registry.unconfirmed()).stream())
            .distinct()
            .toList();
    moving = names.getOrDefault(StopProgress.MOVING, List.of());
    answers.give(answer);
    return true;
  }
}
