package dev.tendon.devices.internal.servo;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Drift;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.joint.TurnCounter;
import dev.tendon.devices.internal.safety.StopCause;
import dev.tendon.tables.Addressing;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A servo of known model: the last values read from its registers, and what was asked of it. */
public final class Actuator {
  private static final int ANSWERS_EVERYTHING = 2;

  private final Device device;
  private final RegisterMap registers;
  private final FamilyTraits traits;
  // Atomic, since callers check commands against it before they queue them.
  private final AtomicLongArray values = new AtomicLongArray(RegisterMap.ROLES.size());
  private final Caps caps;
  private final CommandedState commanded;
  private final TurnCounter turnCounter;
  private final StagedValues staged = new StagedValues();
  private final Alarms alarms = new Alarms();
  private final TwinLink twins = new TwinLink(this);
  private final Transfer reading = new Transfer();
  private final Transfer writing = new Transfer();
  private volatile Transmission transmission;
  private volatile DeclaredSetup setup;
  private volatile @Nullable String unreadable;
  private volatile List<Actuator> listeners = List.of();
  private final AtomicLong readAtMs = new AtomicLong();
  private final AtomicLong readAtNanos = new AtomicLong();

  Actuator(Device device, Model model, @Nullable Actuator predecessor) {
    this.device = device;
    registers = new RegisterMap(model);
    traits = new FamilyTraits(registers);
    caps = predecessor == null ? new Caps() : predecessor.caps;
    commanded = predecessor == null ? new CommandedState() : predecessor.commanded;
    turnCounter = predecessor == null ? new TurnCounter() : predecessor.turnCounter;
    transmission = new Transmission(model, device.joint(), turnCounter.turns());
    setup = new DeclaredSetup(device.joint().setup(), registers, commanded.hold(), null);
    // Grows the buffer now, so that the slow reads never do.
    reading.aim(0, 0, RegisterMap.LONGEST_SPAN);
  }

  void join(JointSettings joint) {
    JointSettings old = transmission.joint();
    if (!Transmission.sameScale(joint, old)) {
      turnCounter.zeroChanged();
    }
    if (!joint.setup().equals(old.setup())) {
      setup = new DeclaredSetup(joint.setup(), registers, commanded.hold(), setup);
    }
    if (!joint.equals(old)) {
      transmission = new Transmission(model(), joint, turnCounter.turns());
    }
  }

  /** Brings the transmission into line with the turn counter. */
  public void applyTurns() {
    if (transmission.turns() != turnCounter.turns()) {
      transmission = transmission.withTurns(turnCounter.turns());
    }
  }

  public Device device() {
    return device;
  }

  public int id() {
    return device.id();
  }

  public String name() {
    return device.name();
  }

  public Model model() {
    return registers.model();
  }

  public RegisterMap registers() {
    return registers;
  }

  public FamilyTraits traits() {
    return traits;
  }

  public Transmission transmission() {
    return transmission;
  }

  public DeclaredSetup setup() {
    return setup;
  }

  /** Its EEPROM settings that differ from the declared ones, as last read. */
  public Map<String, Drift> drift() {
    return readAtMs() == 0 ? Map.of() : setup.drift(mode(), get(Role.OPERATING_MODE));
  }

  public TurnCounter turnCounter() {
    return turnCounter;
  }

  public Caps caps() {
    return caps;
  }

  public CommandedState commanded() {
    return commanded;
  }

  public StagedValues staged() {
    return staged;
  }

  public TwinLink twins() {
    return twins;
  }

  public boolean isShadow() {
    return transmission.joint().mechanism().shadowOf() != null;
  }

  public Alarms alarms() {
    return alarms;
  }

  /** The cycle's reusable transfer for reading this servo. */
  public Transfer reading() {
    return reading;
  }

  public void aimAt(Span span) {
    reading.aim(id(), span.address(), span.length());
  }

  public void aimAt(Role role) {
    Register register = registers.get(role);
    reading.aim(id(), register.address(), register.size());
  }

  /** The cycle's reusable transfer for this servo's goal. */
  public Transfer writing() {
    return writing;
  }

  /** The last known value; 0 if the model lacks the role. */
  public long get(Role role) {
    return values.get(role.ordinal());
  }

  /** A limit register's value, or no limit if the model lacks it. */
  public long limit(Role role) {
    return registers.has(role) ? get(role) : Integer.MAX_VALUE;
  }

  /** Takes in the bytes of a transfer that was read or written. */
  public void absorb(Transfer transfer) {
    int from = transfer.address();
    int to = from + transfer.length();
    RegisterMap.Place[] places = registers.places;
    for (int i = registers.firstPlaceFrom(from);
        i < places.length && places[i].address() < to;
        i++) {
      if (places[i].end() <= to) {
        values.lazySet(places[i].role(), places[i].decode(transfer.data(), from));
      }
    }
    setup.absorb(transfer);
  }

  /** Takes a value as written, until a reading says otherwise. */
  public void assume(Role role, long value) {
    values.lazySet(role.ordinal(), value);
  }

  public void markRead(long timeMs, long nanos) {
    readAtMs.lazySet(timeMs);
    readAtNanos.lazySet(nanos);
  }

  public long readAtMs() {
    return readAtMs.get();
  }

  public long readAtNanos() {
    return readAtNanos.get();
  }

  /** Its joint's position, as last read. */
  public double position() {
    return transmission.position(get(Role.PRESENT_POSITION));
  }

  public boolean torque() {
    return get(Role.TORQUE_ENABLE) != 0;
  }

  /** Null if the servo is in a mode that its descriptor does not list. */
  public @Nullable Mode mode() {
    return registers.mode(get(Role.OPERATING_MODE));
  }

  /** Whether it is in velocity, current or PWM mode, where it runs until it is told to stop. */
  public boolean isWheel() {
    Mode mode = mode();
    return mode != null && !mode.holdsPosition();
  }

  /** Whether it is in current or PWM mode, in which a goal of 0 leaves it limp. */
  public boolean setsEffort() {
    return isWheel() && mode() != Mode.VELOCITY;
  }

  /** The mode that it has left in order to hold at a stop; else null. */
  public @Nullable Mode heldFrom() {
    return commanded.hold().from(mode());
  }

  /** The mode to which a goal of this role takes it back from a hold; else null. */
  public @Nullable Mode resumedMode(Role goalRole) {
    Mode from = heldFrom();
    return from != null && RegisterMap.goalOf(from) == goalRole ? from : null;
  }

  /** The role that holds the goal in its mode. */
  public Role goalRole() {
    Mode mode = mode();
    return mode == null ? Role.GOAL_POSITION : RegisterMap.goalOf(mode);
  }

  public boolean moving() {
    return get(registers.has(Role.MOVING) ? Role.MOVING : Role.PRESENT_VELOCITY) != 0;
  }

  /** Whether the speed cap and the ramp are times instead. */
  public boolean timeBasedProfile() {
    return traits.timeBasedProfile(get(Role.DRIVE_MODE));
  }

  /** Whether writing any goal register switches torque on. */
  public boolean goalsSwitchTorqueOn() {
    return traits.goalsSwitchTorqueOn(get(Role.DRIVE_MODE));
  }

  public boolean watchdogTripped() {
    return (byte) get(Role.BUS_WATCHDOG) < 0;
  }

  /** The names of the faults that it reports. */
  public List<String> faults() {
    return traits.faults(get(Role.HARDWARE_ERROR_STATUS));
  }

  /** The lowest position that the servo itself accepts as a goal. */
  public long lowestGoal(Mode mode) {
    return mode == Mode.POSITION ? get(Role.MIN_POSITION_LIMIT) : -model().extendedPositionLimit();
  }

  public long highestGoal(Mode mode) {
    return mode == Mode.POSITION
        ? get(Role.MAX_POSITION_LIMIT)
        : Math.min(Integer.MAX_VALUE, model().extendedPositionLimit());
  }

  /** This position, or the closest to it that the servo accepts as a goal. */
  public long acceptedGoal(Mode mode, long position) {
    return Math.max(lowestGoal(mode), Math.min(highestGoal(mode), position));
  }

  /** How far a reading may be from a position and still count as there. */
  public long positionTolerance() {
    return model().pulsesPerRev() / 1000;
  }

  /** The speed cap that was asked for, else the one that the servo holds; 0 for none. */
  public long speedCap() {
    if (caps.has(Cap.SPEED)) {
      return caps.get(Cap.SPEED);
    }
    return timeBasedProfile() ? 0 : Math.abs(get(Role.SPEED_CAP));
  }

  /** How fast its joint may go: the least {@link #ownTopSpeed} of the joint's motors. */
  public double topSpeed() {
    double top = ownTopSpeed();
    List<Actuator> others = twins.others();
    for (int i = 0; i < others.size(); i++) {
      top = Math.min(top, others.get(i).ownTopSpeed());
    }
    return top;
  }

  /** The least of its velocity limit, its no-load speed, its joint's limit and its speed cap. */
  public double ownTopSpeed() {
    long cap = isWheel() ? 0 : speedCap();
    long limit = limit(Role.VELOCITY_LIMIT);
    double own = transmission.speed(cap == 0 ? limit : Math.min(cap, limit));
    return Math.min(
        Math.min(own, transmission.joint().maxVelocityRpm()),
        transmission.speedAt(traits.noLoadRpm()));
  }

  /** Stops it and its twins, and ends the motion or controller that has them. */
  public void stop(StopCause cause, String why) {
    stopAlone(cause, why);
    for (Actuator twin : twins.others()) {
      if (cause.liesInServo()) {
        twin.stopAlone(StopCause.TWIN, "its twin " + name() + " is stopped: " + why);
      } else {
        twin.stopAlone(cause, why);
      }
    }
  }

  private void stopAlone(StopCause cause, String why) {
    boolean driven = commanded.driven();
    commanded.endClaim(cause.code(), why);
    halt(cause, why, driven);
  }

  /**
   * As {@link #stop}, for a caller that has dealt with the claim. The cause is published and kept.
   */
  public void stopUnclaimed(StopCause cause, String why, boolean driven) {
    halt(cause, why, driven);
    for (Actuator twin : twins.others()) {
      // A claim of its own is let go in its turn, with the same cause.
      twin.halt(cause, why, twin.commanded.underWay() && twin.commanded.claim() == null);
    }
  }

  private void halt(StopCause cause, String why, boolean driven) {
    if (commanded.torque() && (driven || cause.isNewsAtRest(commanded.stopPhase()))) {
      device.recordStop(cause, why);
    }
    Hold hold = commanded.hold();
    boolean wouldGoLimp = hold.switching() || (commanded.torque() && setsEffort());
    // One that nothing drove is limp already, and is left so unless somebody has asked for a stop.
    hold.stopped(
        wouldGoLimp
            && transmission.joint().mechanism().holdsOnStop()
            && (driven || hold.switching() || cause == StopCause.STOP || commanded.unconfirmed()));
    commanded.demandStop();
  }

  /** Has it and its twins stand, and leaves them to their controller. */
  public void demandStop() {
    commanded.demandStop();
    twins.others().forEach(twin -> twin.commanded.demandStop());
  }

  /** The further ID to which it listens; its own if there is none. */
  public int secondaryId() {
    boolean read = readAtMs() != 0 && registers.has(Role.SECONDARY_ID);
    return read && get(Role.SECONDARY_ID) <= Addressing.HIGHEST_ID
        ? (int) get(Role.SECONDARY_ID)
        : id();
  }

  /** The servos whose secondary ID is this one's ID, and which so obey its commands too. */
  public List<Actuator> listeners() {
    return listeners;
  }

  public String listenerNames() {
    return listeners.stream().map(Actuator::name).collect(Collectors.joining(", "));
  }

  void setListeners(List<Actuator> others) {
    listeners = others;
  }

  public boolean answersWrites() {
    return readable()
        && (!registers.has(Role.STATUS_RETURN_LEVEL)
            || get(Role.STATUS_RETURN_LEVEL) >= ANSWERS_EVERYTHING);
  }

  public boolean readable() {
    return unreadable == null;
  }

  public void requireReadable() {
    String why = unreadable;
    if (why != null) {
      throw new TendonException(ErrorCode.UNSUPPORTED, why);
    }
  }

  /** Says why it answers pings but cannot be read, with the cure; null once it can. */
  public void setUnreadable(@Nullable String why) {
    unreadable = why;
  }
}
