package dev.tendon.devices.internal.soak;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.config.Settings;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Transport;
import dev.tendon.devices.internal.FakeSafety;
import dev.tendon.devices.internal.TestNode;
import dev.tendon.devices.internal.VirtualScheduler;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.service.DeviceManager;
import dev.tendon.protocol2.internal.Protocol2;
import dev.tendon.simulator.SimAdapter;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A node on simulated buses in virtual time. All that happens on them goes to the checks. */
final class Rig extends FakeSafety implements AutoCloseable, SimListener, Events {
  private static final double NONE = Double.POSITIVE_INFINITY;
  private static final double FIRST_LIMIT_DEG = 400;

  final Layout layout;
  final Conditions conditions;
  final Findings findings;
  final PlantedDefect defect;
  final List<SimBus> buses = new ArrayList<>();
  final List<WatchedServo> servos = new ArrayList<>();
  private final List<Transport> transports = new ArrayList<>();
  private final Map<String, String> handover = new HashMap<>();
  private final Map<String, Long> lastFrames = new HashMap<>();
  private final Path home;
  private DeviceManager node;
  private Consumer<Event> onEvent = event -> {};
  private Runnable interruption = () -> {};
  private int callsToInterruption;

  Rig(Path home, Layout layout, Conditions conditions, Findings findings, PlantedDefect defect) {
    this.home = home;
    this.layout = layout;
    this.conditions = conditions;
    this.findings = findings;
    this.defect = defect;
    for (int i = 0; i < layout.buses(); i++) {
      SimBus bus = SimBus.inVirtualTime(conditions.scheduler.clock);
      bus.setBootTime(Duration.ofMillis(30));
      bus.adapter().setLatencyTimer(Duration.ofMillis(layout.adapter().latencyMs()));
      bus.adapter()
          .setHighestBaud(layout.adapter().clamped() ? layout.baud() : SimAdapter.NO_CEILING);
      bus.addListener(this);
      buses.add(bus);
      transports.add(bus.transport("bus" + i));
    }
    layout.servos().forEach(this::add);
    if (layout.mechanisms()) {
      addShadow(servos.get(1));
    }
    launch();
  }

  private void add(Datasheet datasheet) {
    int id = servos.size() + 1;
    Mechanism mechanism = layout.mechanisms() ? mechanismOf(id) : Mechanism.DIRECT;
    double limit =
        id == 2 || id == 3 || mechanism.type() == JointType.LINEAR ? FIRST_LIMIT_DEG : NONE;
    add(
        datasheet,
        new JointSettings(
            "joint" + id,
            "bus" + id % buses.size(),
            id,
            id % 2 == 0,
            10 * (id % 3),
            -limit,
            limit,
            NONE,
            0,
            0,
            ServoSetup.NONE,
            mechanism),
        buses.get(id % buses.size()));
  }

  private static Mechanism mechanismOf(int id) {
    return switch (id) {
      case 1 -> new Mechanism(JointType.ROTARY, 360, null, 0, true, null);
      case 2 -> new Mechanism(JointType.ROTARY, 240, null, 0, false, null);
      case 3 -> new Mechanism(JointType.ROTARY, 180, null, 0, false, null);
      case 4 -> new Mechanism(JointType.LINEAR, 540, null, 0, false, null);
      default -> Mechanism.DIRECT;
    };
  }

  /** It faces its twin, so it turns the other way. */
  private void addShadow(WatchedServo twin) {
    JointSettings joint = twin.joint();
    double travel = twin.travelPerRev();
    WatchedServo shadow =
        add(
            twin.datasheet,
            new JointSettings(
                "shadow",
                joint.bus(),
                servos.size() + 1,
                !joint.reverse(),
                joint.offsetDeg(),
                joint.minDeg(),
                joint.maxDeg(),
                NONE,
                0,
                0,
                ServoSetup.NONE,
                new Mechanism(JointType.ROTARY, travel, twin.name, travel * 5 / 360, false, null)),
            twin.bus);
    twin.pairWith(shadow, new TwinWatch(twin, shadow, this));
    shadow.pairWith(twin, new TwinWatch(shadow, twin, this));
  }

  private WatchedServo add(Datasheet datasheet, JointSettings joint, SimBus bus) {
    SimServo servo = bus.add(TestNode.CATALOG, joint.id() + "=" + datasheet.model()).get(0);
    servo.poke("return_delay_time", 0);
    servo.setBaud(layout.baud());
    servo.setConnector(layout.firstConnectorOf(joint.id()));
    WatchedServo watched = new WatchedServo(bus, servo, datasheet, joint, conditions, findings);
    servos.add(watched);
    return watched;
  }

  /** The servos that take commands: all but the shadow. */
  List<WatchedServo> joints() {
    return servos.stream().filter(servo -> !servo.isShadow()).toList();
  }

  private void launch() {
    VirtualScheduler scheduler = conditions.scheduler;
    lastFrames.clear();
    node = new DeviceManager(NodeContext.create(this, this, scheduler, handover), () -> {});
    node.useCatalog(TestNode.CATALOG);
    Protocol protocol = new Protocol2(scheduler::nanos);
    node.add(
        "2",
        (Protocol)
            (link, baud) ->
                defect.spoil(
                    protocol.attach(new HookedLink(link, this::beforeCall, findings), baud), this));
    transports.forEach(node::add);
    applySettings();
    node.start();
  }

  DeviceManager node() {
    return node;
  }

  void applySettings() {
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
            transports.stream()
                .map(Transport::scheme)
                .map(
                    name ->
                        new BusSettings(
                            name, name, "soak", layout.claimedBaud(), 0, layout.rateHz()))
                .toList(),
            servos.stream().map(WatchedServo::joint).map(defect::spoil).toList(),
            false,
            0,
            false));
  }

  /** Has something happen just before the node's {@code calls}-th next read or write of a link. */
  void interrupt(int calls, Runnable what) {
    callsToInterruption = calls;
    interruption = what;
  }

  /** Runs on the bus thread, so it misses no frame and knows which replies came before each. */
  private void beforeCall() {
    checkFrames();
    if (callsToInterruption > 0 && --callsToInterruption == 0) {
      interruption.run();
    }
  }

  void checkFrames() {
    for (Bus bus : node.robot().buses()) {
      for (Frame frame : bus.framesAfter(lastFrames.getOrDefault(bus.name(), 0L))) {
        lastFrames.put(bus.name(), frame.seq());
        servos.stream()
            .filter(servo -> servo.joint().bus().equals(bus.name()))
            .forEach(servo -> check(servo, frame));
      }
    }
  }

  private void check(WatchedServo servo, Frame frame) {
    servo.readings.check(frame);
    ServoState state = frame.servos().get(servo.name);
    if (state != null) {
      servo.heard(state, node.robot().servo(servo.name).whyNotReady().isEmpty());
    }
  }

  void swapModels() {
    node.dropCatalog(TestNode.CATALOG);
    node.useCatalog(TestNode.CATALOG);
  }

  void swapTransports() {
    transports.forEach(transport -> node.remove(transport, false));
    transports.forEach(node::add);
  }

  void swapDevices() {
    close();
    launch();
  }

  /** The node's newest reading; empty while the servo is not online. */
  Optional<ServoState> stateOf(WatchedServo servo) {
    return node.robot().servos().stream()
        .filter(each -> each.name().equals(servo.name))
        .findFirst()
        .flatMap(Servo::state);
  }

  long exchanges() {
    return findings.tallies().getOrDefault("exchanges", 0L) + exchangesSinceLaunch();
  }

  private long exchangesSinceLaunch() {
    return node.robot().buses().stream()
        .mapToLong(bus -> bus.status().counters().get("exchanges"))
        .sum();
  }

  @Override
  public void close() {
    node.close(false);
    checkFrames();
    findings.tally("exchanges", exchangesSinceLaunch());
  }

  private WatchedServo watched(SimServo servo) {
    return servos.get(servo.id() - 1);
  }

  @Override
  public void read(SimServo sim, long nanos, String register, long value) {
    watched(sim).readings.replied(register, value);
    watched(sim).motion.replied(register, value);
    watched(sim).hold.replied(register, value);
  }

  @Override
  public void written(SimServo sim, long nanos, String register, long value) {
    WatchedServo servo = watched(sim);
    findings.note(servo.name, "  wire: " + register + " = " + value);
    servo.writes.written(register, value);
    servo.motion.written(register, value);
  }

  @Override
  public void refused(SimServo sim, long nanos, int address, int error) {
    findings.note(watched(sim).name, "  wire: error " + error + " for a write at " + address);
    watched(sim).writes.refused();
  }

  @Override
  public void steered(SimServo sim, long nanos, double from, double to, double speed) {
    if (sim.id() > servos.size()) {
      return; // It is still being set up.
    }
    WatchedServo servo = watched(sim);
    findings.note(
        servo.name,
        "  shaft: from " + Math.rint(from) + " to " + Math.rint(to) + " at " + Math.rint(speed));
    servo.steered(from, to, speed);
  }

  @Override
  public void restarted(SimServo sim, long nanos) {
    WatchedServo servo = watched(sim);
    findings.note(servo.name, "  restarted");
    servo.restarted();
  }

  @Override
  protected CompletableFuture<Void> stopAll(String reason) {
    return node.stopAll(reason);
  }

  void onEvent(Consumer<Event> listener) {
    onEvent = listener;
  }

  @Override
  public void publish(Event event) {
    findings.note(
        Objects.requireNonNullElse(event.servo(), ""),
        "  event: " + event.type() + ": " + event.message());
    if (event.type().equals("bus_disconnected") && !event.message().contains("unplugged")) {
      findings.fault("", "a bus went down by itself: " + event.message());
    }
    if (event.type().equals("group_reads_split")) {
      findings.tally("second connectors found", 1);
      if (layout.adapter().connectors() == 1) {
        findings.fault("", "a second connector was made up: " + event.message());
      }
    }
    findings.tally(
        "stops of twins that came apart",
        event.type().equals("servo_stopped") && event.message().contains(" apart") ? 1 : 0);
    findings.tally("stops at a limit", event.type().equals("limit_reached") ? 1 : 0);
    onEvent.accept(event);
  }

  @Override
  public List<Event> recent() {
    return List.of();
  }
}
