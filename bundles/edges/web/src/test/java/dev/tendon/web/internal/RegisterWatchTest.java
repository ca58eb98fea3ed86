package dev.tendon.web.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.Operations;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.BusStatus;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("FutureReturnValueIgnored") // The stub hands its future over as an object.
class RegisterWatchTest {
  private final AtomicLong now = new AtomicLong();
  private final AtomicInteger reads = new AtomicInteger();
  private final DashboardServices services = new DashboardServices();
  private final RegisterWatch watch = new RegisterWatch(services, now::get);

  @BeforeEach
  void oneServoAt57600Baud() {
    Servo servo =
        Stub.of(
            Servo.class,
            Map.of("name", "a", "bus", "main", "model", Optional.of(Stub.model("H54-200-S500-R"))));
    Bus bus =
        Stub.of(
            Bus.class,
            Map.of(
                "status", new BusStatus(BusStatus.State.CONNECTED, null, 57_600, 50, 0, Map.of())));
    services.robot = Stub.of(Robot.class, Map.of("servo", servo, "bus", bus));
    services.operations =
        Stub.of(
            Operations.class,
            Map.of(
                "call",
                Stub.by(
                    name ->
                        CompletableFuture.completedFuture(
                            Map.of("a", Map.of("read", reads.incrementAndGet()))))));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 5, 50})
  void pagesShareTwoPercentOfTheWire(int pages) {
    List<String> registers = List.of("goal_position", "goal_velocity");
    for (int poll = 0; poll < 500; poll++) {
      now.addAndGet(TimeUnit.MILLISECONDS.toNanos(200));
      for (int page = 0; page < pages; page++) {
        watch.values(Map.of("servo", "a", "registers", List.of(registers.get(page % 2))));
      }
    }
    // 29 bytes and the return delay take 5.53 ms, so 2 % of 100 s is 361 reads.
    assertThat(reads.get()).isBetween(355, 365);
    for (String register : registers) {
      Object latest = watch.values(Map.of("servo", "a", "registers", List.of(register)));
      assertThat(latest)
          .extracting("values.read")
          .matches(read -> (int) read > 350, "neither is starved");
    }
  }

  @Test
  void aFreshReadGoesOutOfTurn() {
    watch.values(Map.of("servo", "a", "registers", List.of("id")));
    assertThat(watch.values(Map.of("servo", "a", "registers", List.of("id"))))
        .extracting("values.read")
        .isEqualTo(1);
    assertThat(watch.values(Map.of("servo", "a", "registers", List.of("id"), "fresh", true)))
        .extracting("values.read")
        .isEqualTo(2);
  }
}
