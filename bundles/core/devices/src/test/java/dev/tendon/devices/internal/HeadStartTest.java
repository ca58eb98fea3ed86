package dev.tendon.devices.internal;

import static dev.tendon.devices.internal.TestNode.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.config.BusSettings;
import dev.tendon.api.robot.Frame;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When a cycle's request leaves before the last cycle's frame exists, and when it must not. */
class HeadStartTest extends NodeFixture {
  private static final double FLAT_OUT = Double.POSITIVE_INFINITY;

  private final AtomicLong headStarts = new AtomicLong();
  private final AtomicReference<Runnable> atHeadStart = new AtomicReference<>(() -> {});
  private volatile CompletableFuture<Void> stop;
  private byte[] lastRequest = {};
  private long frameAtLastRequest;
  private volatile boolean repliesUnread;

  private void start(String model, double hz) {
    prepare("1-2=" + model)
        .buses
        .set(0, new BusSettings("main", "serial", "port", TestNode.BAUD, 0, hz));
    node.bus.setPaced(true);
    node.bus.servos().forEach(servo -> servo.poke("return_delay_time", 0));
    node.start().main().tap(this::watch);
  }

  private void watch(boolean sent, byte[] bytes, int offset, int length) {
    // A Sync Read of two servos, for more than one register.
    repliesUnread = sent && length == 16 && bytes[offset + 10] > 8;
    if (sent) {
      byte[] request = Arrays.copyOfRange(bytes, offset, offset + length);
      if (repliesUnread && Arrays.equals(request, lastRequest) && frame() == frameAtLastRequest) {
        headStarts.incrementAndGet();
        atHeadStart.getAndSet(() -> {}).run();
      }
      lastRequest = request;
      frameAtLastRequest = frame();
    }
  }

  private long frame() {
    return node.main().latestFrame().map(Frame::seq).orElse(0L);
  }

  private void awaitHeadStarts() {
    long from = headStarts.get();
    eventually(() -> assertThat(headStarts).hasValueGreaterThan(from + 10));
  }

  private void expectNoHeadStartIn(int cycles) {
    long from = headStarts.get();
    node.awaitCycles(cycles);
    assertThat(headStarts).hasValue(from);
  }

  @ParameterizedTest
  @ValueSource(strings = {H54, XM})
  void aBusThatReadsFlatOutHasOneAndStillTakesGoals(String model) {
    start(model, FLAT_OUT);
    awaitHeadStarts();
    node.set(1, "{'torque': true, 'position_raw': 2100}");
    eventually(() -> assertThat(node.servo(1).state().orElseThrow().positionRaw()).isEqualTo(2100));
    awaitHeadStarts();
  }

  @Test
  void aBusWithTimeToSpareHasNone() {
    start(H54, 50);
    expectNoHeadStartIn(10);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'mode': 'velocity', 'torque': true, 'velocity_rpm': 1}",
        "{'torque': true, 'position_deg': 10, 'timeout_ms': 60000}"
      })
  void thereIsNoneWhileAReadingCouldCallForAStop(String command) {
    start(H54, FLAT_OUT);
    node.set(1, command);
    expectNoHeadStartIn(200);
    node.set(1, "{'torque': false}");
    awaitHeadStarts();
  }

  @Test
  void thereIsNoneWhileAServoRaisesTheAlert() {
    start(H54, FLAT_OUT);
    sim(2).raise(HardwareFault.OVERLOAD);
    node.awaitEvent("hardware_error");
    expectNoHeadStartIn(200);
  }

  @Test
  void slowRegistersAndNewServosAreStillSeen() {
    start(H54, FLAT_OUT);
    node.set(1, "{'torque': true}");
    awaitHeadStarts();
    sim(1).poke("torque_enable", 0);
    node.awaitEvent("servo_restarted");
    node.bus.add(TestNode.CATALOG, "3=" + H54).get(0).setBaud(TestNode.BAUD);
    node.awaitOnline(3);
  }

  @Test
  void theLineIsQuietWhenItIsHandedOver() throws InterruptedException {
    start(H54, FLAT_OUT);
    Thread release = duringAHeadStart(() -> node.main().release());
    release.join();
    assertThat(repliesUnread).isFalse();
  }

  @Test
  void aStopWaitsOnlyForTheReadingThatIsOnTheWire() {
    start(H54, FLAT_OUT);
    AtomicLong frameAtStop = new AtomicLong();
    AtomicLong frameAtHalt = new AtomicLong();
    node.bus.addListener(
        new SimListener() {
          @Override
          public void written(SimServo servo, long nanos, String register, long value) {
            if (register.equals("goal_position") && frameAtStop.get() > 0) {
              frameAtHalt.compareAndSet(0, frame());
            }
          }
        });
    for (int round = 0; round < 5; round++) {
      frameAtStop.set(0);
      frameAtHalt.set(0);
      stop = null;
      node.clearStop();
      node.set(1, "{'torque': true, 'position_deg': 170, 'max_velocity_rpm': 0.5}");
      atHeadStart.set(
          () -> {
            frameAtStop.set(frame());
            stop = node.stop("test");
          });
      eventually(() -> assertThat(stop).isCompleted());
      // The frame that was being decoded, and the one that was asked for.
      assertThat(frameAtHalt.get() - frameAtStop.get()).isEqualTo(2);
    }
  }

  /** Returns the action's thread. The bus is held until that waits for it. */
  private Thread duringAHeadStart(Runnable action) {
    Thread thread = new Thread(action);
    atHeadStart.set(
        () -> {
          thread.start();
          eventually(() -> assertThat(thread.getState()).isEqualTo(Thread.State.TIMED_WAITING));
        });
    eventually(() -> assertThat(thread.getState()).isNotEqualTo(Thread.State.NEW));
    return thread;
  }
}
