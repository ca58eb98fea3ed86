package dev.tendon.simulator;

import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import java.util.Optional;

/**
 * A geared DC motor, seen from the output shaft. At full voltage its torque falls in a straight
 * line, from the stall torque to 0 at the no-load speed.
 *
 * @param nmPerUnit the torque of one raw unit of current
 * @param factoryNm the torque at the factory's current limit
 */
record Motor(double stallNm, double nmPerUnit, double factoryNm) {
  /** Made up, for a descriptor that rates no torque. */
  private static final double USUAL_STALL_NM = 10;

  /**
   * Made up: the stall torque is that of the highest current limit. ROBOTIS rates a PRO or P by its
   * continuous torque and current, and an X by its stall torque, so this gives each the figure that
   * it lacks.
   */
  static Motor of(Model model) {
    Optional<Register> limit = model.register(Role.CURRENT_LIMIT);
    double highest =
        Math.max(
            1,
            limit
                .or(() -> model.register(Role.GOAL_CURRENT))
                .map(register -> register.max().value())
                .orElse(1L));
    double factory = limit.map(register -> register.initial().orElse(0)).orElse(0L);
    double ampsPerUnit = model.maPerCurrentUnit().orElse(0) / 1e3;
    double ratedNm = model.figure("continuous_nm").orElse(0);
    double ratedAmps = model.figure("continuous_amps").orElse(0);
    double ratedPerUnit = ratedAmps > 0 ? ratedNm / ratedAmps * ampsPerUnit : 0;
    double stall = model.figure("stall_nm").orElse(0);
    if (stall <= 0) {
      stall = ratedPerUnit > 0 ? ratedPerUnit * highest : USUAL_STALL_NM;
    }
    double perUnit = ratedPerUnit > 0 ? ratedPerUnit : stall / highest;
    return new Motor(stall, perUnit, factory > 0 ? factory * perUnit : stall);
  }
}
