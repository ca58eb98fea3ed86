package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Mode;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.joint.TurnCounter;
import dev.tendon.devices.internal.servo.Actuator;
import java.util.List;

/** Settles the turn of a joint's motors by a rough position. Nothing moves. */
@Enforces(Rule.NOTHING_MOVES_UNASKED)
public final class Homing {
  // A stated position must leave no doubt about the turn.
  private static final double ROUGHLY_TURNS = 0.25;

  private Homing() {}

  /** Homes motors that have just been read, all or none. Returns the first one's exact position. */
  public static double home(List<Actuator> motors, double rough) {
    int[] turns = motors.stream().mapToInt(motor -> turnsAt(motor, rough)).toArray();
    for (int i = 0; i < turns.length; i++) {
      motors.get(i).turnCounter().home(turns[i]);
      ReadyCheck.review(motors.get(i));
    }
    return motors.get(0).position();
  }

  private static int turnsAt(Actuator actuator, double rough) {
    Mode mode = GoalLimits.requireMode(actuator);
    if (actuator.commanded().claim() != null
        || (actuator.commanded().underWay() && actuator.moving())) {
      throw new TendonException(
          ErrorCode.BUSY, actuator.name() + " is moving; let it stand, then home it");
    }
    Transmission transmission = actuator.transmission();
    double rev = transmission.travelPerRev();
    double reads = actuator.position();
    double more = Math.rint((rough - reads) / rev);
    if (!(Math.abs(more) < Short.MAX_VALUE
        && Math.abs(reads + rev * more - rough) <= ROUGHLY_TURNS * rev)) {
      throw GoalLimits.outOfRange(
          actuator,
          "it reads %s, so it is there or whole turns%s from there, and not near %s; check the position, and its offset_%s in tendon.yaml"
              .formatted(
                  transmission.positionText(reads),
                  transmission.geared()
                      ? " of its servo, each " + transmission.positionText(rev) + ","
                      : "",
                  transmission.positionText(rough),
                  transmission.type().positionUnit()));
    }
    JointSettings joint = transmission.joint();
    if (more != 0
        && (rough < joint.minDeg() - ROUGHLY_TURNS * rev
            || rough > joint.maxDeg() + ROUGHLY_TURNS * rev)) {
      throw GoalLimits.outOfRange(
          actuator,
          transmission.positionText(rough)
              + " is far outside its limits in "
              + transmission.limitsSource()
              + "; check the position");
    }
    int turns = transmission.turns() + (int) more;
    if ((turns != 0 && TurnCounter.singleTurn(actuator, mode))
        || TurnCounter.wouldFold(actuator, mode)) {
      throw new TendonException(
          ErrorCode.WRONG_MODE,
          actuator.name()
              + " is past the end of the one turn that position mode keeps to; with torque off, send mode extended_position first, or turn it back by hand");
    }
    return turns;
  }
}
