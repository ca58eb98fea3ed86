package dev.tendon.devices.internal.registers;

import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.servo.Actuator;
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
public final class WriteBatch {
  public static final int LONGEST_RUN = 128;

  private final Map<Actuator, Map<Register, Long>> values = new LinkedHashMap<>();
  private final Map<Actuator, Register> last = new HashMap<>();
  private Consumer<Actuator> guard = actuator -> {};

  /** Neighbouring registers of one servo, as one packet carries them. */
  record Run(Actuator actuator, Transfer transfer, String names) {}

  public WriteBatch put(Actuator actuator, Register register, long value) {
    values
        .computeIfAbsent(actuator, d -> new TreeMap<>(Comparator.comparingInt(Register::address)))
        .put(register, value);
    return this;
  }

  public WriteBatch put(Actuator actuator, Role role, long value) {
    return put(actuator, actuator.registers().get(role), value);
  }

  /** Puts a value unless the model lacks the role or the servo is known to hold it. */
  public void change(Actuator actuator, Role role, long value) {
    if (actuator.registers().has(role) && actuator.get(role) != value) {
      put(actuator, role, value);
    }
  }

  /**
   * Sends this register after the servo's others, and only if they were taken: a goal after its
   * caps.
   */
  public void sendLast(Actuator actuator, Register register) {
    last.put(actuator, register);
  }

  /**
   * Sets a check that runs right before each attempt to write to a servo, and refuses by throwing.
   */
  public void guardWith(Consumer<Actuator> check) {
    guard = check;
  }

  void guard(Actuator actuator) {
    guard.accept(actuator);
  }

  /** The packets to send, each with at most one run for a servo. */
  List<List<Run>> rounds() {
    List<Run> runs = new ArrayList<>();
    values.forEach(
        (actuator, registers) -> {
          Register goal = last.get(actuator);
          Span.joining(registers.keySet(), LONGEST_RUN).stream()
              .map(span -> run(actuator, span, registers))
              .sorted(
                  Comparator.comparing(run -> goal != null && Span.covers(run.transfer(), goal)))
              .forEach(runs::add);
        });
    return Rounds.of(runs, run -> run.actuator().id());
  }

  private static Run run(Actuator actuator, Span span, Map<Register, Long> registers) {
    Transfer transfer = span.from(actuator.id());
    List<String> names = new ArrayList<>();
    registers.forEach(
        (register, value) -> {
          if (Span.covers(transfer, register)) {
            register.encode(value, transfer.data(), register.address() - span.address());
            names.add(register.name());
          }
        });
    return new Run(
        actuator,
        transfer,
        names.size() > 3
            ? names.get(0) + " to " + names.get(names.size() - 1)
            : String.join(", ", names));
  }
}
