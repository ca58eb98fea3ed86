/** @import { State } from "../types.js" */

/**
 * One reading, with the goal as last read from the servo. A gap has only its time.
 * @typedef {{time_ms: number} & Partial<Record<string, number>>} Sample
 */

export const KEPT_S = 120;
const GAP_MS = 1000;

/** @type {Map<string, Sample[]>} */
const samples = new Map();
/** @type {Map<string, {mode: string | undefined, values: Record<string, number>}>} */
export const goals = new Map();

/**
 * @param {string} name
 * @param {State} state
 */
export function record(name, state) {
  const { time_ms, position_deg, position_mm, velocity_rpm, velocity_mm_s, current_a, temperature_c } = state;
  const kept = samples.get(name) ?? [];
  samples.set(name, kept);
  const last = kept.at(-1)?.time_ms ?? time_ms;
  if (time_ms < last) {
    kept.length = 0;
  } else if (time_ms - last > GAP_MS) {
    kept.push({ time_ms: last + 1 });
  }
  const goal = goals.get(name);
  const present = { time_ms, position_deg, position_mm, velocity_rpm, velocity_mm_s, current_a, temperature_c };
  kept.push(goal && goal.mode === state.mode && state.torque ? { ...goal.values, ...present } : present);
  while (kept[0].time_ms < time_ms - KEPT_S * 1000) {
    kept.shift();
  }
}

/** @param {string} name */
export function samplesOf(name) {
  return samples.get(name) ?? [];
}
