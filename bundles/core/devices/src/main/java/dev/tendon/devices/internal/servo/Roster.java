package dev.tendon.devices.internal.servo;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;
import dev.tendon.api.wire.Identity;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The servos of one bus. The bus thread changes it; any thread reads the lists, which are
 * snapshots.
 */
public final class Roster {
  public static final int HIGHEST_ID = 252;

  private final String bus;
  private final Events events;
  private final Runnable onMembership;
  private final @Nullable Device[] byId = new Device[HIGHEST_ID + 1];
  private volatile List<JointSettings> joints;
  private volatile List<Device> devices = List.of();
  private volatile List<Drive> drives = List.of();
  private volatile List<Drive> polled = List.of();
  private volatile boolean anyOnline;

  /** {@code onMembership} runs when a servo is added, removed or renamed. */
  public Roster(String bus, List<JointSettings> joints, Events events, Runnable onMembership) {
    this.bus = bus;
    this.joints = joints;
    this.events = events;
    this.onMembership = onMembership;
  }

  public String bus() {
    return bus;
  }

  public List<Device> devices() {
    return devices;
  }

  /** The online servos that can be read and stopped, those whose descriptor has left included. */
  public List<Drive> drives() {
    return drives;
  }

  /** The drives that the cycle reads. */
  public List<Drive> polled() {
    return polled;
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
  public boolean isNamed(int id) {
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
    return new Device(identity, jointOf(identity.id()));
  }

  public void remove(Device device) {
    device.setAbsence("it has left the bus");
    byId[device.id()] = null;
    refresh();
    onMembership.run();
  }

  public void arrive(Device device) {
    boolean returned = !device.online();
    device.setAbsence(null);
    enter(device);
    if (returned) {
      Model model = device.model();
      tell(
          "servo_online",
          device,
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
    Drive drive = device.drive();
    if (drive != null) {
      drive.intent().goalSettled();
      drive.intent().breakCourse(ErrorCode.OFFLINE, "it went offline: " + reason);
    }
    if (left) {
      device.count(Device.Counter.OUTAGES);
      tell("servo_offline", device, "is offline: " + reason);
    }
  }

  private void enter(Device device) {
    boolean added = byId[device.id()] == null;
    byId[device.id()] = device;
    refresh();
    if (added) {
      onMembership.run();
    }
  }

  public void rejoin(List<JointSettings> changed) {
    joints = changed;
    devices.forEach(device -> device.join(jointOf(device.id())));
    onMembership.run();
  }

  /** Rebuilds the lists after a device has changed. */
  public void refresh() {
    devices = Stream.of(byId).filter(Objects::nonNull).toList();
    List<Drive> reachable = new ArrayList<>();
    for (Device device : devices) {
      Drive drive = device.drive();
      if (device.online() && drive != null && drive.readable()) {
        reachable.add(drive);
      }
    }
    drives = List.copyOf(reachable);
    polled = reachable.stream().filter(drive -> drive.device().model() != null).toList();
    anyOnline = devices.stream().anyMatch(Device::online);
  }

  /** Publishes an event whose message starts with the servo's name. */
  public void tell(String type, Device device, String news) {
    events.publish(new Event(type, device.name(), device.name() + " " + news));
  }

  /** Publishes an event about the bus itself. */
  public void tell(String type, String news) {
    events.publish(new Event(type, null, "bus " + bus + ": " + news));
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
