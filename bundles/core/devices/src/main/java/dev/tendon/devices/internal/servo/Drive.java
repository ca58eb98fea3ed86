package dev.tendon.devices.internal.servo;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Transfer;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/** A servo of known model: the last values read from its registers, and what was asked of it. */
public final class Drive {
  private static final int TIME_BASED_PROFILE = 1 << 2;
  private static final int TORQUE_ON_BY_GOAL = 1 << 3;
  private static final int ANSWERS_EVERYTHING = 2;

  private final Device device;
  private final Table table;
  // Atomic, since callers check commands against it before they queue them.
  private final AtomicLongArray values = new AtomicLongArray(Table.ROLES.size());
  private final Caps caps;
  private final Intent intent;
  private final Staged staged = new Staged();
  private final Alarms alarms = new Alarms();
  private final Transfer reading = new Transfer();
  private final Transfer writing = new Transfer();
  private volatile Units units;
  private volatile @Nullable String unreadable;
  private volatile long readAtMs;

  Drive(Device device, Model model, @Nullable Drive predecessor) {
    this.device = device;
    this.table = new Table(model);
    this.units = new Units(model, device.joint());
    this.caps = predecessor == null ? new Caps() : predecessor.caps;
    this.intent = predecessor == null ? new Intent() : predecessor.intent;
  }

  void join(JointSettings joint) {
    if (!joint.equals(units.joint())) {
      units = new Units(table.model(), joint);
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

  public Table table() {
    return table;
  }

  public Units units() {
    return units;
  }

  public Caps caps() {
    return caps;
  }

  public Intent intent() {
    return intent;
  }

  public Staged staged() {
    return staged;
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
    return table.has(role) ? get(role) : Integer.MAX_VALUE;
  }

  /** Takes in the bytes of a transfer that was read or written. */
  public void absorb(Transfer transfer) {
    int from = transfer.address();
    int to = from + transfer.length();
    Table.Place[] places = table.places;
    for (int i = table.firstPlaceFrom(from); i < places.length && places[i].address() < to; i++) {
      if (places[i].end() <= to) {
        values.lazySet(places[i].role(), places[i].decode(transfer.data(), from));
      }
    }
  }

  public void markRead(long timeMs) {
    readAtMs = timeMs;
  }

  public long readAtMs() {
    return readAtMs;
  }

  public boolean torque() {
    return get(Role.TORQUE_ENABLE) != 0;
  }

  /** Null if the servo is in a mode that its descriptor does not list. */
  public @Nullable Mode mode() {
    return table.mode(get(Role.OPERATING_MODE));
  }

  /** Whether it is in velocity, current or PWM mode, where it runs until it is told to stop. */
  public boolean isWheel() {
    Mode mode = mode();
    return mode != null && !mode.holdsPosition();
  }

  public boolean moving() {
    return get(table.has(Role.MOVING) ? Role.MOVING : Role.PRESENT_VELOCITY) != 0;
  }

  /** Whether the speed cap and the ramp are times instead. */
  public boolean timeBasedProfile() {
    return (get(Role.DRIVE_MODE) & TIME_BASED_PROFILE) != 0;
  }

  /** Whether writing any goal register switches torque on. */
  public boolean goalsSwitchTorqueOn() {
    return (get(Role.DRIVE_MODE) & TORQUE_ON_BY_GOAL) != 0;
  }

  public boolean watchdogTripped() {
    return (byte) get(Role.BUS_WATCHDOG) < 0;
  }

  public boolean answersWrites() {
    return readable()
        && (!table.has(Role.STATUS_RETURN_LEVEL)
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
