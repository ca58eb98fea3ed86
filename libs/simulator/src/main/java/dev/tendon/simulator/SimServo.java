package dev.tendon.simulator;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One simulated servo, as the hands and eyes of a test reach it. Any thread may use it. */
public final class SimServo {
  private static final double BAUD_TOLERANCE = 0.03;
  private static final int PROTOCOL_2 = 2;

  final Blueprint blueprint;
  final Firmware firmware;
  final InstructionHandler commands;
  private final int version;
  private final SimBus bus;
  private final ControlTable table;
  private int connector = 1;
  private boolean silent;
  private boolean ignoresFastReads;
  private boolean losesWriteReply;
  private @Nullable Load load;
  private boolean blocked;

  SimServo(SimBus bus, int id, Model model, int version) {
    this.bus = bus;
    this.version = version;
    blueprint = new Blueprint(model);
    firmware = new Firmware(bus, this, blueprint, version);
    commands = new InstructionHandler(bus, firmware);
    table = firmware.table;
    table.set(Role.ID, id);
  }

  public String modelName() {
    return blueprint.name;
  }

  public int id() {
    synchronized (bus.lock) {
      return (int) table.get(Role.ID);
    }
  }

  /** Bits per second; 0 if a poke left the register outside the model's table. */
  public int baud() {
    synchronized (bus.lock) {
      int index = (int) table.get(Role.BAUD_RATE);
      return index < blueprint.baudRates.size() ? blueprint.baudRates.get(index) : 0;
    }
  }

  /** Whether its own rate is near enough to this one to understand it. */
  public boolean runsAt(int baud) {
    return close(baud, baud());
  }

  /** Sets the baud rate register to the entry for this many bits per second. */
  public void setBaud(int baud) {
    for (int index = 0; index < blueprint.baudRates.size(); index++) {
      if (close(baud, blueprint.baudRates.get(index))) {
        poke(Role.BAUD_RATE, index);
        return;
      }
    }
    throw new TendonException(
        ErrorCode.OUT_OF_RANGE,
        modelName()
            + " cannot run at "
            + baud
            + " baud; choose from "
            + blueprint.baudRates.stream().map(String::valueOf).collect(Collectors.joining(", ")));
  }

  public boolean has(Role role) {
    return table.has(role);
  }

  /** The raw value that a read would give now. */
  public long get(String register) {
    SimRegister cell = blueprint.require(register);
    synchronized (bus.lock) {
      current().measure();
      return table.get(blueprint.at(table.resolve(cell.address())));
    }
  }

  public long get(Role role) {
    return get(name(role));
  }

  /**
   * Sets a register with the effects of a write, but past every lock and limit, and unseen by the
   * journal. The present position moves the shaft; any other measured register keeps the value
   * until {@link #unpin}.
   */
  public void poke(String register, long value) {
    SimRegister cell = blueprint.require(register);
    change(
        () -> {
          if (cell.is(blueprint.cell(Role.PRESENT_POSITION))) {
            place((double) firmware.drive.shaftAt(value));
          } else if (cell.is(blueprint.cell(Role.HARDWARE_ERROR_STATUS))) {
            table.set(cell, 0);
            firmware.raise(value);
          } else if (cell.is(blueprint.cell(Role.BUS_WATCHDOG))) {
            firmware.feedWatchdog();
            table.set(cell, value);
            if (table.watchdogTripped()) {
              firmware.drive.halt();
            }
          } else {
            firmware.sensors.pin(cell, value);
            firmware.store(cell, value);
            firmware.checkHealth();
          }
        });
  }

  public void poke(Role role, long value) {
    poke(name(role), value);
  }

  /** Lets a poked measurement follow the simulation again. */
  public void unpin(String register) {
    change(() -> firmware.sensors.unpin(blueprint.require(register)));
  }

  /** The true position in pulses, counter-clockwise: never folded, offset or reversed. */
  public double shaftPosition() {
    synchronized (bus.lock) {
      return current().drive.position();
    }
  }

  /** The true angle from the centre of the turn in which the servo began. */
  public double shaftDegrees() {
    return blueprint.degreesAt(shaftPosition());
  }

  /** The true speed, counter-clockwise. */
  public double shaftRpm() {
    synchronized (bus.lock) {
      return current().drive.speed() * 60 / blueprint.pulsesPerRev;
    }
  }

  /** Turns a limp shaft counter-clockwise by this angle, to the nearest pulse. */
  public void turnByHand(double degrees) {
    change(
        () -> {
          if (table.torqueOn()) {
            throw new TendonException(
                ErrorCode.TORQUE_ON,
                "servo " + id() + " holds its shaft; switch its torque off first");
          }
          place(firmware.drive.position() + Math.rint(degrees * blueprint.pulsesPerRev / 360));
        });
  }

  /** Empty for a shaft that follows its profile exactly, as each does at first. */
  public Optional<Load> load() {
    synchronized (bus.lock) {
      return Optional.ofNullable(load);
    }
  }

  /**
   * Gives it this load in place of any other, also in mid-motion. A stop that the shaft has already
   * passed is refused.
   */
  public void setLoad(Load load) {
    change(
        () -> {
          requireRoomFor(load);
          carry(load, blocked);
        });
  }

  /** Throws what {@link #setLoad} would, and changes nothing. */
  public void requireRoomFor(Load load) {
    requireBetweenStops(
        load, shaftPosition(), "the shaft of servo %d is at %.2f deg", "; move it back first");
  }

  public void removeLoad() {
    change(() -> carry(null, blocked));
  }

  public boolean blocked() {
    synchronized (bus.lock) {
      return blocked;
    }
  }

  /** Jams the shaft where it is, against any torque, or frees it. Its load stays. */
  public void setBlocked(boolean blocked) {
    change(() -> carry(load, blocked));
  }

  /** Sets the fault's bit until a restart, and shuts down if the {@code shutdown} mask says so. */
  public void raise(HardwareFault fault) {
    change(() -> firmware.raise(fault.mask()));
  }

  public void setTemperature(int celsius) {
    poke(Role.PRESENT_TEMPERATURE, celsius);
  }

  public void setVoltage(double volts) {
    poke(Role.PRESENT_INPUT_VOLTAGE, Math.round(volts * 10));
  }

  /** Cuts and restores power so quickly that no packet is missed. */
  public void powerCycle() {
    change(() -> firmware.restart(0));
  }

  public void powerOff() {
    change(firmware::powerOff);
  }

  /** Starts afresh, and answers after the bus's boot time. */
  public void powerOn() {
    change(() -> firmware.restart(bus.bootNanos()));
  }

  /** As with a broken data wire: it hears and says nothing, but keeps its power and its goal. */
  public void setSilent(boolean silent) {
    change(() -> this.silent = silent);
  }

  /** Which of the adapter's two connectors it is on; 1 at first. */
  public int connector() {
    synchronized (bus.lock) {
      return connector;
    }
  }

  /**
   * Moves it to connector 1 or 2, as between the TTL and RS-485 sides of a U2D2. The host reaches
   * both, but a servo does not hear the replies on the other one.
   */
  public void setConnector(int connector) {
    if (connector != 1 && connector != 2) {
      throw new IllegalArgumentException("the connector is 1 or 2, not " + connector);
    }
    change(() -> this.connector = connector);
  }

  public void ignoreFastReads(boolean ignore) {
    change(() -> ignoresFastReads = ignore);
  }

  /** The next Write to this ID takes effect, and its reply is lost. */
  public void loseNextWriteReply() {
    change(() -> losesWriteReply = true);
  }

  @Override
  public String toString() {
    return id() + "=" + modelName() + "@" + version;
  }

  /** Takes the load of a servo list, whose stops push the shaft aside. */
  void fit(@Nullable Load listed) {
    change(() -> carry(listed, blocked));
  }

  /** Whether a packet sent at this rate reaches the firmware. */
  boolean hears(int lineBaud) {
    return !silent
        && firmware.running()
        && table.getOr(Role.PROTOCOL_TYPE, PROTOCOL_2) == PROTOCOL_2
        && (lineBaud == SimLine.ANY_BAUD || runsAt(lineBaud));
  }

  boolean answersFastReads() {
    return blueprint.has(Feature.FAST_READ) && !ignoresFastReads;
  }

  boolean takeLostWriteReply() {
    boolean lost = losesWriteReply;
    losesWriteReply = false;
    return lost;
  }

  void identify(byte[] into) {
    SimRegister number = blueprint.cell("model_number");
    SimRegister release = blueprint.cell("firmware_version");
    long model = number.exists() ? table.get(number) : blueprint.modelNumber;
    into[0] = (byte) model;
    into[1] = (byte) (model >> 8);
    into[2] = (byte) (release.exists() ? table.get(release) : version);
  }

  private void carry(@Nullable Load next, boolean jammed) {
    load = next;
    blocked = jammed;
    if (next == null && !jammed) {
      firmware.drive.unload();
    } else {
      firmware.drive.carry(next == null ? Load.BARE : next, jammed);
    }
  }

  private void place(double pulses) {
    if (blocked) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, "the shaft of servo " + id() + " is blocked; free it first");
    } else if (load != null) {
      requireBetweenStops(
          load, pulses, "that would take servo %d to %.2f deg", "; turn it less far");
    }
    firmware.drive.place(pulses);
  }

  /** Allows for rounding to a pulse. */
  private void requireBetweenStops(Load stops, double pulses, String where, String cure) {
    boolean below = pulses < blueprint.pulsesAt(stops.minDegrees()) - 1;
    if (below || pulses > blueprint.pulsesAt(stops.maxDegrees()) + 1) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          String.format(
                  Locale.ROOT,
                  where + ", beyond the stop at %.2f deg",
                  id(),
                  blueprint.degreesAt(pulses),
                  below ? stops.minDegrees() : stops.maxDegrees())
              + cure);
    }
  }

  private Firmware current() {
    firmware.advanceTo(bus.now());
    return firmware;
  }

  private void change(Runnable change) {
    synchronized (bus.lock) {
      current();
      change.run();
      firmware.steer();
    }
  }

  private String name(Role role) {
    return has(role) ? blueprint.cell(role).name() : role.key();
  }

  private static boolean close(int baud, int own) {
    return Math.abs(baud - own) < own * BAUD_TOLERANCE;
  }
}
