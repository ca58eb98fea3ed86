package dev.tendon.simulator;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Transport;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Simulated servos on one line. It has no thread: motion is worked out from the clock when someone
 * looks. Any thread may use it.
 */
public final class SimBus {
  final Object lock = new Object();
  final ServosById roster = new ServosById();
  final Listeners listeners = new Listeners();
  final LongSupplier lineClock;
  final LongConsumer lineWait;
  private final LongSupplier clock;
  private final LineFaults faults = new LineFaults();
  private final SimAdapter adapter = new SimAdapter();
  private final AtomicInteger openLinks = new AtomicInteger();
  private final AtomicLong plug = new AtomicLong();
  private volatile boolean paced;
  private long bootNanos = Duration.ofMillis(300).toNanos();
  private boolean unplugged;
  private long packets;
  private long packetTime;
  private boolean packetOpen;
  private @Nullable Journal journal;

  public SimBus() {
    this(System::nanoTime);
  }

  /** The clock, in nanoseconds, times motion, start-up and watchdogs. The line keeps real time. */
  public SimBus(LongSupplier clock) {
    this(clock, System::nanoTime, LockSupport::parkNanos);
  }

  private SimBus(LongSupplier clock, LongSupplier lineClock, LongConsumer lineWait) {
    this.clock = clock;
    this.lineClock = lineClock;
    this.lineWait = lineWait;
  }

  /** A paced bus whose links keep the clock's time too: a read that waits advances the clock. */
  public static SimBus inVirtualTime(ManualClock clock) {
    SimBus bus = new SimBus(clock, clock, clock::advanceNanos);
    bus.setPaced(true);
    return bus;
  }

  /**
   * A bus in real time with the servos of a list such as {@code 1=H54-200-S500-R,2-4=XM430-W350}.
   */
  public static SimBus of(Catalog catalog, String servos) {
    SimBus bus = new SimBus();
    bus.add(catalog, servos);
    return bus;
  }

  /** Adds the servos of a list, or none if any of it is wrong. */
  public List<SimServo> add(Catalog catalog, String servos) {
    List<ServoSpec> specs = ServoSpec.parse(servos);
    List<ServoSpec.Resolved> models = specs.stream().map(spec -> spec.resolve(catalog)).toList();
    List<SimServo> added = new ArrayList<>();
    for (int i = 0; i < specs.size(); i++) {
      ServoSpec spec = specs.get(i);
      SimServo servo = add(spec.id(), models.get(i).model(), models.get(i).firmware());
      if (spec.load().isPresent()) {
        spec.fitLoad(servo);
      }
      added.add(servo);
    }
    return added;
  }

  /** Adds a servo with factory settings but for its ID: limp, at the centre, at 57,600 baud. */
  public SimServo add(int id, Model model, int firmware) {
    synchronized (lock) {
      SimServo servo = new SimServo(this, id, model, firmware);
      roster.add(servo);
      return servo;
    }
  }

  public void remove(SimServo servo) {
    synchronized (lock) {
      roster.remove(servo);
    }
  }

  /** In the order in which they were added. */
  public List<SimServo> servos() {
    synchronized (lock) {
      return roster.list();
    }
  }

  /** The first servo that has this ID now. */
  public SimServo servo(int id) {
    return servos().stream()
        .filter(servo -> servo.id() == id)
        .findFirst()
        .orElseThrow(
            () ->
                new TendonException(
                    ErrorCode.UNKNOWN_SERVO,
                    "no simulated servo has ID "
                        + id
                        + "; the IDs are "
                        + servos().stream().map(SimServo::id).toList()));
  }

  /** Moves every servo to this many bits per second. */
  public void setBaud(int baud) {
    servos().forEach(servo -> servo.setBaud(baud));
  }

  /** Whether bytes and return delays take their real time. At first replies come at once. */
  public void setPaced(boolean paced) {
    this.paced = paced;
  }

  /** How long a servo is deaf after a reboot, a reset or power-on; 300 ms at first. */
  public void setBootTime(Duration time) {
    synchronized (lock) {
      bootNanos = time.toNanos();
    }
  }

  public LineFaults faults() {
    return faults;
  }

  public SimAdapter adapter() {
    return adapter;
  }

  /** The journal, which records from the first call of this method. */
  public Journal journal() {
    synchronized (lock) {
      if (journal == null) {
        journal = new Journal();
        listeners.add(journal);
      }
      return journal;
    }
  }

  public void addListener(SimListener listener) {
    synchronized (lock) {
      listeners.add(listener);
    }
  }

  /** How many packets hosts have sent. */
  public long packetCount() {
    synchronized (lock) {
      return packets;
    }
  }

  /** Runs the steps with no packet between them. */
  public void atomically(Runnable steps) {
    synchronized (lock) {
      steps.run();
    }
  }

  /** Opens a link in this JVM. */
  public Link open(int baud) throws IOException {
    synchronized (lock) {
      if (unplugged) {
        throw new IOException("the simulated adapter is unplugged; plug it in again");
      }
      openLinks.incrementAndGet();
      return new SimLink(this, baud, plug.get());
    }
  }

  /** A transport with this scheme that leads here, whatever the address. */
  public Transport transport(String scheme) {
    return new Transport() {
      @Override
      public String scheme() {
        return scheme;
      }

      @Override
      public Link open(String address, int baud) throws IOException {
        return SimBus.this.open(baud);
      }
    };
  }

  /** How many links from {@link #open} have not been closed. */
  public int openLinks() {
    return openLinks.get();
  }

  /** Breaks the links from {@link #open} for good, and refuses new ones. The servos carry on. */
  public void unplug() {
    synchronized (lock) {
      unplugged = true;
      plug.incrementAndGet();
    }
  }

  public void replug() {
    synchronized (lock) {
      unplugged = false;
    }
  }

  long now() {
    return packetOpen ? packetTime : clock.getAsLong();
  }

  boolean paced() {
    return paced;
  }

  long bootNanos() {
    return bootNanos;
  }

  boolean observed() {
    return listeners.any();
  }

  long plug() {
    return plug.get();
  }

  /** Time stands still for one packet, so that a listener may look at the servos. */
  void beginPacket() {
    packets++;
    packetTime = clock.getAsLong();
    packetOpen = true;
  }

  void endPacket() {
    packetOpen = false;
  }

  void linkClosed() {
    openLinks.decrementAndGet();
  }
}
