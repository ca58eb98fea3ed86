package dev.tendon.web.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.robot.BusStatus;
import dev.tendon.api.robot.Servo;
import dev.tendon.async.Futures;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Registers that pages show live and the cycle does not read. All pages share the readings, which
 * are spaced to take a fixed share of each bus's time however many pages ask.
 */
final class RegisterWatch {
  private static final double SHARE_OF_THE_WIRE = 0.02;
  // A Read and its reply without the data, and a servo's factory return delay.
  private static final int FRAMING_BYTES = 25;
  private static final double RETURN_DELAY_MS = 0.5;
  private static final long SHORTEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(20);
  private static final long CREDIT = TimeUnit.MILLISECONDS.toNanos(300);
  private static final long FORGET_AFTER = TimeUnit.SECONDS.toNanos(2);
  private static final int MAX_WATCHES = 512;
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private record Key(String bus, String servo, List<Register> registers) {}

  private static final class Watch {
    long askedAt;
    long readAt;
    CompletableFuture<Object> reading = CompletableFuture.completedFuture(Map.of());
    volatile Object latest = Map.of("values", Map.of());
  }

  private final DashboardServices services;
  private final LongSupplier clock;
  private final Map<Key, Watch> watches = new HashMap<>();
  private final Map<String, Long> busFreeAt = new HashMap<>();

  RegisterWatch(DashboardServices services, LongSupplier clock) {
    this.services = services;
    this.clock = clock;
  }

  /**
   * The latest {@code values} of a {@code servo}'s {@code registers}, with an {@code error} if some
   * could not be read. {@code fresh} reads them now, out of turn: for a view that opens, or after
   * an edit.
   */
  Object values(Map<String, Object> query) {
    Servo servo = services.requireRobot().servo(Values.text(query.get("servo"), "servo"));
    Model model = Snapshots.requireModel(servo);
    List<Register> registers =
        Values.list(query.get("registers"), "registers").stream()
            .map(name -> register(model, Values.text(name, "a register")))
            .distinct()
            .sorted(Comparator.comparingInt(Register::address))
            .toList();
    boolean fresh = Values.flag(query.getOrDefault("fresh", false), "fresh");
    return Futures.await(ask(new Key(servo.bus(), servo.name(), registers), fresh), PATIENCE);
  }

  private synchronized CompletableFuture<Object> ask(Key key, boolean fresh) {
    long now = clock.getAsLong();
    watches.values().removeIf(watch -> now - watch.askedAt > FORGET_AFTER);
    boolean known = watches.containsKey(key);
    if (!known && watches.size() >= MAX_WATCHES) {
      throw new TendonException(
          ErrorCode.BUSY, "too many registers are being watched; close some pages");
    }
    Watch asked = watches.computeIfAbsent(key, unused -> new Watch());
    asked.askedAt = now;
    if (fresh || !known) {
      read(key, asked, now);
      return asked.reading;
    }
    if (now - busFreeAt.getOrDefault(key.bus(), now) >= 0) {
      watches.entrySet().stream()
          .filter(entry -> entry.getKey().bus().equals(key.bus()))
          .min(Comparator.comparingLong(entry -> entry.getValue().readAt - now))
          .filter(stalest -> stalest.getValue().reading.isDone())
          .ifPresent(stalest -> read(stalest.getKey(), stalest.getValue(), now));
    }
    return CompletableFuture.completedFuture(asked.latest);
  }

  private void read(Key key, Watch watch, long now) {
    double pauseMs =
        wireMs(key.registers(), services.requireRobot().bus(key.bus()).status())
            / SHARE_OF_THE_WIRE;
    // Unused wire time carries over, enough for pages that all poll at the same moment.
    long from = now - Math.min(CREDIT, Math.max(0, now - busFreeAt.getOrDefault(key.bus(), now)));
    busFreeAt.put(key.bus(), from + Math.max(SHORTEST_PAUSE, (long) (pauseMs * 1e6)));
    watch.readAt = now;
    List<String> names = key.registers().stream().map(Register::name).toList();
    watch.reading =
        services
            .requireOperations()
            .call(
                "read", Map.of("servo", key.servo(), "registers", names), (fraction, message) -> {})
            .handle((data, thrown) -> watch.latest = result(key.servo(), data, thrown));
  }

  private static Object result(String servo, @Nullable Object data, @Nullable Throwable thrown) {
    TendonException failure = thrown == null ? null : Futures.failure(thrown);
    Object read = failure == null ? data : failure.data().orElse(null);
    Map<String, @Nullable Object> result = new LinkedHashMap<>();
    result.put(
        "values",
        read instanceof Map<?, ?> byServo && byServo.get(servo) != null
            ? byServo.get(servo)
            : Map.of());
    result.put("error", failure == null ? null : failure.getMessage());
    return result;
  }

  /** Neighbouring registers travel in one exchange. */
  private static double wireMs(List<Register> registers, BusStatus bus) {
    int exchanges = 0;
    int bytes = 0;
    int end = -1;
    for (Register register : registers) {
      exchanges += register.address() == end ? 0 : 1;
      bytes += register.size();
      end = register.address() + register.size();
    }
    double msPerByte = bus.baud() == 0 ? 0 : 10_000.0 / bus.baud();
    return (bytes + exchanges * FRAMING_BYTES) * msPerByte
        + exchanges * (RETURN_DELAY_MS + bus.latencyMs());
  }

  private static Register register(Model model, String name) {
    return model
        .register(name)
        .orElseThrow(
            () ->
                new TendonException(
                    ErrorCode.UNKNOWN_REGISTER,
                    model.name() + " has no register " + Text.quote(name)));
  }
}
