package dev.tendon.devices.internal.line;

import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Register values to write to one or more servos. */
public final class Writes {
  public static final int LONGEST_RUN = 128;

  private final Map<Drive, Map<Register, Long>> values = new LinkedHashMap<>();
  private final Map<Drive, Register> last = new HashMap<>();
  private Consumer<Drive> guard = drive -> {};

  /** Neighbouring registers of one servo, as one packet carries them. */
  record Run(Drive drive, Transfer transfer, String names) {}

  public Writes put(Drive drive, Register register, long value) {
    values
        .computeIfAbsent(drive, d -> new TreeMap<>(Comparator.comparingInt(Register::address)))
        .put(register, value);
    return this;
  }

  public Writes put(Drive drive, Role role, long value) {
    return put(drive, drive.table().get(role), value);
  }

  /** Puts a value unless the model lacks the role or the servo is known to hold it. */
  public void change(Drive drive, Role role, long value) {
    if (drive.table().has(role) && drive.get(role) != value) {
      put(drive, role, value);
    }
  }

  /**
   * Sends this register after the servo's others, and only if they were taken: a goal after its
   * caps.
   */
  public void sendLast(Drive drive, Register register) {
    last.put(drive, register);
  }

  /**
   * Sets a check that runs right before each attempt to write to a servo, and refuses by throwing.
   */
  public void guardWith(Consumer<Drive> check) {
    guard = check;
  }

  void guard(Drive drive) {
    guard.accept(drive);
  }

  /** The packets to send, each with at most one run for a servo. */
  List<List<Run>> rounds() {
    List<Run> runs = new ArrayList<>();
    values.forEach(
        (drive, registers) -> {
          Register goal = last.get(drive);
          Span.joining(registers.keySet(), LONGEST_RUN).stream()
              .map(span -> run(drive, span, registers))
              .sorted(
                  Comparator.comparing(run -> goal != null && Span.covers(run.transfer(), goal)))
              .forEach(runs::add);
        });
    return Rounds.of(runs, run -> run.drive().id());
  }

  private static Run run(Drive drive, Span span, Map<Register, Long> registers) {
    Transfer transfer = span.from(drive.id());
    List<String> names = new ArrayList<>();
    registers.forEach(
        (register, value) -> {
          if (Span.covers(transfer, register)) {
            register.encode(value, transfer.data(), register.address() - span.address());
            names.add(register.name());
          }
        });
    return new Run(
        drive,
        transfer,
        names.size() > 3
            ? names.get(0) + " to " + names.get(names.size() - 1)
            : String.join(", ", names));
  }
}
