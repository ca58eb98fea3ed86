/** @import { Model, Servo } from "../types.js" */

/**
 * How a raw value relates to the joint's physical one.
 * @typedef {{suffix: string, unit: string, digits: number, physical: (raw: number) => number}} Unit
 * @typedef {"position" | "velocity" | "current" | "pwm"} GoalKind
 */

/** @type {Unit} */
export const RAW = { suffix: "raw", unit: "raw", digits: 0, physical: (raw) => raw };

/**
 * @param {Servo} servo
 * @param {Model} model
 * @returns {Record<GoalKind | "max_velocity" | "max_current" | "acceleration", Unit>}
 */
export function unitsOf({ joint }, model) {
  const sign = joint.reverse ? -1 : 1;
  /** @type {(suffix: string, unit: string, digits: number, scale: ?number) => Unit} */
  const scaled = (suffix, unit, digits, scale) =>
    scale ? { suffix, unit, digits, physical: (raw) => raw * scale } : RAW;
  return {
    position: {
      suffix: "deg",
      unit: "°",
      digits: 1,
      physical: (raw) => joint.offset_deg + (sign * (raw - model.center_position) * 360) / model.pulses_per_rev,
    },
    velocity: scaled("rpm", "rpm", 1, sign * model.rpm_per_unit),
    current: scaled("a", "A", 2, sign * (model.amperes_per_unit ?? 0)),
    pwm: RAW,
    max_velocity: scaled("rpm", "rpm", 1, model.rpm_per_unit),
    max_current: scaled("a", "A", 2, model.amperes_per_unit),
    acceleration: scaled("rpm_s", "rpm/s", 1, model.rpm_s_per_unit),
  };
}

/**
 * What a mode takes as its goal.
 * @param {string | undefined} mode
 * @returns {GoalKind}
 */
export function goalKind(mode) {
  return mode === "velocity" || mode === "current" || mode === "pwm" ? mode : "position";
}

/**
 * The raw goals that both the servo's limit registers and tendon.yaml allow. NaN until those have been read.
 * @param {Servo} servo
 * @param {Model} model
 * @param {Record<string, number>} values
 * @param {string | undefined} mode
 * @returns {[number, number]}
 */
export function goalRange({ joint }, model, values, mode) {
  /** @param {string} role */
  const limit = (role) => values[model.roles[role]] ?? NaN;
  const kind = goalKind(mode);
  if (kind !== "position") {
    const allowed = kind === "velocity" ? (joint.max_velocity_rpm ?? Infinity) / model.rpm_per_unit : Infinity;
    const top = Math.min(limit(`${kind}_limit`), Math.floor(allowed));
    return [-top, top];
  }
  // A slider over thousands of turns could not be aimed. Further goals can be typed.
  const turns = Math.min(model.extended_position_limit, 5 * model.pulses_per_rev);
  const [low, high] =
    mode === "position" ? [limit("min_position_limit"), limit("max_position_limit")] : [-turns, turns];
  const ends = [joint.min_deg ?? -Infinity, joint.max_deg ?? Infinity].map(
    (deg) => model.center_position + ((joint.reverse ? -1 : 1) * (deg - joint.offset_deg) * model.pulses_per_rev) / 360,
  );
  return [Math.max(low, Math.ceil(Math.min(...ends))), Math.min(high, Math.floor(Math.max(...ends)))];
}
