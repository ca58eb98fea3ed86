package dev.tendon.cli.doctor;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.joints.JointMotors;
import dev.tendon.joints.JointScale;
import dev.tendon.tables.LimitPair;
import dev.tendon.tables.ModeNames;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds geared joints, linear joints and twin motors against what their servos are and read. */
final class MechanismFindings {
  private static final String CHECK = "mechanism";

  /** A named servo that answered, and whose model is known. */
  private record SeenMotor(JointScale scale, Survey.Seen seen) {
    String name() {
      return scale.joint().name();
    }

    /** Null if it was not read. */
    @Nullable Mode mode() {
      Long raw = seen.value(Role.OPERATING_MODE);
      return raw == null ? null : ModeNames.withValue(scale.model(), raw).orElse(null);
    }
  }

  private MechanismFindings() {}

  /** What a survey must read of the servo with this ID, which is nothing for most. */
  static List<Register> registers(List<JointSettings> joints, int id, Model model) {
    boolean checked =
        joints.stream()
            .filter(joint -> joint.id() == id)
            .anyMatch(
                joint ->
                    JointScale.isGeared(joint.mechanism())
                        || joint.mechanism().shadowOf() != null
                        || !JointMotors.shadowsOf(joint.name(), joints).isEmpty());
    return checked
        ? Stream.of(Role.OPERATING_MODE, Role.PRESENT_POSITION)
            .flatMap(role -> model.register(role).stream())
            .toList()
        : List.of();
  }

  static List<Finding> of(Survey survey, List<JointSettings> joints) {
    List<Finding> findings = new ArrayList<>();
    for (JointSettings joint : joints) {
      if (JointScale.isGeared(joint.mechanism())) {
        motor(survey, joint).flatMap(MechanismFindings::reach).ifPresent(findings::add);
      }
      for (JointSettings shadow : JointMotors.shadowsOf(joint.name(), joints)) {
        Optional<SeenMotor> own = motor(survey, joint);
        Optional<SeenMotor> twin = motor(survey, shadow);
        if (own.isPresent() && twin.isPresent()) {
          findings.add(agreement(own.get(), twin.get()));
        } else if (own.isPresent() || twin.isPresent()) {
          findings.add(
              Finding.problem(
                  CHECK,
                  "%s is without its twin %s, so the joint cannot move; bring that one back first"
                      .formatted(
                          (own.isPresent() ? joint : shadow).name(),
                          (own.isPresent() ? shadow : joint).name())));
        }
      }
    }
    return findings;
  }

  private static Optional<SeenMotor> motor(Survey survey, JointSettings joint) {
    return survey.reachable().stream()
        .filter(servo -> servo.id() == joint.id())
        .findFirst()
        .flatMap(
            servo ->
                Optional.ofNullable(servo.model())
                    .map(model -> new SeenMotor(new JointScale(model, joint), servo)));
  }

  /** Position mode keeps a servo to one turn, which a gear makes a small part of the joint's. */
  private static Optional<Finding> reach(SeenMotor motor) {
    JointScale scale = motor.scale();
    JointSettings joint = scale.joint();
    Mode mode = joint.setup().mode() != null ? joint.setup().mode() : motor.mode();
    if (mode != Mode.POSITION) {
      return Optional.empty();
    }
    LimitPair limits = LimitPair.position(scale.model());
    long lowest = limits.min().min().value();
    long highest = limits.max().max().value();
    JointScale.Interval turn = scale.between(lowest, highest);
    String reach =
        "%s reaches from %s to %s in position mode"
            .formatted(joint.name(), Text.number(turn.min()), scale.inWords(turn.max()));
    // The last pulse of a turn is the first of the next, and is not missed.
    boolean beyond =
        Stream.of(joint.minDeg(), joint.maxDeg())
            .filter(Double::isFinite)
            .map(scale::raw)
            .anyMatch(raw -> raw < lowest - 1 || raw > highest + 1);
    return Optional.of(
        beyond
            ? Finding.warning(
                CHECK,
                reach
                    + ", which is less than its limits allow; declare 'mode: extended_position' for "
                    + Objects.requireNonNullElse(joint.mechanism().shadowOf(), joint.name())
                    + ", and run 'tendon apply'")
            : Finding.ok(CHECK, reach));
  }

  private static Finding agreement(SeenMotor own, SeenMotor twin) {
    String both = own.name() + " and its shadow " + twin.name();
    Mode mode = own.mode();
    Mode twinMode = twin.mode();
    Long raw = own.seen().value(Role.PRESENT_POSITION);
    Long twinRaw = twin.seen().value(Role.PRESENT_POSITION);
    if (mode == null || twinMode == null || raw == null || twinRaw == null) {
      return Finding.warning(CHECK, both + " could not be compared; run doctor again");
    }
    if (mode != twinMode) {
      return Finding.problem(
          CHECK,
          "%s are in %s and %s mode; with torque off, run 'tendon set %s mode=%s'"
              .formatted(both, mode.key(), twinMode.key(), own.name(), mode.key()));
    }
    JointScale scale = twin.scale();
    Mechanism mechanism = scale.joint().mechanism();
    double gap = own.scale().position(raw) - scale.position(twinRaw);
    if (mode != Mode.POSITION) {
      // Wheels need no common zero, unless limits tie them to one.
      boolean free =
          !mode.holdsPosition()
              && Double.isInfinite(scale.joint().minDeg())
              && Double.isInfinite(scale.joint().maxDeg());
      // A servo forgets whole turns at a power cut, and only a node knows how many.
      if (free || mechanism.travelPerRev() != own.scale().joint().mechanism().travelPerRev()) {
        return Finding.ok(CHECK, both + " both answer, in " + mode.key() + " mode");
      }
      gap = Math.IEEEremainder(gap, mechanism.travelPerRev());
    }
    if (Math.abs(gap) <= mechanism.maxLag()) {
      return Finding.ok(CHECK, both + " agree to " + scale.inWords(rounded(Math.abs(gap))));
    }
    return Finding.problem(
        CHECK,
        "%s disagree by %s, and would fight; check the coupling and the shadow's reverse, and if both are right give %s '%s: %s'"
            .formatted(
                both,
                scale.inWords(rounded(Math.abs(gap))),
                twin.name(),
                scale.key("offset"),
                Text.number(rounded(scale.joint().offsetDeg() + gap))));
  }

  private static double rounded(double position) {
    return Math.rint(position * 1000) / 1000;
  }
}
