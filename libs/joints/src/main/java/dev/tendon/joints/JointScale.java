package dev.tendon.joints;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.model.Model;
import dev.tendon.text.Text;

/**
 * Converts between a servo's raw positions and its joint's degrees or millimetres. It knows nothing
 * of turns that the servo has forgotten, so a joint's present position comes from its state.
 */
public record JointScale(Model model, JointSettings joint) {
  public double position(long raw) {
    return joint.offsetDeg() + sign() * travel(raw - model.centerPosition());
  }

  /**
   * A tie goes towards the centre: half a turn of an H54 is 250,961.5 pulses, and its limit
   * 250,961.
   */
  public long raw(double position) {
    double turns = sign() * (position - joint.offsetDeg()) / joint.mechanism().travelPerRev();
    double pulses = turns * model.pulsesPerRev();
    return (long)
        (model.centerPosition() + Math.copySign(Math.ceil(Math.abs(pulses) - 0.5), pulses));
  }

  /** How far the joint goes in so many pulses, whichever way it runs. */
  public double travel(long pulses) {
    return pulses * joint.mechanism().travelPerRev() / model.pulsesPerRev();
  }

  /** The positions between two raw ones. */
  public Interval between(long oneRaw, long otherRaw) {
    double one = position(oneRaw);
    double other = position(otherRaw);
    return new Interval(Math.min(one, other), Math.max(one, other));
  }

  /** A key with the joint's unit, such as {@code offset_mm} for {@code offset}. */
  public String key(String stem) {
    return stem + "_" + joint.mechanism().type().positionUnit();
  }

  /** Such as {@code 90 degrees} or {@code 12.5 mm}. */
  public String inWords(double position) {
    return Text.number(position)
        + (joint.mechanism().type() == JointType.LINEAR ? " mm" : " degrees");
  }

  /** Whether a turn of the servo leaves the joint in another place. */
  public static boolean isGeared(Mechanism mechanism) {
    return mechanism.type() == JointType.LINEAR || mechanism.travelPerRev() != 360;
  }

  /** How many decimals show a 360th of the servo's turn or less, from 1 to 3. */
  public static int decimals(Mechanism mechanism) {
    double travel = mechanism.travelPerRev();
    return travel >= 36 ? 1 : travel >= 3.6 ? 2 : 3;
  }

  private int sign() {
    return joint.reverse() ? -1 : 1;
  }

  /** Positions of a joint, from the lowest to the highest. */
  public record Interval(double min, double max) {}
}
