package dev.tendon.devices.internal.bus;

import dev.tendon.api.TendonException;
import dev.tendon.api.wire.Session;
import dev.tendon.devices.internal.discovery.Discovery;
import dev.tendon.devices.internal.registers.GroupReader;
import dev.tendon.devices.internal.registers.OpenLink;
import dev.tendon.devices.internal.registers.RegisterReader;
import dev.tendon.devices.internal.registers.RegisterWriter;
import dev.tendon.devices.internal.safety.CommandRunner;
import dev.tendon.devices.internal.safety.GoalReadback;
import dev.tendon.devices.internal.safety.GoalWriter;
import dev.tendon.devices.internal.safety.HoldSequence;
import dev.tendon.devices.internal.safety.MaintenanceGuard;
import dev.tendon.devices.internal.safety.RawWriter;
import dev.tendon.devices.internal.safety.SafetyMonitor;
import dev.tendon.devices.internal.safety.SetupKeeper;
import dev.tendon.devices.internal.safety.StopSequence;
import dev.tendon.devices.internal.safety.TorqueSequence;
import dev.tendon.devices.internal.safety.Watchdogs;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.time.Clock;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/**
 * Wires up the parts of a bus for as long as its link is open, and lends them to jobs. For the bus
 * thread alone.
 */
public final class OpenBus {
  private final BusContext bus;
  private final OpenLink link;
  private final StopSequence stops;
  private final RegisterReader reader;
  private final SafetyMonitor monitor;
  private final TorqueSequence torque;
  private final HoldSequence holds;
  private final GoalWriter goals;
  private final CommandRunner commands;
  private final RawWriter rawWriter;
  private final MaintenanceGuard guard;
  private final Discovery discovery;
  private final BusLoop loop;

  OpenBus(BusContext bus, OpenLink link, boolean baudFixed) {
    this.bus = bus;
    this.link = link;
    Session session = link.session();
    NodeContext node = bus.node();
    ServoRegistry registry = bus.registry();
    Clock clock = bus.clock();
    stops = new StopSequence(registry, bus.stops(), session, clock);
    reader =
        new RegisterReader(session, registry.connectors(), stops::serveNew, RegisterReader.TRIES);
    RegisterWriter writer = new RegisterWriter(session, reader, stops::serveNew);
    GroupReader groups = new GroupReader(session, registry.connectors(), clock);
    Watchdogs watchdogs = new Watchdogs(link, registry, writer);
    monitor = new SafetyMonitor(registry, reader, clock, bus.timer());
    torque = new TorqueSequence(reader, writer, watchdogs, clock);
    goals = new GoalWriter(writer, node.limiter(), node.answers(), clock);
    holds = new HoldSequence(reader, monitor, torque, stops);
    commands = new CommandRunner(node.checks(), monitor, torque, holds, goals);
    rawWriter = new RawWriter(reader, writer, monitor, torque, node.limiter(), clock);
    SetupKeeper setups = new SetupKeeper(reader, writer, monitor, clock);
    discovery = new Discovery(bus, link, reader, groups, monitor, stops, setups, baudFixed);
    guard = new MaintenanceGuard(registry, monitor, writer, discovery.pinger());
    ControlCycle cycle =
        new ControlCycle(
            bus,
            new StatePoller(bus, link, groups, monitor, goals::finish),
            monitor,
            goals,
            stops,
            holds);
    SlowPoller slowPoller =
        new SlowPoller(
            bus,
            groups,
            new GoalReadback(groups, writer, monitor, node.limiter(), clock),
            watchdogs);
    loop = new BusLoop(bus, this::serve, stops, setups, goals, cycle, slowPoller, discovery);
  }

  private void serve(BusRequest request) throws IOException {
    if (request instanceof BusRequest.Commands queued) {
      commands.run(queued.batch(), bus.timer().cycleNanos());
    } else if (request instanceof BusRequest.Job<?> job) {
      goals.flush();
      job.run(this);
    }
  }

  /**
   * Switches a servo's model, or takes it away. A wheel is stopped first, by the table that it was
   * started with.
   */
  void applyCatalog() throws IOException {
    List<Device> changed =
        bus.registry().devices().stream()
            .filter(device -> !Objects.equals(device.model(), bus.modelOf(device.identity())))
            .toList();
    letGo(
        bus.registry().polled().stream()
            .filter(actuator -> changed.contains(actuator.device()))
            .toList(),
        "its model is being swapped or removed");
    changed.forEach(device -> device.describe(null));
    bus.registry().refresh();
    discovery
        .initializer()
        .initialize(
            changed.stream()
                .filter(device -> device.online() && bus.modelOf(device.identity()) != null)
                .map(Device::identity)
                .toList());
  }

  /** Leaves the servos safe, before the link is given up. */
  void standDown(String why, boolean torqueOff) throws IOException {
    stops.serveNew();
    List<Actuator> actuators = bus.registry().actuators();
    letGo(actuators, why);
    if (torqueOff) {
      torque.switchOff(actuators.stream().filter(Actuator::torque).toList());
    }
    goals.finish();
  }

  /** Stops whatever needs watching among these servos, before they are left alone. */
  public void letGo(List<Actuator> actuators, String why) throws IOException {
    stops.stopUnwatched(actuators, why);
    holds.tend(actuators);
    stops.letGo(actuators);
  }

  void close(TendonException cause) {
    goals.abandon(cause);
    link.close();
  }

  public BusContext bus() {
    return bus;
  }

  public OpenLink link() {
    return link;
  }

  public BusLoop loop() {
    return loop;
  }

  public RegisterReader reader() {
    return reader;
  }

  public SafetyMonitor monitor() {
    return monitor;
  }

  public StopSequence stops() {
    return stops;
  }

  public CommandRunner commands() {
    return commands;
  }

  public RawWriter rawWriter() {
    return rawWriter;
  }

  public MaintenanceGuard guard() {
    return guard;
  }

  public Discovery discovery() {
    return discovery;
  }
}
