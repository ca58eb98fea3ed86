package dev.tendon.cli.bench.probe;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;

/** The operation {@code bench_probe}, whose {@code step} is servos, start or stop. */
public final class Probe implements BundleActivator, Operation {
  private static final int RECORDING_BYTES = 32 << 20;

  private final Map<String, PacketRecorder> recorders = new LinkedHashMap<>();
  private final List<AutoCloseable> taps = new ArrayList<>();
  private @Nullable BundleContext context;
  private @Nullable Meters meters;
  private Map<String, Long> atStart = Map.of();

  @Override
  public void start(BundleContext started) {
    context = started;
    started.registerService(Operation.class, this, null);
  }

  @Override
  public void stop(BundleContext stopped) throws Exception {
    for (AutoCloseable tap : taps) {
      tap.close();
    }
  }

  @Override
  public String name() {
    return "bench_probe";
  }

  @Override
  public String summary() {
    return "Measures this node for tendon bench";
  }

  @Override
  public synchronized Object run(Map<String, Object> arguments, Progress progress) {
    return switch (String.valueOf(arguments.get("step"))) {
      case "servos" -> robot().servos().stream().flatMap(this::describe).toList();
      case "start" -> begin();
      case "stop" -> end();
      default -> throw new TendonException(ErrorCode.BAD_REQUEST, "step is servos, start or stop");
    };
  }

  private Robot robot() {
    BundleContext framework = Objects.requireNonNull(context);
    ServiceReference<Robot> reference = framework.getServiceReference(Robot.class);
    if (reference == null) {
      throw new TendonException(ErrorCode.OFFLINE, "the device services are not running");
    }
    return framework.getService(reference);
  }

  /** Nothing for a servo that the cycle does not read. */
  private Stream<Map<String, Object>> describe(Servo servo) {
    Model model = servo.model().orElse(null);
    ServoState state = servo.state().orElse(null);
    if (model == null || state == null) {
      return Stream.empty();
    }
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("name", servo.name());
    facts.put("bus", servo.bus());
    facts.put("id", servo.identity().id());
    facts.put("baud", robot().bus(servo.bus()).status().baud());
    facts.put("model", model.name());
    facts.put("position_at", model.register(Role.PRESENT_POSITION).orElseThrow().address());
    facts.put("goal_at", model.register(Role.GOAL_POSITION).orElseThrow().address());
    facts.put("has_return_delay", model.register(Role.RETURN_DELAY_TIME).isPresent());
    facts.put("position", state.positionRaw());
    facts.put("centre", model.centerPosition());
    facts.put("torque", state.torque());
    return Stream.of(facts);
  }

  private Object begin() {
    if (meters == null) {
      List<Bus> buses = robot().buses();
      meters = new Meters(buses);
      for (Bus bus : buses) {
        PacketRecorder recorder = new PacketRecorder(RECORDING_BYTES / buses.size());
        recorders.put(bus.name(), recorder);
        taps.add(bus.tap(recorder));
      }
    }
    atStart = meters.read();
    recorders.values().forEach(PacketRecorder::rewind);
    return Map.of();
  }

  /** Returns how far each meter ran, and leaves each bus's packets in the home folder. */
  private Object end() {
    if (meters == null) {
      throw new TendonException(ErrorCode.BAD_REQUEST, "start comes before stop");
    }
    Map<String, ByteBuffer> recorded = new LinkedHashMap<>();
    recorders.forEach((bus, recorder) -> recorded.put(bus, recorder.recorded()));
    Map<String, Long> used = new LinkedHashMap<>(meters.read());
    used.replaceAll((meter, total) -> total - atStart.getOrDefault(meter, 0L));
    recorded.forEach(Probe::save);
    return used;
  }

  private static void save(String bus, ByteBuffer recorded) {
    try (FileChannel file =
        FileChannel.open(
            Path.of(System.getProperty("tendon.home"), bus + ".packets"),
            StandardOpenOption.CREATE,
            StandardOpenOption.TRUNCATE_EXISTING,
            StandardOpenOption.WRITE)) {
      while (recorded.hasRemaining()) {
        file.write(recorded);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
