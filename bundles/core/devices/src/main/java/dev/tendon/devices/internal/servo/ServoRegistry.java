package dev.tendon.devices.internal.servo;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;
import dev.tendon.api.wire.Identity;
import dev.tendon.devices.internal.safety.StopCause;
import dev.tendon.devices.internal.time.Clock;
import dev.tendon.tables.Addressing;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The servos of one bus. The bus thread changes it; any thread reads the lists, which are
 * snapshots.
 */
public final class ServoRegistry {
  private final String bus;
  private final Events events;
  private final Clock clock;
  private final Runnable onMembership;
  private final @Nullable Device[] byId = new Device[Addressing.HIGHEST_ID + 1];
  private final Map<Integer, ServoMemory> notFound = new ConcurrentHashMap<>();
  private final Connectors connectors = new Connectors();
  private volatile List<JointSettings> joints;

  private volatile List<Device> devices = List.of();
  private volatile List<Actuator> actuators = List.of();
  private volatile List<Actuator> polled = List.of();
  private volatile boolean anyOnline;

  /** {@code onMembership} runs when a servo is added, removed or renamed. */
  public ServoRegistry(
      String bus, List<JointSettings> joints, Events events, Clock clock, Runnable onMembership) {
    this.bus = bus;
    this.joints = joints;
    this.events = events;
    this.clock = clock;
    this.onMembership = onMembership;
  }

  public String bus() {
    return bus;
  }

  public List<Device> devices() {
    return devices;
  }

  /** The online servos that can be read and stopped, those whose descriptor has left included. */
  public List<Actuator> actuators() {
    return actuators;
  }

  /** The actuators that the cycle reads. */
  public List<Actuator> polled() {
    return polled;
  }

  /** Every actuator, online or not. */
  public List<Actuator> known() {
    return devices.stream().map(Device::actuator).filter(Objects::nonNull).toList();
  }

  public Connectors connectors() {
    return connectors;
  }

  public boolean anyOnline() {
    return anyOnline;
  }

  public @Nullable Device get(int id) {
    return byId[id];
  }

  public @Nullable Device named(String name) {
    for (Device device : devices) {
      if (device.name().equals(name)) {
        return device;
      }
    }
    return null;
  }

  /** Whether {@code tendon.yaml} expects a servo at this ID. */
  public boolean expects(int id) {
    List<JointSettings> named = joints;
    for (int i = 0; i < named.size(); i++) {
      if (named.get(i).id() == id) {
        return true;
      }
    }
    return false;
  }

  /** This bus's entries in {@code tendon.yaml}, found or not. */
  public List<JointSettings> joints() {
    return joints;
  }

  /** A device for a new ID. It is listed once {@link #arrive} or {@link #lose} says how it is. */
  public Device create(Identity identity) {
    return new Device(identity, jointOf(identity.id()), events, clock);
  }

  /** What is remembered of servos that have not been found again, by ID. */
  public Map<Integer, ServoMemory> notFound() {
    return Collections.unmodifiableMap(notFound);
  }

  public void remember(int id, ServoMemory memory) {
    notFound.put(id, memory);
  }

  /** Hands a servo that has been found what is remembered of it. */
  public void recall(Actuator actuator) {
    ServoMemory memory = notFound.remove(actuator.id());
    if (memory != null) {
      memory.applyTo(actuator);
    }
  }

  /** A stop cannot reach the servos that have not been found again. */
  public void missStopOfNotFound() {
    notFound.replaceAll((id, memory) -> memory.afterMissedStop());
  }

  /**
   * Takes every servo that is not online off the list. Its turn and caps are remembered, and a stop
   * that it has missed if {@code mayReturn}.
   */
  public void forgetOffline(boolean mayReturn) {
    for (Device device : devices) {
      Actuator actuator = device.actuator();
      if (!device.online()) {
        remove(device);
        if (actuator != null) {
          remember(device.id(), ServoMemory.of(actuator));
        }
      }
    }
    notFound.replaceAll(
        (id, memory) -> mayReturn && memory.unconfirmed() ? memory : memory.withoutTorque());
  }

  /** The names of the servos that a stop has not reached, and that last had torque on. */
  public List<String> unconfirmed() {
    return unconfirmed(known());
  }

  /** Those of {@link #unconfirmed} that have not been found again, and so may be in any mode. */
  public List<String> unconfirmedAndNotFound() {
    return unconfirmed(List.of());
  }

  private List<String> unconfirmed(List<Actuator> found) {
    Set<Integer> ids = new TreeSet<>();
    notFound.forEach(
        (id, memory) -> {
          if (memory.unconfirmed()) {
            ids.add(id);
          }
        });
    found.stream()
        .filter(actuator -> actuator.commanded().unconfirmed())
        .forEach(actuator -> ids.add(actuator.id()));
    return ids.stream().map(id -> jointOf(id).name()).toList();
  }

  public void remove(Device device) {
    device.setAbsence("it has left the bus");
    byId[device.id()] = null;
    refresh();
    onMembership.run();
  }

  /** Drops all that is known of the servo at an ID, since another one is taking its place. */
  public void forget(int id) {
    notFound.remove(id);
    Device device = byId[id];
    if (device != null) {
      remove(device);
    }
  }

  public void arrive(Device device) {
    boolean returned = !device.online();
    device.setAbsence(null);
    enter(device);
    if (returned) {
      Model model = device.model();
      device.tell(
          "servo_online",
          "is online: "
              + (model == null
                  ? "model number "
                      + device.identity().modelNumber()
                      + ", for which no descriptor is installed"
                  : model.name()));
    }
  }

  public void lose(Device device, String reason) {
    boolean left = device.online();
    device.setAbsence(reason);
    enter(device);
    Actuator actuator = device.actuator();
    if (actuator != null) {
      CommandedState commanded = actuator.commanded();
      commanded.goalSettled();
      if (commanded.claim() != null) {
        actuator.stop(StopCause.OFFLINE, "it went offline: " + reason);
      }
      if (commanded.stopping()) {
        commanded.missStop();
      }
    }
    if (left) {
      device.count(Device.Counter.OUTAGES);
      device.tell("servo_offline", "is offline: " + reason);
    }
  }

  /** Lists a device as it is, online or not. */
  public void enter(Device device) {
    boolean added = byId[device.id()] == null;
    byId[device.id()] = device;
    refresh();
    if (added) {
      onMembership.run();
    }
  }

  public void rejoin(List<JointSettings> changed) {
    Map<Actuator, List<String>> twinsBefore = new HashMap<>();
    known().forEach(actuator -> twinsBefore.put(actuator, actuator.twins().names()));
    joints = changed;
    devices.forEach(device -> device.join(jointOf(device.id())));
    refresh();
    for (Actuator actuator : known()) {
      if (actuator.commanded().driven()
          && !actuator.twins().names().equals(twinsBefore.get(actuator))) {
        actuator.stop(StopCause.SETTINGS_CHANGED, "its twins in tendon.yaml changed on the way");
      }
    }
    onMembership.run();
  }

  /** Rebuilds the lists after a device, a secondary ID or the settings have changed. */
  public void refresh() {
    devices = Stream.of(byId).filter(Objects::nonNull).toList();
    List<Actuator> known = known();
    List<Actuator> listening =
        known.stream().filter(actuator -> actuator.secondaryId() != actuator.id()).toList();
    known.forEach(
        actuator ->
            actuator.setListeners(
                listening.stream().filter(other -> other.secondaryId() == actuator.id()).toList()));
    known.forEach(actuator -> actuator.twins().link(joints, known));
    actuators =
        known.stream()
            .filter(actuator -> actuator.device().online() && actuator.readable())
            .toList();
    polled = actuators.stream().filter(actuator -> actuator.device().model() != null).toList();
    anyOnline = devices.stream().anyMatch(Device::online);
  }

  /** Publishes an event about the bus itself. */
  public void tell(String type, String news) {
    events.publish(new Event(type, null, "bus " + bus + ": " + news, clock.epochMillis()));
  }

  private JointSettings jointOf(int id) {
    return joints.stream()
        .filter(joint -> joint.id() == id)
        .findFirst()
        .orElseGet(
            () ->
                new JointSettings(
                    bus + "-" + id,
                    bus,
                    id,
                    false,
                    0,
                    Double.NEGATIVE_INFINITY,
                    Double.POSITIVE_INFINITY,
                    Double.POSITIVE_INFINITY,
                    0,
                    0));
  }
}
