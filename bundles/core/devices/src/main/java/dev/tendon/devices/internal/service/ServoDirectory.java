package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.joints.JointMotors;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds servos, groups and shadows by name, for one owner. */
final class ServoDirectory {
  private static final String ALL = "all";

  private final Supplier<List<BusService>> buses;
  private final Supplier<Map<String, List<String>>> declaredGroups;
  private final Owner owner;

  ServoDirectory(
      Supplier<List<BusService>> buses,
      Supplier<Map<String, List<String>>> declaredGroups,
      Owner owner) {
    this.buses = buses;
    this.declaredGroups = declaredGroups;
    this.owner = owner;
  }

  List<BusService> buses() {
    return buses.get();
  }

  Owner owner() {
    return owner;
  }

  List<ServoService> servos() {
    return buses().stream()
        .flatMap(
            bus ->
                bus.registry().devices().stream()
                    .map(device -> new ServoService(bus.thread(), device, owner)))
        .toList();
  }

  List<String> unconfirmed() {
    return buses().stream().flatMap(bus -> bus.registry().unconfirmed().stream()).toList();
  }

  ServoService servo(String name) {
    for (BusService bus : buses()) {
      Device device = bus.registry().named(name);
      if (device != null) {
        return new ServoService(bus.thread(), device, owner);
      }
    }
    JointSettings joint = declared(name);
    if (joint != null) {
      throw new TendonException(
          ErrorCode.OFFLINE,
          "%s has not been found at ID %s of bus %s; check its power and cable, and tendon.yaml line %s"
              .formatted(name, joint.id(), joint.bus(), joint.idLine()));
    }
    if (unconfirmed().contains(name)) {
      throw new TendonException(
          ErrorCode.OFFLINE, name + " has not been found again; check its power and cable");
    }
    List<String> members = group(name);
    if (members != null && !members.isEmpty()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          name
              + " is a group, and this takes one servo; choose from "
              + Text.oneLine(String.join(", ", members)));
    }
    List<String> names = servos().stream().map(ServoService::name).toList();
    throw new TendonException(
        ErrorCode.UNKNOWN_SERVO,
        "no servo is called "
            + Text.quote(name)
            + "; "
            + (names.isEmpty()
                ? "none has been found yet, so see the bus's state"
                : Names.suggest(
                    name,
                    Stream.concat(names.stream(), declaredGroups.get().keySet().stream())
                        .toList())));
  }

  Map<String, List<String>> groups() {
    Map<String, List<String>> groups = new LinkedHashMap<>(declaredGroups.get());
    if (declared(ALL) == null) {
      groups.put(ALL, everyJoint());
    }
    return Collections.unmodifiableMap(groups);
  }

  /** The joints that a name stands for. An empty group is left for {@link #servo} to refuse. */
  List<String> members(String name) {
    List<String> members = group(name);
    return members == null || members.isEmpty() ? List.of(name) : members;
  }

  /** As {@link #members}, with the shadows of a group's joints. */
  List<String> servosOf(String name) {
    List<String> members = members(name);
    return members.contains(name)
        ? members
        : members.stream()
            .flatMap(joint -> Stream.concat(Stream.of(joint), shadowsOf(joint).stream()))
            .toList();
  }

  private @Nullable List<String> group(String name) {
    return name.equals(ALL) && declared(ALL) == null
        ? everyJoint()
        : declaredGroups.get().get(name);
  }

  private List<String> everyJoint() {
    List<String> names = new ArrayList<>();
    for (BusService bus : buses()) {
      Map<Integer, JointSettings> byId = new TreeMap<>();
      bus.registry().devices().forEach(device -> byId.put(device.id(), device.joint()));
      bus.registry().joints().forEach(joint -> byId.put(joint.id(), joint));
      byId.values().stream()
          .filter(joint -> joint.mechanism().shadowOf() == null)
          .forEach(joint -> names.add(joint.name()));
    }
    return List.copyOf(names);
  }

  /** The declared shadows of a joint, found or not. */
  List<String> shadowsOf(String name) {
    List<String> shadows = new ArrayList<>(0);
    for (BusService bus : buses()) {
      JointMotors.shadowsOf(name, bus.registry().joints())
          .forEach(shadow -> shadows.add(shadow.name()));
    }
    return shadows;
  }

  /** The joint that a servo shadows; null if it is no shadow. */
  @Nullable String shadowed(String name) {
    JointSettings joint = declared(name);
    return joint == null ? null : joint.mechanism().shadowOf();
  }

  private @Nullable JointSettings declared(String name) {
    for (BusService bus : buses()) {
      for (JointSettings joint : bus.registry().joints()) {
        if (joint.name().equals(name)) {
          return joint;
        }
      }
    }
    return null;
  }
}
