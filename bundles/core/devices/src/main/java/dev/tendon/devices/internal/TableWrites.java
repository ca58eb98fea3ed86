package dev.tendon.devices.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Register;
import dev.tendon.devices.internal.cycle.BusWorker;
import dev.tendon.devices.internal.servo.Drive;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Hands raw values to their buses, having them all checked before any is written. */
final class TableWrites {
  private TableWrites() {}

  static void write(Map<LiveServo, Map<String, Long>> named, long ticket) {
    Map<BusWorker, Map<Drive, Map<Register, Long>>> byBus = new LinkedHashMap<>();
    named.forEach(
        (servo, values) -> {
          Drive drive = servo.device().requireDrive();
          byBus
              .computeIfAbsent(servo.worker(), worker -> new LinkedHashMap<>())
              .put(drive, byRegister(drive, values));
        });
    if (byBus.size() > 1) {
      byBus.forEach(
          (worker, values) -> worker.perform(connection -> connection.checkRaw(values, ticket)));
    }
    byBus.forEach((worker, values) -> write(worker, values, ticket));
  }

  private static Map<Register, Long> byRegister(Drive drive, Map<String, Long> named) {
    if (named.isEmpty()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "no values are given for " + drive.name() + "; name at least one register");
    }
    Map<Register, Long> values = new LinkedHashMap<>();
    named.forEach(
        (name, value) -> {
          Register register = drive.table().named(name);
          if (values.put(register, value) != null) {
            throw new TendonException(
                ErrorCode.BAD_REQUEST, register.name() + " is given twice; give it once");
          }
        });
    return values;
  }

  static void write(BusWorker worker, Map<Drive, Map<Register, Long>> values, long ticket) {
    worker.perform(
        connection -> {
          List<Drive> relevelled = connection.checkRaw(values, ticket).write();
          values.keySet().stream()
              .filter(Drive::readable)
              .forEach(connection.intake()::tuneSession);
          connection
              .intake()
              .adopt(relevelled.stream().map(drive -> drive.device().identity()).toList());
        });
  }
}
