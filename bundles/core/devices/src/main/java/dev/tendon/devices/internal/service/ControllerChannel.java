package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Joint;
import dev.tendon.devices.internal.time.Answer;
import dev.tendon.devices.internal.time.Answers;
import dev.tendon.devices.internal.time.Clock;
import dev.tendon.text.Values;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Wraps a controller for one run, and carries its inputs to the bus thread and its outputs away
 * from it. The controller so needs no locks, and the bus waits for nobody.
 */
final class ControllerChannel implements Controller {
  private static final int MOST_WAITING = 1024;

  private static final class Input {
    final double[] values;
    final long arrivedAt;
    final Answer answer = new Answer();

    Input(double[] values, long arrivedAt) {
      this.values = values;
      this.arrivedAt = arrivedAt;
    }
  }

  private final String name;
  private final Controller controller;
  private final Clock clock;
  private final Answers answers;
  private final List<String> keys;
  private final long timeoutNanos;
  private final long startedAt;
  private final OutputBuffer outputs;
  private final Queue<Input> waiting = new ConcurrentLinkedQueue<>();
  private final AtomicInteger waitingCount = new AtomicInteger();
  private volatile @Nullable TendonException end;

  // Only the updates use these.
  private final double[] nothing;
  private final double[] outputValues;
  private boolean timing;
  private long lastInputAt;

  ControllerChannel(String name, Controller controller, Clock clock, Answers answers) {
    this.name = name;
    this.controller = controller;
    this.clock = clock;
    this.answers = answers;
    keys = List.copyOf(controller.inputs());
    timeoutNanos = controller.inputTimeout().map(Duration::toNanos).orElse(Long.MAX_VALUE);
    List<String> outputKeys = List.copyOf(controller.outputs());
    outputs = new OutputBuffer(outputKeys);
    outputValues = new double[outputKeys.size()];
    nothing = new double[keys.size()];
    startedAt = clock.nanos();
  }

  /** Done once the controller has taken the input. */
  CompletableFuture<Void> send(Map<String, Object> typed, Duration age) {
    Input input = new Input(parse(typed), clock.nanos() - age.toNanos());
    if (input.arrivedAt - startedAt < 0) {
      throw new TendonException(
          ErrorCode.EXPIRED,
          "this input is from before "
              + name
              + " was started; send it again if it is still wanted");
    }
    waiting.add(input);
    if (waitingCount.incrementAndGet() > MOST_WAITING) {
      refuseOldest(
          new TendonException(
              ErrorCode.SUPERSEDED,
              "it never ran: " + name + " is flooded, and took newer inputs"));
    }
    TendonException cause = end;
    if (cause != null) {
      close(cause);
    }
    return input.answer.future();
  }

  private double[] parse(Map<String, Object> typed) {
    if (keys.isEmpty()) {
      throw new TendonException(ErrorCode.UNSUPPORTED, name + " takes no input");
    }
    if (typed.isEmpty()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, "the input is empty; give " + String.join(" or ", keys));
    }
    Map<String, Object> given = Values.withKeys(typed, keys);
    return keys.stream()
        .mapToDouble(
            key -> given.containsKey(key) ? Values.number(given.get(key), key) : Double.NaN)
        .toArray();
  }

  /** Refuses the inputs that wait, and all later ones. */
  void close(TendonException cause) {
    end = cause;
    while (!waiting.isEmpty()) {
      refuseOldest(cause);
    }
  }

  private void refuseOldest(TendonException cause) {
    Input input = oldest();
    if (input != null) {
      input.answer.fail(cause);
      answers.give(input.answer);
    }
  }

  private @Nullable Input oldest() {
    Input input = waiting.poll();
    if (input != null) {
      waitingCount.decrementAndGet();
    }
    return input;
  }

  /** The outputs of the last update; empty before the first, or if it has none. */
  Optional<Map<String, Object>> state() {
    return outputs.read();
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public List<Claim> claims() {
    return controller.claims();
  }

  @Override
  public void start(List<Joint> joints) {
    controller.start(joints);
  }

  @Override
  public void update(List<Joint> joints, double dt, double[] goals) {
    long now = clock.nanos();
    for (int left = waitingCount.get(); left > 0; left--) {
      Input input = oldest();
      if (input != null) {
        deliver(input, now);
      }
    }
    if (timing && now - lastInputAt >= timeoutNanos) {
      timing = false;
      Arrays.fill(nothing, Double.NaN);
      controller.input(nothing);
    }
    controller.update(joints, dt, goals);
    if (outputValues.length > 0) {
      Arrays.fill(outputValues, Double.NaN);
      controller.output(outputValues);
      outputs.write(clock.epochMillis(), outputValues);
    }
  }

  private void deliver(Input input, long now) {
    try {
      if (now - input.arrivedAt >= timeoutNanos) {
        throw new TendonException(
            ErrorCode.EXPIRED,
            "this input was held up for longer than the timeout of "
                + name
                + "; send it again if it is still wanted");
      }
      controller.input(input.values);
      timing = true;
      lastInputAt = input.arrivedAt;
    } catch (TendonException e) {
      input.answer.fail(e);
    } catch (Throwable e) {
      input.answer.fail(
          new TendonException(
              ErrorCode.INTERNAL_ERROR, name + " failed on this input, and was cut off: " + e));
      throw e;
    } finally {
      answers.give(input.answer);
    }
  }

  @Override
  public boolean finished() {
    return controller.finished();
  }
}
