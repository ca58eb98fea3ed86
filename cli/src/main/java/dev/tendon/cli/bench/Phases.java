package dev.tendon.cli.bench;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.cli.bench.Options.Phase;
import dev.tendon.cli.client.RemoteNode;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** Puts a load on the running node, and turns what the probe saw into figures. */
final class Phases {
  private static final long DELAY_SPACING_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
  private static final int DIGITS = 3;

  private final Options options;
  private final BenchRig rig;
  private final RemoteNode remote;
  private final Traffic traffic;
  private final List<MeasuredServo> servos;
  private final Map<String, List<MeasuredServo>> byBus;
  private final List<MeasuredServo> mainBus;
  private final Random random = new Random(1);
  private int goalNumber;
  private double cycleHz;

  Phases(
      Options options,
      BenchRig rig,
      RemoteNode remote,
      Traffic traffic,
      List<MeasuredServo> servos) {
    this.options = options;
    this.rig = rig;
    this.remote = remote;
    this.traffic = traffic;
    this.servos = servos;
    byBus = servos.stream().collect(Collectors.groupingBy(MeasuredServo::bus));
    mainBus = byBus.getOrDefault("main", List.of());
  }

  List<MeasuredServo> mainBus() {
    return mainBus;
  }

  /** Afterwards, servos that were limp are limp again, and the others are back where they stood. */
  Map<String, Object> measure(Phase phase) throws IOException {
    if (!phase.sendsGoals()) {
      return run(phase);
    }
    setAll(servo -> Map.of("torque", true));
    try {
      return run(phase);
    } finally {
      setAll(s -> s.torque() ? Map.of("position_raw", s.position()) : Map.of("torque", false));
    }
  }

  private Map<String, Object> run(Phase phase) throws IOException {
    // The tap is on during the warm-up too, so that the code that is measured has been compiled.
    BenchRig.probe(remote, "start");
    if (phase == Phase.WRITE && cycleHz == 0) {
      load(Phase.READ, 1);
      BenchRig.probe(remote, "stop");
      cycleHz = new Trace(mainBus, rig.sentOn("main")).rateHz();
    }
    load(phase, options.warmUp);
    MeasuredServo middle = mainBus.get(mainBus.size() / 2);
    BenchRig.probe(remote, "start");
    long frames = traffic.frames();
    long skipped = traffic.skippedFrames();
    if (phase == Phase.SILENT) {
      rig.silence(middle, true);
    }
    List<Trace.Goal> published = load(phase, options.seconds);
    frames = traffic.frames() - frames;
    skipped = traffic.skippedFrames() - skipped;
    Map<String, Object> used = Values.object(BenchRig.probe(remote, "stop"), "the probe's answer");
    if (phase == Phase.SILENT) {
      rig.silence(middle, false);
    }
    traffic.requireNoRefusal();
    Map<String, Object> figures = figures(phase, used, published);
    figures.put("frames_received", frames);
    if (options.publishRate.equalsIgnoreCase("max")) {
      figures.put("frames_lost", skipped);
    }
    return figures;
  }

  private void setAll(Function<MeasuredServo, Object> command) {
    BenchRig.ask(remote, "set", commands(servos, command));
  }

  private static Map<String, Object> commands(
      List<MeasuredServo> some, Function<MeasuredServo, Object> command) {
    return Map.of("servos", some.stream().collect(Collectors.toMap(MeasuredServo::name, command)));
  }

  /** Returns the goals that it published for the first servo. */
  private List<Trace.Goal> load(Phase phase, double seconds) {
    List<MeasuredServo> moved = phase == Phase.WRITE ? servos : mainBus.subList(0, 1);
    List<byte[]> messages =
        IntStream.range(0, phase.sendsGoals() ? MeasuredServo.SWING : 0)
            .mapToObj(n -> Json.bytes(commands(moved, s -> Map.of("position_raw", s.goal(n)))))
            .toList();
    List<Trace.Goal> published = new ArrayList<>();
    long due = System.nanoTime();
    long end = due + (long) (seconds * 1e9);
    for (; phase.sendsGoals() && due - end < 0; due += spacing(phase)) {
      sleepUntil(due);
      goalNumber = (goalNumber + 1) % MeasuredServo.SWING;
      published.add(new Trace.Goal(System.nanoTime(), mainBus.get(0).goal(goalNumber)));
      traffic.command(messages.get(goalNumber));
    }
    sleepUntil(end);
    return published;
  }

  // Delays are sampled at random moments, so that they cannot fall into step with the cycle.
  private long spacing(Phase phase) {
    return phase == Phase.WRITE
        ? (long) (1e9 / cycleHz)
        : DELAY_SPACING_NANOS / 2 + random.nextLong(DELAY_SPACING_NANOS);
  }

  private static void sleepUntil(long nanos) {
    for (long left = nanos - System.nanoTime(); left > 0; left = nanos - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
  }

  private Map<String, Object> figures(
      Phase phase, Map<String, Object> used, List<Trace.Goal> published) throws IOException {
    Map<String, Trace> traces = new HashMap<>();
    for (Map.Entry<String, List<MeasuredServo>> bus : byBus.entrySet()) {
      traces.put(bus.getKey(), new Trace(bus.getValue(), rig.sentOn(bus.getKey())));
    }
    Trace slowest = Collections.min(traces.values(), Comparator.comparingDouble(Trace::rateHz));
    Histogram periods = new Histogram(DIGITS);
    traces.values().forEach(trace -> trace.addPeriodsTo(periods));
    ToLongFunction<String> meter = name -> Values.integer(used.get(name), name, 0, Long.MAX_VALUE);
    double nanos = (double) meter.applyAsLong("nanos");
    double readings = (double) meter.applyAsLong("cycles") * mainBus.size();
    cycleHz = phase == Phase.READ ? slowest.rateHz() : cycleHz;

    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("cycle_hz", Report.round(slowest.rateHz(), 2));
    figures.put("wire_limit_hz", Report.round(slowest.wireLimitHz(), 2));
    if (phase.sendsGoals()) {
      figures.put("goal_hz", Report.round(slowest.goalHz(), 2));
    }
    figures.put("period_us", percentiles(periods, 1e3, 0));
    if (phase == Phase.DELAY) {
      Histogram delays = new Histogram(DIGITS);
      Objects.requireNonNull(traces.get("main")).addDelaysTo(delays, published);
      if (delays.getTotalCount() == 0) {
        throw new TendonException(
            ErrorCode.TIMEOUT, "no goal reached the wire in time; give more --seconds");
      }
      figures.put("delay_us", percentiles(delays, 1e3, 0));
      figures.put("delay_cycles", percentiles(delays, 1e9 / slowest.rateHz(), 2));
    }
    figures.put("cpu_cores", Report.round(meter.applyAsLong("cpu_nanos") / nanos, 3));
    figures.put(
        "cpu_us_per_reading", Report.round(meter.applyAsLong("cpu_nanos") / 1e3 / readings, 2));
    figures.put("bus_thread_cores", Report.round(meter.applyAsLong("bus_cpu_nanos") / nanos, 3));
    for (String name : List.of("bus_allocated_bytes", "collections", "timeouts")) {
      figures.put(name, meter.applyAsLong(name));
    }
    figures.put("largest_packet_bytes", slowest.largestPacket());
    return figures;
  }

  private static Map<String, Object> percentiles(Histogram nanos, double unit, int decimals) {
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("p1", Report.round(nanos.getValueAtPercentile(1) / unit, decimals));
    figures.put("p50", Report.round(nanos.getValueAtPercentile(50) / unit, decimals));
    figures.put("p99", Report.round(nanos.getValueAtPercentile(99) / unit, decimals));
    figures.put("max", Report.round(nanos.getMaxValue() / unit, decimals));
    return figures;
  }
}
