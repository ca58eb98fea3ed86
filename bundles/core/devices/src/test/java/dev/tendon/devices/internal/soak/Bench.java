package dev.tendon.devices.internal.soak;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transport;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.service.DeviceManager;
import dev.tendon.devices.internal.time.ThreadScheduler;
import dev.tendon.protocol2.internal.Protocol2;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;

/** A node on a simulated bus, with every frame and every change of course passed to the checks. */
final class Bench implements AutoCloseable, SimListener, Safety, Events {
  private static final Catalog CATALOG =
      Catalogs.fromPaths(List.of(Path.of(System.getProperty("tendon.root"), "bundles/models")));
  private static final int BAUD = 4_000_000;
  private static final int RATE_HZ = 1000;
  private static final long FLAT_OUT_LATENCY_NANOS = 800_000;
  private static final double NONE = Double.POSITIVE_INFINITY;

  final SimBus sim = new SimBus();
  final List<Subject> subjects = new ArrayList<>();
  final DeviceManager node =
      new DeviceManager(
          NodeContext.create(this, this, new ThreadScheduler(), new ConcurrentHashMap<>()),
          () -> {});
  private final Transport transport = sim.transport("sim");
  private final Findings findings;
  private final AtomicInteger writesToAmbush = new AtomicInteger();
  private volatile Runnable ambush = () -> {};
  private volatile State safety = new State(false, false, null);
  private final boolean flatOut;
  private long lastFrame;
  private boolean sendingAhead;

  Bench(
      Path home,
      List<Specimen> specimens,
      boolean flatOut,
      Findings findings,
      UnaryOperator<Session> sabotage) {
    this.findings = findings;
    this.flatOut = flatOut;
    List<JointSettings> joints = new ArrayList<>();
    for (Specimen figures : specimens) {
      int id = subjects.size() + 1;
      SimServo servo = sim.add(CATALOG, id + "=" + figures.model()).get(0);
      servo.poke("return_delay_time", 0);
      JointSettings joint =
          new JointSettings(
              "joint" + id, "main", id, id % 2 == 0, 10 * (id % 3), -NONE, NONE, NONE, 0, 0);
      joints.add(joint);
      subjects.add(
          new Subject(
              joint.name(),
              servo,
              figures,
              new PublishedValues(servo, figures, joint, findings),
              new Movements(servo, figures, joint.name(), findings)));
    }
    sim.setBaud(BAUD);
    sim.setBootTime(Duration.ofMillis(30));
    sim.addListener(this);
    node.useCatalog(CATALOG);
    node.add(
        "2",
        (Protocol)
            (link, baud) -> sabotage.apply(watched(new Protocol2().attach(new Tap(link), baud))));
    node.add(transport);
    node.apply(
        new Settings(
            home,
            "soak",
            20,
            "127.0.0.1",
            0,
            0,
            List.of(),
            null,
            null,
            List.of(new BusSettings("main", "sim", "soak", BAUD, 0, flatOut ? NONE : RATE_HZ)),
            joints,
            false,
            0,
            false));
    node.start();
  }

  private Session watched(Session session) {
    return Sabotage.meddle(
        Session.class,
        session,
        "readAhead",
        (args, real) -> {
          sendingAhead = true;
          try {
            Object sent = real.get();
            findings.tally("reads sent ahead", sent.equals(true) ? 1 : 0);
            return sent;
          } finally {
            sendingAhead = false;
          }
        });
  }

  /**
   * Has something happen just before the node's {@code writes}-th next write to the line; 0 for
   * never.
   */
  void ambush(int writes, Runnable what) {
    sim.atomically(
        () -> {
          ambush = what;
          writesToAmbush.set(writes);
        });
  }

  void swapModels() {
    node.dropCatalog(CATALOG);
    node.useCatalog(CATALOG);
  }

  void swapTransport() {
    node.remove(transport, false);
    node.add(transport);
  }

  long exchanges() {
    return node.robot().bus(null).status().counters().get("exchanges");
  }

  @Override
  public void close() {
    node.close(false);
  }

  private Subject of(SimServo servo) {
    return subjects.get(servo.id() - 1);
  }

  @Override
  public void received(Journal.Packet packet) {
    subjects.forEach(subject -> subject.values().sample());
  }

  @Override
  public void read(SimServo servo, long nanos, String register, long value) {
    of(servo).values().replied(register, value, sendingAhead);
    if (register.equals("present_position")) {
      of(servo).movements().reportedPosition();
    }
  }

  @Override
  public void written(SimServo servo, long nanos, String register, long value) {
    findings.note(of(servo).name(), "  wire: " + register + " = " + value);
    of(servo).movements().written(register, value);
  }

  @Override
  public void refused(SimServo servo, long nanos, int address, int error) {
    findings.note(of(servo).name(), "  wire: error " + error + " for a write at " + address);
  }

  @Override
  public void steered(SimServo servo, long nanos, double from, double to, double speed) {
    findings.note(
        of(servo).name(),
        String.format(Locale.ROOT, "  shaft: from %.0f to %.0f at %.0f", from, to, speed));
    of(servo).values().sample();
    of(servo).movements().steered(from, to, speed);
  }

  @Override
  public void restarted(SimServo servo, long nanos) {
    findings.note(of(servo).name(), "  restarted");
    of(servo).movements().restarted();
  }

  @Override
  public State state() {
    return safety;
  }

  @Override
  public CompletableFuture<Void> stop(String reason) {
    safety = new State(true, false, reason, safety.stops() + 1);
    return node.stopAll(reason);
  }

  @Override
  public void clearStop() {
    safety = new State(false, false, null, safety.stops());
  }

  @Override
  public void heartbeat() {}

  @Override
  public void publish(Event event) {
    findings.note(
        Objects.requireNonNullElse(event.servo(), ""),
        "  event: " + event.type() + ": " + event.message());
  }

  @Override
  public List<Event> recent() {
    return List.of();
  }

  /**
   * Runs on the bus thread before each request, so it misses no frame and knows which replies came
   * before it.
   */
  private final class Tap implements Link {
    private final Link link;

    Tap(Link link) {
      this.link = link;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      sim.atomically(
          () -> {
            for (Frame frame : node.robot().bus(null).framesAfter(lastFrame)) {
              lastFrame = frame.seq();
              subjects.forEach(subject -> subject.values().check(frame));
            }
            if (writesToAmbush.get() > 0 && writesToAmbush.decrementAndGet() == 0) {
              ambush.run();
            }
          });
      link.write(bytes, offset, length);
      if (flatOut) {
        // Replies come at once, so this is all that sets such a node's rate.
        LockSupport.parkNanos(FLAT_OUT_LATENCY_NANOS);
      }
    }

    @Override
    public int read(byte[] bytes, int offset, int length, long deadlineNanos) throws IOException {
      return link.read(bytes, offset, length, deadlineNanos);
    }

    @Override
    public boolean baudAdjustable() {
      return link.baudAdjustable();
    }

    @Override
    public boolean setBaud(int baud) throws IOException {
      return link.setBaud(baud);
    }

    @Override
    public void close() throws IOException {
      link.close();
    }
  }
}
