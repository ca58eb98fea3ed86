/** @import { Joint, Model, Servo, State } from "../types.js" */

/**
 * How a raw value relates to the joint's physical one.
 * @typedef {{suffix: string, unit: string, digits: number, physical: (raw: number) => number}} Unit
 * @typedef {"position" | "velocity" | "current" | "pwm"} GoalKind
 */

/** @type {Unit} */
export const RAW = { suffix: "raw", unit: "raw", digits: 0, physical: (raw) => raw };

const ROTARY = {
  position: { suffix: "deg", unit: "°", name: "degrees" },
  velocity: { suffix: "rpm", unit: "rpm" },
  acceleration: { suffix: "rpm_s", unit: "rpm/s" },
};
const LINEAR = {
  position: { suffix: "mm", unit: "mm", name: "millimetres" },
  velocity: { suffix: "mm_s", unit: "mm/s" },
  acceleration: { suffix: "mm_s2", unit: "mm/s²" },
};

/**
 * The joint's units, as keys end in them and as people read them.
 * @param {Joint} joint
 */
export function namesOf(joint) {
  return joint.linear ? LINEAR : ROTARY;
}

/**
 * A reading's position and velocity, unless it is from before the joint's units changed.
 * @param {Joint} joint
 * @param {?State | undefined} state
 */
export function motionOf(joint, state) {
  return joint.linear
    ? { position: state?.position_mm, velocity: state?.velocity_mm_s }
    : { position: state?.position_deg, velocity: state?.velocity_rpm };
}

/**
 * The joint's speed while its servo makes one turn a minute.
 * @param {Joint} joint
 */
export function speedPerRpm(joint) {
  return joint.travel_per_rev / (joint.linear ? 60 : 360);
}

/**
 * `limit` is for the servo's own position limits, which know nothing of the turns that it has forgotten.
 * @param {Servo} servo
 * @param {Model} model
 * @returns {Record<GoalKind | "limit" | "max_velocity" | "max_current" | "acceleration", Unit>}
 */
export function unitsOf({ joint, state }, model) {
  const { digits, travel_per_rev } = joint;
  const sign = joint.reverse ? -1 : 1;
  const names = namesOf(joint);
  /** @type {(name: {suffix: string, unit: string}, digits: number, scale: ?number) => Unit} */
  const scaled = (name, digits, scale) => (scale ? { ...name, digits, physical: (raw) => raw * scale } : RAW);
  /** @param {number} raw */
  const counted = (raw) =>
    joint.offset + (sign * (raw - model.center_position) * travel_per_rev) / model.pulses_per_rev;
  const uncounted = (motionOf(joint, state).position ?? NaN) - counted(state?.position_raw ?? NaN);
  const turns = Math.round(uncounted / travel_per_rev) || 0;
  const speed = model.rpm_per_unit * speedPerRpm(joint);
  const amperes = { suffix: "a", unit: "A" };
  return {
    position: { ...names.position, digits, physical: (raw) => counted(raw) + turns * travel_per_rev },
    limit: { ...names.position, digits, physical: counted },
    velocity: scaled(names.velocity, digits, sign * speed),
    current: scaled(amperes, 2, sign * (model.amperes_per_unit ?? 0)),
    pwm: RAW,
    max_velocity: scaled(names.velocity, digits, speed),
    max_current: scaled(amperes, 2, model.amperes_per_unit),
    acceleration: scaled(names.acceleration, digits, model.rpm_s_per_unit * speedPerRpm(joint)),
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
export function goalRange(servo, model, values, mode) {
  const { joint } = servo;
  const units = unitsOf(servo, model);
  /** @param {string} role */
  const limit = (role) => values[model.roles[role]] ?? NaN;
  const kind = goalKind(mode);
  if (kind !== "position") {
    const allowed = kind === "velocity" ? (joint.max_velocity ?? Infinity) / units.max_velocity.physical(1) : Infinity;
    const top = Math.min(limit(`${kind}_limit`), Math.floor(allowed));
    return [-top, top];
  }
  const centre = units.position.physical(model.center_position);
  const ends = [joint.min ?? -Infinity, joint.max ?? Infinity]
    .map((end) => ((joint.reverse ? -1 : 1) * (end - centre) * model.pulses_per_rev) / joint.travel_per_rev)
    .map((pulses) => model.center_position + pulses);
  const [first, last] = [Math.ceil(Math.min(...ends)), Math.floor(Math.max(...ends))];
  // With no limit to end it, a slider over thousands of turns could not be aimed. Further goals can be typed.
  const aimable = 5 * model.pulses_per_rev * (joint.linear ? 1 : Math.max(1, 360 / joint.travel_per_rev));
  /** @param {number} end */
  const reach = (end) => Math.min(model.extended_position_limit, Number.isFinite(end) ? Infinity : Math.round(aimable));
  const [low, high] =
    mode === "position" ? [limit("min_position_limit"), limit("max_position_limit")] : [-reach(first), reach(last)];
  return [Math.max(low, first), Math.min(high, last)];
}
