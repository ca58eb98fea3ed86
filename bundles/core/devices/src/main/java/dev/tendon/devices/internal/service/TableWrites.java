package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Register;
import dev.tendon.devices.internal.bus.BusThread;
import dev.tendon.devices.internal.command.Halts;
import dev.tendon.devices.internal.discovery.ServoInitializer;
import dev.tendon.devices.internal.registers.Failures;
import dev.tendon.devices.internal.safety.Permit;
import dev.tendon.devices.internal.servo.Actuator;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Hands raw values to their buses, having them all checked before any is written. */
final class TableWrites {
  private record Part(BusThread thread, Actuator actuator, Map<Register, Long> values) {}

  private TableWrites() {}

  static void write(Map<String, Map<String, Long>> asked, ServoDirectory directory, Permit permit) {
    Map<String, Map<String, Long>> named = ShadowFanout.writes(asked, directory);
    List<Part> parts = new ArrayList<>();
    List<TendonException> missed = new ArrayList<>();
    named.forEach(
        (name, values) -> {
          try {
            ServoService servo = directory.servo(name);
            Actuator actuator = servo.device().requireActuator();
            parts.add(new Part(servo.thread(), actuator, byRegister(actuator, values)));
          } catch (TendonException e) {
            missed.add(Halts.excuse(e));
          }
        });
    boolean halts =
        named.size() > 1
            && named.values().stream()
                .flatMap(values -> values.values().stream())
                .allMatch(value -> value == 0)
            && parts.stream().allMatch(part -> Halts.isHalt(part.actuator(), part.values()));
    if (halts) {
      halt(parts, missed, permit);
    } else if (!missed.isEmpty()) {
      throw missed.get(0);
    } else {
      writeAsAWhole(parts, permit);
    }
  }

  private static void writeAsAWhole(List<Part> parts, Permit permit) {
    Map<BusThread, Map<Actuator, Map<Register, Long>>> byBus = new LinkedHashMap<>();
    parts.forEach(
        part ->
            byBus
                .computeIfAbsent(part.thread(), thread -> new LinkedHashMap<>())
                .put(part.actuator(), part.values()));
    if (byBus.size() > 1) {
      byBus.forEach(
          (thread, values) -> thread.perform(open -> open.rawWriter().check(values, permit)));
    }
    List<Actuator> done = new ArrayList<>();
    try {
      byBus.forEach(
          (thread, values) -> {
            write(thread, values, permit);
            done.addAll(values.keySet());
          });
    } catch (TendonException e) {
      throw Failures.inPart(e, done);
    }
  }

  /**
   * What only takes motion away goes to those that answer together, and then to each of the rest.
   */
  private static void halt(List<Part> parts, List<TendonException> missed, Permit permit) {
    List<Part> alone =
        new ArrayList<>(
            parts.stream().filter(part -> part.actuator().device().misses() > 0).toList());
    List<Part> together = parts.stream().filter(part -> !alone.contains(part)).toList();
    try {
      writeAsAWhole(together, permit);
    } catch (TendonException e) {
      alone.addAll(0, together);
    }
    for (Part part : alone) {
      try {
        writeAsAWhole(List.of(part), permit);
      } catch (TendonException e) {
        missed.add(e);
      }
    }
    if (!missed.isEmpty()) {
      throw Failures.joined(missed);
    }
  }

  private static Map<Register, Long> byRegister(Actuator actuator, Map<String, Long> named) {
    if (named.isEmpty()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "no values are given for " + actuator.name() + "; name at least one register");
    }
    Map<Register, Long> values = new LinkedHashMap<>();
    named.forEach(
        (name, value) -> {
          Register register = actuator.registers().named(name);
          if (values.put(register, value) != null) {
            throw new TendonException(
                ErrorCode.BAD_REQUEST, register.name() + " is given twice; give it once");
          }
        });
    return values;
  }

  private static void write(
      BusThread thread, Map<Actuator, Map<Register, Long>> values, Permit permit) {
    thread.perform(
        open -> {
          List<Actuator> relevelled = open.rawWriter().check(values, permit).write();
          ServoInitializer initializer = open.discovery().initializer();
          values.keySet().stream().filter(Actuator::readable).forEach(initializer::tuneSession);
          initializer.initialize(
              relevelled.stream().map(actuator -> actuator.device().identity()).toList());
        });
  }
}
