package dev.tendon.devices.internal.joint;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Actuator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps track of which turn a joint is in. A servo forgets whole turns when it restarts, and its
 * joint's limits are then a turn off. Where only one turn fits the limits, that settles it. The bus
 * thread writes this; any thread reads.
 */
public final class TurnCounter {
  /** In place of a number of turns. */
  public static final int UNKNOWN = Integer.MIN_VALUE;

  // How far a limp joint, or the servo of a linear one, is taken to sag past a limit.
  private static final double SAG_DEG = 15;
  // Further outside its limits than this, a first reading is no longer believed.
  private static final double DOUBT_TURNS = 0.25;

  /**
   * What is saved, so that a swap or a restart of the node forgets nothing.
   *
   * @param known whether the joint has been seen within its limits, or homed, and followed since
   * @param lost whether the servo has dropped turns that nothing has made good yet
   * @param beyondFirstTurn whether the last reading rested on the servo's own count
   */
  public record Saved(int turns, boolean known, boolean lost, boolean beyondFirstTurn) {
    public static final Saved NOTHING = new Saved(0, false, false, false);
  }

  private volatile int turns;
  private volatile boolean known;
  private volatile boolean lost;
  private volatile boolean beyondFirstTurn;
  private boolean followed;
  private long lastMeasured;
  private long lastReadAt;

  public Saved save() {
    return new Saved(turns, known, lost, beyondFirstTurn);
  }

  public void restore(Saved saved) {
    turns = saved.turns();
    known = saved.known();
    lost = saved.lost();
    beyondFirstTurn = saved.beyondFirstTurn();
    followed = false;
  }

  /** The turns that the servo has made, in the joint's direction, and not counted. */
  public int turns() {
    return turns;
  }

  /** Takes in a reading. Returns true if it shows that the servo has dropped its count. */
  public boolean follow(Actuator actuator) {
    return follow(actuator, actuator.commanded().torque());
  }

  /** As {@link #follow}, for a joint that nothing has driven since its last reading. */
  public void followAtRest(Actuator actuator) {
    follow(actuator, false);
  }

  private boolean follow(Actuator actuator, boolean driven) {
    long measured = Folding.measured(actuator);
    boolean beyond = Folding.beyondFirstTurn(actuator.model(), measured);
    boolean dropped =
        beyondFirstTurn
            && !beyond
            && (followed ? jumped(actuator, measured, driven) : !actuator.torque());
    if (dropped) {
      forget(true);
    }
    if (beyond != beyondFirstTurn) {
      beyondFirstTurn = beyond;
    }
    followed = true;
    lastMeasured = measured;
    lastReadAt = actuator.readAtNanos();
    return dropped;
  }

  // A driven joint may have gone far between two readings, and a little above its rated speed.
  private boolean jumped(Actuator actuator, long measured, boolean driven) {
    double minutes = (actuator.readAtNanos() - lastReadAt) / 60e9;
    double reach = driven ? 1.5 * minutes * actuator.traits().noLoadRpm() : 0;
    return Math.abs(measured - lastMeasured) > (0.5 + reach) * actuator.model().pulsesPerRev();
  }

  /** The servo has restarted, and may have been turned while it had no power. */
  public void restarted(Actuator actuator) {
    forget(lost || turns != 0 || !singleTurn(actuator, actuator.mode()));
  }

  private void forget(boolean countWasInUse) {
    lost = countWasInUse;
    known = false;
    turns = 0;
  }

  /** The joint's zero, direction or gear has changed, so that its limits lie elsewhere. */
  public void zeroChanged() {
    forget(lost || turns != 0);
  }

  public void home(int homedTurns) {
    turns = homedTurns;
    known = true;
    lost = false;
  }

  /** Settles the turn where the limits can. Returns false if the joint is left in doubt. */
  public boolean settle(Actuator actuator) {
    Transmission transmission = actuator.transmission();
    Mode mode = actuator.mode();
    if (mode == null || !transmission.limitsPosition()) {
      if (lost && !transmission.geared()) {
        lost = false;
      }
      return mode == null || turnsIn(actuator, mode) != UNKNOWN;
    }
    int settled = turnsIn(actuator, mode);
    if (settled != UNKNOWN && (!known || lost || settled != turns) && !wouldFold(actuator, mode)) {
      turns = settled;
      lost = false;
      known =
          outsideBy(
                  transmission.joint(),
                  position(actuator, actuator.get(Role.PRESENT_POSITION))
                      + transmission.travelPerRev() * settled)
              == 0;
    }
    return settled != UNKNOWN;
  }

  /** The turns to add under torque in this mode, or {@link #UNKNOWN}. It changes nothing. */
  public int turnsIn(Actuator actuator, Mode mode) {
    Transmission transmission = actuator.transmission();
    if (!transmission.limitsPosition()) {
      // Behind a gear, the same reading a turn on is another place.
      boolean astray =
          transmission.geared() && mode.holdsPosition() && (lost || wouldFold(actuator, mode));
      return astray ? UNKNOWN : turns;
    }
    boolean single = singleTurn(actuator, mode);
    boolean folds = wouldFold(actuator, mode);
    boolean forgotten = lost || folds || (single && turns != 0);
    if (known && !forgotten) {
      return turns;
    }
    JointSettings joint = transmission.joint();
    double rev = transmission.travelPerRev();
    double sag = transmission.type() == JointType.ROTARY ? SAG_DEG : SAG_DEG / 360 * rev;
    double position =
        position(
            actuator,
            folds
                ? Folding.positionUnderTorque(actuator, mode)
                : actuator.get(Role.PRESENT_POSITION));
    double first = Math.ceil((joint.minDeg() - sag - position) / rev);
    double last = Math.floor((joint.maxDeg() + sag - position) / rev);
    if (first < last) {
      boolean doubted =
          Double.isFinite(last - first)
              && outsideBy(joint, position + rev * turns) > DOUBT_TURNS * rev;
      return forgotten || doubted ? UNKNOWN : turns;
    }
    if (first > last && folds) {
      return UNKNOWN;
    }
    int nearest = (int) first;
    if (first > last) {
      double above = outsideBy(joint, position + rev * first);
      double below = outsideBy(joint, position + rev * last);
      nearest = (int) (below < above || (below == above && last == turns) ? last : first);
    }
    // A servo that keeps to one turn cannot cross its ends, so it would go the long way round.
    return single && nearest != 0 ? UNKNOWN : nearest;
  }

  /** Whether the servo cannot leave its one turn in this mode. */
  public static boolean singleTurn(Actuator actuator, @Nullable Mode mode) {
    return mode == Mode.POSITION
        && actuator.get(Role.MAX_POSITION_LIMIT) - actuator.get(Role.MIN_POSITION_LIMIT)
            <= actuator.model().pulsesPerRev();
  }

  /** Whether torque on in this mode would drop whole turns. */
  public static boolean wouldFold(Actuator actuator, Mode mode) {
    return mode == Mode.POSITION
        && !(actuator.torque() && actuator.mode() == mode)
        && 2
                * Math.abs(
                    Folding.positionUnderTorque(actuator, mode)
                        - actuator.get(Role.PRESENT_POSITION))
            > actuator.model().pulsesPerRev();
  }

  /** The joint's position with no turns added. */
  private static double position(Actuator actuator, long raw) {
    Transmission transmission = actuator.transmission();
    return transmission.position(raw) - transmission.travelPerRev() * transmission.turns();
  }

  private static double outsideBy(JointSettings joint, double position) {
    return Math.max(0, Math.max(joint.minDeg() - position, position - joint.maxDeg()));
  }
}
