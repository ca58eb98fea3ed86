package dev.tendon.devices.internal.service;

import dev.tendon.api.TendonException;
import dev.tendon.api.model.Register;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.bus.BusThread;
import dev.tendon.devices.internal.bus.OpenBus;
import dev.tendon.devices.internal.registers.Failures;
import dev.tendon.devices.internal.registers.Rounds;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Span;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Reads registers by name: neighbours in one packet, and several servos in one group read. */
final class TableReads {
  private static final int SLOW_BAUD = 115_200;
  // A stop waits for the packet that is on the wire, so packets stay short in time.
  private static final int LONGEST_SLOW_READ = 48;
  private static final int LONGEST_READ = 256;

  private final Map<String, Map<String, Long>> values = new LinkedHashMap<>();
  private final Map<String, TendonException> failures = new LinkedHashMap<>();

  private record Wanted(Actuator actuator, List<Register> registers) {}

  private TableReads() {}

  static Map<String, Map<String, Long>> read(Map<ServoService, List<String>> names) {
    TableReads reads = new TableReads();
    Map<BusThread, List<Wanted>> byBus = new LinkedHashMap<>();
    names.forEach((servo, registers) -> reads.plan(servo, registers, byBus));
    byBus.forEach(reads::readBus);
    if (reads.failures.isEmpty()) {
      return reads.values;
    }
    throw new TendonException(
        reads.failures.values().iterator().next().code(),
        reads.failures.values().stream()
            .map(TendonException::getMessage)
            .distinct()
            .collect(Collectors.joining(". ")),
        reads.values.isEmpty() ? null : reads.values);
  }

  private void plan(ServoService servo, List<String> names, Map<BusThread, List<Wanted>> byBus) {
    try {
      Actuator actuator = servo.device().requireActuator();
      actuator.requireReadable();
      List<Register> registers =
          names.isEmpty()
              ? actuator.model().registers()
              : names.stream().map(actuator.registers()::named).toList();
      byBus
          .computeIfAbsent(servo.thread(), thread -> new ArrayList<>())
          .add(new Wanted(actuator, registers));
    } catch (TendonException e) {
      failures.put(servo.name(), e);
    }
  }

  private void readBus(BusThread thread, List<Wanted> wanted) {
    try {
      List<Transfer> transfers =
          thread.call(
              open -> {
                List<Transfer> all = new ArrayList<>();
                wanted.forEach(
                    each ->
                        Span.joining(each.registers(), longestRead(open))
                            .forEach(span -> all.add(span.from(each.actuator().id()))));
                fetch(open, all);
                return all;
              });
      wanted.forEach(
          each ->
              decode(
                  each,
                  transfers.stream()
                      .filter(transfer -> transfer.id() == each.actuator().id())
                      .toList()));
    } catch (TendonException e) {
      wanted.forEach(each -> failures.put(each.actuator().name(), e));
    }
  }

  private static int longestRead(OpenBus open) {
    return open.link().baud() <= SLOW_BAUD ? LONGEST_SLOW_READ : LONGEST_READ;
  }

  private static void fetch(OpenBus open, List<Transfer> transfers) throws IOException {
    Set<Integer> silent = new HashSet<>();
    for (List<Transfer> all : Rounds.of(transfers, Transfer::id)) {
      List<Transfer> round =
          all.stream().filter(transfer -> !silent.contains(transfer.id())).toList();
      open.reader().read(round);
      round.stream()
          .filter(transfer -> !transfer.outcome().answered())
          .forEach(transfer -> silent.add(transfer.id()));
      open.loop().yieldToCycle();
    }
  }

  private void decode(Wanted wanted, List<Transfer> transfers) {
    String servo = wanted.actuator().name();
    for (Register register : wanted.registers()) {
      Transfer transfer =
          transfers.stream().filter(each -> Span.covers(each, register)).findFirst().orElseThrow();
      if (transfer.outcome() == Outcome.OK) {
        values
            .computeIfAbsent(servo, name -> new LinkedHashMap<>())
            .put(
                register.name(),
                register.decode(transfer.data(), register.address() - transfer.address()));
      } else {
        failures.computeIfAbsent(
            servo, name -> Failures.of(name, "reading " + register.name(), transfer.outcome()));
      }
    }
  }

  /** Reads bytes by address, which needs no descriptor. */
  static byte[] readBytes(ServoService servo, int address, int length) {
    return servo
        .thread()
        .call(
            open -> {
              servo.device().requireOnline();
              ByteBuffer bytes = ByteBuffer.allocate(length);
              while (bytes.hasRemaining()) {
                Span part =
                    new Span(
                        address + bytes.position(), Math.min(bytes.remaining(), longestRead(open)));
                bytes.put(open.reader().fetch(servo.device(), part).data(), 0, part.length());
                open.loop().yieldToCycle();
              }
              return bytes.array();
            });
  }
}
