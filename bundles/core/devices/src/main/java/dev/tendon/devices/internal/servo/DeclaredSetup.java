package dev.tendon.devices.internal.servo;

import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Drift;
import dev.tendon.api.wire.Transfer;
import dev.tendon.tables.Declarable;
import dev.tendon.tables.Declaration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code tendon.yaml} declares for one servo, beside what the servo was last read to hold. The
 * bus thread writes it; any thread may ask about drift.
 */
public final class DeclaredSetup {
  private static final long UNREAD = Long.MIN_VALUE;

  /** A declared setting that nothing but a write changes while the servo has power. */
  private static final class Watched {
    final Register register;
    final long declared;
    // In RAM, a client's write takes the declared value's place until the next restart.
    long expected;
    volatile long actual = UNREAD;

    Watched(Register register, long declared) {
      this.register = register;
      this.declared = declared;
      expected = declared;
    }

    boolean differs() {
      return actual != UNREAD && actual != expected;
    }
  }

  private final Declaration declaration;
  private final @Nullable String fault;
  private final Register modeRegister;
  private final Hold hold;
  private final Watched[] watched;
  private final Map<Register, Long> commanded = new LinkedHashMap<>();
  private final List<Span> spans;
  private final List<Span> ramSpans;
  private volatile boolean drifted;
  private volatile @Nullable String refusal;
  private boolean ramLost;
  private boolean readDue;
  private boolean commandedDue;
  private boolean capsEdited;

  /** {@code earlier} is what the file declared for this servo before it was saved. */
  DeclaredSetup(
      ServoSetup setup, RegisterMap registers, Hold hold, @Nullable DeclaredSetup earlier) {
    this.hold = hold;
    declaration = Declaration.of(setup, registers.model());
    fault = declaration.fault().orElse(null);
    modeRegister = registers.get(Role.OPERATING_MODE);
    Declarable declarable = new Declarable(registers.model(), declaration.mode());
    List<Watched> settings = new ArrayList<>();
    BiConsumer<Register, Long> sort =
        (register, value) -> {
          if (declarable.isCommanded(register)) {
            commanded.put(register, value);
          } else if (!registers.is(register, Role.OPERATING_MODE)) {
            settings.add(new Watched(register, value));
          }
        };
    declaration.eeprom().forEach(sort);
    declaration.ram().forEach(sort);
    watched = settings.toArray(Watched[]::new);

    List<Span> known = registers.settings();
    List<Register> further =
        settings.stream()
            .map(each -> each.register)
            .filter(register -> known.stream().noneMatch(span -> span.covers(register)))
            .toList();
    spans =
        Stream.concat(known.stream(), Span.joining(further, RegisterMap.LONGEST_SPAN).stream())
            .toList();
    ramSpans =
        Span.joining(
            settings.stream()
                .map(each -> each.register)
                .filter(register -> !register.eeprom())
                .toList(),
            RegisterMap.LONGEST_SPAN);
    commandedDue = !commanded.isEmpty();
    if (earlier != null) {
      takeOver(earlier);
    }
  }

  private void takeOver(DeclaredSetup earlier) {
    boolean sameRam = declaration.ram().equals(earlier.declaration.ram());
    for (Watched each : watched) {
      Watched old = earlier.find(each.register);
      readDue |= old == null || earlier.readDue;
      if (old != null) {
        each.actual = old.actual;
        each.expected = sameRam && !each.register.eeprom() ? old.expected : each.declared;
      }
    }
    if (commanded.equals(earlier.commanded)) {
      commandedDue = earlier.commandedDue;
      capsEdited = earlier.capsEdited;
    } else {
      capsEdited = true;
    }
    compare();
  }

  private @Nullable Watched find(Register register) {
    return Stream.of(watched)
        .filter(each -> each.register.address() == register.address())
        .findFirst()
        .orElse(null);
  }

  /** What the cycle does not read: every register that has a role or is declared. */
  public List<Span> spans() {
    return spans;
  }

  void absorb(Transfer transfer) {
    for (Watched each : watched) {
      if (Span.covers(transfer, each.register)) {
        long value =
            each.register.decode(transfer.data(), each.register.address() - transfer.address());
        if (value != each.actual) {
          each.actual = value;
          compare();
        }
      }
    }
  }

  private void compare() {
    boolean eeprom = false;
    ramLost = false;
    for (Watched each : watched) {
      eeprom |= each.differs() && each.register.eeprom();
      ramLost |= each.differs() && !each.register.eeprom();
    }
    drifted = eeprom;
  }

  /** Whether it is set up as declared, were it in this mode. Makes no garbage. */
  public boolean fits(@Nullable Mode mode) {
    return fault == null && refusal == null && !drifts(mode);
  }

  public boolean drifts(@Nullable Mode mode) {
    return drifted || modeDrifts(mode);
  }

  // A joint that holds after a stop has left its mode only for the time being.
  private boolean modeDrifts(@Nullable Mode mode) {
    Mode declared = declaration.mode();
    return declared != null && declared != mode && declared != hold.from(mode);
  }

  /** Why it does not {@link #fits fit}, with the cure; null if it does. */
  public @Nullable String whyNot(@Nullable Mode mode) {
    if (fits(mode)) {
      return null;
    }
    if (!drifts(mode)) {
      return fault != null ? fault : refusal;
    }
    List<String> differences = new ArrayList<>();
    Mode declared = declaration.mode();
    if (declared != null && modeDrifts(mode)) {
      differences.add(
          difference("mode", mode == null ? "unknown" : mode.key(), modeRegister, declared.key()));
    }
    drifting()
        .forEach(
            each ->
                differences.add(
                    difference(each.register.name(), each.actual, each.register, each.declared)));
    return "its settings differ from tendon.yaml: "
        + String.join(", ", differences)
        + "; with torque off, run apply to write the declared ones, or change the file";
  }

  private String difference(String name, Object actual, Register register, Object declared) {
    return "%s %s (line %s declares %s)"
        .formatted(name, actual, declaration.line(register), declared);
  }

  private Stream<Watched> drifting() {
    return Stream.of(watched).filter(each -> each.register.eeprom() && each.differs());
  }

  /** {@code modeValue} is what its operating mode register holds. */
  Map<String, Drift> drift(@Nullable Mode mode, long modeValue) {
    Map<String, Drift> drift = new LinkedHashMap<>();
    Long declaredMode = declaration.mode() == null ? null : declaration.eeprom().get(modeRegister);
    if (declaredMode != null && modeDrifts(mode)) {
      drift.put(modeRegister.name(), new Drift(declaredMode, modeValue));
    }
    drifting()
        .forEach(each -> drift.put(each.register.name(), new Drift(each.declared, each.actual)));
    return drift;
  }

  /** A client has written a register. */
  public void noteWritten(Register register, long value) {
    Watched each = register.eeprom() ? null : find(register);
    if (each != null) {
      each.expected = value;
      each.actual = value;
      compare();
    }
  }

  /** The servo has appeared or restarted, so all that is declared for its RAM holds again. */
  public void startAfresh() {
    for (Watched each : watched) {
      each.expected = each.declared;
    }
    demandCommanded();
    compare();
  }

  /** Whether a setting in RAM has changed, and no client has asked for that. */
  public boolean ramLost() {
    return ramLost;
  }

  /** The declared settings in RAM, less the {@link #commanded} ones. */
  public List<Span> ramSpans() {
    return ramSpans;
  }

  /** The declared settings in RAM that the servo is not known to hold. */
  public Map<Register, Long> missingRam() {
    Map<Register, Long> missing = new LinkedHashMap<>();
    Stream.of(watched)
        .filter(each -> !each.register.eeprom() && each.actual != each.declared)
        .forEach(each -> missing.put(each.register, each.declared));
    return missing;
  }

  /**
   * The declared LEDs, caps and ramp. Commands change these, so they are written and not watched.
   */
  public Map<Register, Long> commanded() {
    return commanded;
  }

  public boolean commandedDue() {
    return commandedDue;
  }

  public void demandCommanded() {
    commandedDue = !commanded.isEmpty();
  }

  public void commandedWritten() {
    commandedDue = false;
  }

  /** True once after a save has changed them, so that they replace the caps in force. */
  public boolean takeCapsEdited() {
    boolean edited = capsEdited;
    capsEdited = false;
    return edited;
  }

  public boolean readDue() {
    return readDue;
  }

  public void setReadDue(boolean due) {
    readDue = due && (watched.length > 0 || !commanded.isEmpty());
  }

  public int line(Register register) {
    return declaration.line(register);
  }

  /** Says why the servo does not take its declared RAM; null once it does. */
  public void setRefusal(@Nullable String why) {
    refusal = why;
  }
}
