package dev.tendon.devices.internal.servo;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.joints.JointMotors;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The other motors of a servo's joint, and for a shadow how far it is from the servo that it
 * shadows. The bus thread writes it; any thread reads.
 */
public final class TwinLink {
  // Wheels whose speeds round differently drift apart for good, by a small share of their way.
  private static final double FORGIVEN_SLIP = 0.1;

  private final Actuator self;
  private volatile List<String> names = List.of();
  private volatile List<Actuator> others = List.of();
  private volatile @Nullable String missing;
  private volatile @Nullable Actuator shadowed;
  private volatile boolean apart;
  private volatile boolean slipping;
  private double slip;
  private boolean following;
  private long measuredAt;
  private long ownRaw;
  private long shadowedRaw;

  TwinLink(Actuator self) {
    this.self = self;
  }

  /** Finds them among the bus's declared joints, and among the servos that have been found. */
  void link(List<JointSettings> declared, List<Actuator> found) {
    JointSettings own = self.device().joint();
    names =
        declared.stream()
            .filter(
                joint ->
                    joint.id() != own.id()
                        && JointMotors.jointOf(joint).equals(JointMotors.jointOf(own)))
            .map(JointSettings::name)
            .sorted()
            .toList();
    others = found.stream().filter(other -> names.contains(other.name())).toList();
    missing =
        names.stream()
            .filter(name -> others.stream().noneMatch(other -> other.name().equals(name)))
            .findFirst()
            .orElse(null);
    shadowed =
        others.stream()
            .filter(other -> other.name().equals(own.mechanism().shadowOf()))
            .findFirst()
            .orElse(null);
    if (shadowed == null) {
      apart = false;
      slipping = false;
    }
  }

  public boolean any() {
    return !names.isEmpty();
  }

  /** As declared, found or not. */
  List<String> names() {
    return names;
  }

  /** Those that have been found, online or not. */
  public List<Actuator> others() {
    return others;
  }

  /** One that has not been found, or whose model was never known; else null. */
  public @Nullable String missing() {
    return missing;
  }

  /** The servo that this one shadows, once both have been found; else null. */
  public @Nullable Actuator shadowed() {
    return shadowed;
  }

  /** Whether this shadow's position is further from its joint's than it may be. */
  public boolean apart() {
    return apart;
  }

  /** Whether this shadow has turned further or less far than its joint since both were started. */
  public boolean slipping() {
    return slipping;
  }

  /**
   * Compares a shadow with its joint, if the two have just been read together.
   *
   * @param readNanos how long that reading may have taken from the first servo to the last
   */
  public void measureLag(long readNanos) {
    Actuator joint = shadowed;
    if (joint == null) {
      return;
    }
    boolean driven = self.commanded().driven() || joint.commanded().driven();
    if (!driven) {
      slip = 0;
      slipping = false;
      following = false;
    }
    if (joint.readAtNanos() != self.readAtNanos() || self.readAtNanos() == measuredAt) {
      return;
    }
    measuredAt = self.readAtNanos();
    double allowed =
        self.transmission().joint().mechanism().maxLag()
            + Math.max(perSecond(self), perSecond(joint)) * readNanos / 1e9;
    apart = Math.abs(self.position() - joint.position()) > allowed;
    if (following) {
      double own = travelSince(self, ownRaw);
      double theirs = travelSince(joint, shadowedRaw);
      slip += own - theirs;
      slip =
          Math.copySign(
              Math.max(
                  0, Math.abs(slip) - FORGIVEN_SLIP * Math.max(Math.abs(own), Math.abs(theirs))),
              slip);
      slipping = Math.abs(slip) > allowed;
    }
    following = driven;
    ownRaw = self.get(Role.PRESENT_POSITION);
    shadowedRaw = joint.get(Role.PRESENT_POSITION);
  }

  private static double perSecond(Actuator actuator) {
    Transmission transmission = actuator.transmission();
    return transmission
        .type()
        .perSecond(transmission.speed(Math.abs(actuator.get(Role.PRESENT_VELOCITY))));
  }

  // As an int, since a wheel's count wraps round at 32 bits.
  private static double travelSince(Actuator actuator, long raw) {
    return actuator.transmission().travel((int) (actuator.get(Role.PRESENT_POSITION) - raw));
  }
}
