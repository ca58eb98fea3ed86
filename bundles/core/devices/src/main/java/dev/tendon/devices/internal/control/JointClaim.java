package dev.tendon.devices.internal.control;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.joint.JointView;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.safety.StopProgress;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.time.RunningTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One joint in the hands of a motion or controller. Whichever bus thread updates the controller
 * proposes a goal here, in SI units, and the limiter of the joint's own bus takes it.
 */
public final class JointClaim {
  // A loaded joint stands a little off its goal, and would sink if it started from its position.
  private static final double NEAR_GOAL_TURNS = 1.0 / 360;

  final BusJoint place;
  private final Owner owner;
  private final Quantity quantity;
  private final boolean planned;
  private final Joint joint;
  private final boolean shadow;
  private final List<JointClaim> shadows;
  private Transmission transmission;
  private volatile boolean continuesAClaim;

  // Written by the controller's update, one thread at a time.
  private volatile double proposal;
  private volatile double proposedAt;
  private volatile double lastProposedAt = Double.NaN;

  // Written by the joint's own bus thread.
  private volatile double goal;
  private volatile double takenAt;
  private double stepSeconds;
  private volatile double anchor;
  private boolean limitsChanged;
  private boolean atEnd;
  private boolean saturated;
  private volatile boolean finished;

  final RunningTime sinceRelease = new RunningTime();
  volatile StopProgress outcome = StopProgress.PENDING;

  /**
   * {@code planned} is true for a motion, which was checked whole and which a newer goal may
   * replace.
   */
  JointClaim(BusJoint place, Owner owner, Quantity quantity, boolean planned) {
    this.place = place;
    this.owner = owner;
    this.quantity = quantity;
    this.planned = planned;
    joint = new JointView(place.actuator().device());
    transmission = place.actuator().transmission();
    shadow = transmission.joint().mechanism().shadowOf() != null;
    shadows =
        shadow
            ? List.of()
            : place.actuator().twins().others().stream()
                .map(
                    twin ->
                        new JointClaim(
                            new BusJoint(twin, place.bus(), place.timing()),
                            owner,
                            quantity,
                            planned))
                .toList();
  }

  static Role goalRole(Quantity quantity) {
    return switch (quantity) {
      case POSITION -> Role.GOAL_POSITION;
      case VELOCITY -> Role.GOAL_VELOCITY;
      case CURRENT -> Role.GOAL_CURRENT;
    };
  }

  /** Takes the joint, going on from what it does now. Returns the claim that had it. */
  @Nullable JointClaim take() {
    continuesAClaim = place.actuator().commanded().claim() != null;
    startFromPresent();
    return place.actuator().commanded().claim(this);
  }

  /** Called again before the first update, as the joint may have gone far since it was taken. */
  void startFromPresent() {
    Actuator actuator = place.actuator();
    double held = JointView.fromRaw(actuator, quantity, actuator.get(goalRole()));
    double position =
        JointView.fromRaw(actuator, Quantity.POSITION, actuator.get(Role.PRESENT_POSITION));
    boolean fromGoal =
        quantity != Quantity.POSITION
            || continuesAClaim
            || Math.abs(held - position) <= siTravel(NEAR_GOAL_TURNS);
    goal = fromGoal ? held : position;
    anchor = position;
  }

  /** How far the joint goes in so many turns of its servo, in SI units. */
  public double siTravel(double turns) {
    return transmission.type().toSi(turns * transmission.travelPerRev());
  }

  /** Whether its proposals are another claim's goals, which have passed the joint's limits. */
  public boolean isShadow() {
    return shadow;
  }

  /** The claims on the joint's shadows, which are handed each goal of this one. */
  List<JointClaim> shadows() {
    return shadows;
  }

  /** Whether its servo has yet to stand, or to leave a hold for the mode of this claim. */
  public boolean waits() {
    Actuator actuator = place.actuator();
    return actuator.commanded().stopping() || actuator.resumedMode(goalRole()) != null;
  }

  public Owner owner() {
    return owner;
  }

  public Quantity quantity() {
    return quantity;
  }

  public Role goalRole() {
    return goalRole(quantity);
  }

  public boolean planned() {
    return planned;
  }

  public Joint joint() {
    return joint;
  }

  /** Ends its motion or controller, for a cause that lies with this joint. */
  public void end(ErrorCode code, String why) {
    owner.end(code, why.startsWith(joint.name()) ? why : joint.name() + ": " + why);
  }

  /** {@code seconds} is the controller's own time, which rises with each proposal. */
  void propose(double value, double seconds, boolean last) {
    proposal = value;
    proposedAt = seconds;
    if (last && Double.isNaN(lastProposedAt)) {
      lastProposedAt = seconds;
    }
  }

  /**
   * What the controller goes on from: the goal in force, or its proposal if that is still waiting.
   */
  double newestGoal() {
    return hasProposal() ? proposal : goal;
  }

  public boolean hasProposal() {
    return proposedAt != takenAt;
  }

  public double takeProposal() {
    // In this order, the value is at least as new as the time.
    double seconds = proposedAt;
    double value = proposal;
    stepSeconds = seconds - takenAt;
    takenAt = seconds;
    return value;
  }

  /** The controller's time between the proposal that was taken and the one before. */
  public double stepSeconds() {
    return stepSeconds;
  }

  /** The goal in force. */
  public double goal() {
    return goal;
  }

  /**
   * A position that is allowed even if it is outside the limits, since the joint has been there.
   */
  public double anchor() {
    return anchor;
  }

  /** It may go no further out than this from now on, unless its whole path has been checked. */
  public void moveAnchor(double position) {
    if (!planned || limitsChanged) {
      anchor = position;
    }
  }

  /**
   * Records what the limiter made of the proposal.
   *
   * @param reached whether the goal has caught up with the proposal, as far as the range allows
   * @return true the first time that it saturates
   */
  public boolean limited(double value, boolean reached, boolean saturates) {
    goal = value;
    // A goal leaves with the next cycle's request, so the last has left only a cycle later.
    finished = atEnd;
    atEnd = reached && takenAt >= lastProposedAt;
    for (int i = 0; i < shadows.size(); i++) {
      shadows.get(i).propose(value, takenAt, atEnd);
    }
    boolean first = saturates && !saturated && !shadow;
    saturated |= saturates;
    return first;
  }

  /** Whether the controller's last goal has gone out. */
  boolean finished() {
    return finished;
  }

  /** Takes on new limits. Returns false if the joint's angles have changed their meaning. */
  @SuppressWarnings("ReferenceEquality") // A new one is made for every change.
  public boolean followSettings() {
    Transmission present = place.actuator().transmission();
    if (present == transmission) {
      return true;
    }
    if (present.lowestPosition() != transmission.lowestPosition()
        || present.highestPosition() != transmission.highestPosition()) {
      anchor = joint.position();
      limitsChanged = true;
    }
    boolean same = present.sameJointAs(transmission) && present.turns() == transmission.turns();
    transmission = present;
    return same;
  }
}
