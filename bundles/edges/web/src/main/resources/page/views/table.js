/** @import { Model, Register, Servo } from "../types.js" */
import { call } from "../lib/api.js";
import { button, div, Fragment, form, h, input, p, span, td, th, tr, useState } from "../lib/dom.js";
import { jog } from "../lib/drive.js";
import { amount, count, words } from "../lib/format.js";
import { useAction, useRegisters } from "../lib/hooks.js";
import { isFresh } from "../lib/store.js";
import { goalKind, motionOf, speedPerRpm, unitsOf } from "../lib/units.js";
import { card, grid, outcome, tick } from "../parts/widgets.js";

const HEADINGS = ["Address", "Register", "Raw value", "Physical", "Range", "Access"];
const AREAS = {
  EEPROM: "Kept without power, and locked while torque is on.",
  RAM: "Back to its defaults at each power-up.",
};
const POSITIONS = ["goal_position", "present_position"];
const LIMITS = ["min_position_limit", "max_position_limit"];
/** @type {Record<string, string>} */
const UNIT_SIGNS = { degC: "°C", us: "µs", "rev/min^2": "rev/min²" };

/** @param {{servo: Servo, model: Model}} props */
export function Table({ servo, model }) {
  const [search, setSearch] = useState("");
  const [indirect, setIndirect] = useState(false);
  const listed = model.registers.filter(({ name }) => indirect || !name.startsWith("indirect_"));
  const read = useRegisters(
    servo,
    listed.map(({ name }) => name),
  );
  const values = { ...read.values, ...fromCycle(servo, model) };
  const terms = search.toLowerCase().split(/[\s_]+/);
  const found = listed.filter(({ name, address }) =>
    terms.every((term) => name.includes(term) || term === `${address}`),
  );

  return h(
    Fragment,
    null,
    div(
      "row",
      input({
        type: "search",
        placeholder: "Search by name or address",
        "aria-label": "Search",
        value: search,
        onInput: (event) => setSearch(event.currentTarget.value),
      }),
      tick("Indirect entries", indirect, setIndirect),
    ),
    outcome(read),
    !found.length && p("muted", "No register matches."),
    Object.entries(AREAS).map(([area, meaning]) => {
      const rows = found
        .filter((register) => register.area === area)
        .map((register) => h(Row, { key: register.name, servo, model, register, values, refresh: read.refresh }));
      return (
        rows.length > 0 &&
        card(area, p("muted", meaning), grid(HEADINGS, rows, isFresh(servo.state) ? "registers" : "registers stale"))
      );
    }),
  );
}

/** @param {{servo: Servo, model: Model, register: Register, values: Record<string, number>, refresh: () => Promise<void>}} props */
function Row({ servo, model, register, values, refresh }) {
  const action = useAction();
  const [typed, setTyped] = useState(/** @type {?string} */ (null));
  const { name, address } = register;
  const raw = values[name];
  const lock = lockOf(servo, model, register);

  /** @param {Event} event */
  function write(event) {
    event.preventDefault();
    if (typed === null) return;
    const kind = goalKind(servo.state?.mode);
    action.run(async () => {
      // A plain write would leave the wheel turning after the page has gone.
      const answer = await (kind !== "position" && name === model.roles[`goal_${kind}`]
        ? jog(servo.name, `${kind}_raw`, typed)
        : call("write", { servo: servo.name, values: { [name]: typed } }));
      await refresh();
      setTyped((draft) => (draft === typed ? null : draft));
      return { warning: answer?.warning };
    });
  }

  const editor = () =>
    form(
      { class: "row", onSubmit: write },
      input({
        class: "number",
        autocomplete: "off",
        "aria-label": words(name),
        "aria-invalid": !!action.error,
        value: typed ?? raw ?? "",
        onFocus: (event) => setTyped((draft) => draft ?? event.currentTarget.value),
        onBlur: () => setTyped((draft) => (draft === `${raw}` || draft === "" ? null : draft)),
        onInput: (event) => setTyped(event.currentTarget.value),
      }),
      typed !== null && typed !== `${raw}` && button({ type: "submit", class: "primary" }, "Write"),
    );
  return tr(
    "",
    td("muted address", address),
    th({ scope: "row" }, words(name)),
    td("value", lock ? span("fixed", amount(raw, 0)) : editor(), outcome(action)),
    td("physical", raw === undefined ? "" : physical(servo, model, register, raw)),
    td("muted range", register.min === null ? "" : `${bound(register.min, values)} to ${bound(register.max, values)}`),
    td(register.access === "R" ? "muted access" : "lock access", lock),
  );
}

/**
 * Why a register cannot be edited now; empty if it can.
 * @param {Servo} servo
 * @param {Model} model
 * @param {Register} register
 */
function lockOf({ state, joint }, { roles }, { name, access, area }) {
  if (access === "R") return "Read-only";
  if (!state) return "Locked: the servo is offline";
  if (name === roles.id || name === roles.baud_rate) return "Change it under Setup";
  if (joint.shadows && (name === roles.torque_enable || name === roles[`goal_${goalKind(state.mode)}`]))
    return `Locked: it shadows ${joint.shadows}`;
  if (area === "EEPROM" && state.torque) return "Locked: torque is on";
  if (name.startsWith("indirect_data") && goalKind(state.mode) !== "position") return "Locked: could start the wheel";
  return "";
}

/**
 * The raw values that the cycle reads anyway, and so are fresher than the rest.
 * @param {Servo} servo
 * @param {Model} model
 */
function fromCycle(servo, model) {
  const { state } = servo;
  if (!state) return {};
  const units = unitsOf(servo, model);
  const byRole = {
    present_position: state.position_raw,
    present_velocity: Math.round((motionOf(servo.joint, state).velocity ?? NaN) / units.velocity.physical(1)),
    present_current: Math.round((state.current_a ?? NaN) / units.current.physical(1)),
    present_temperature: state.temperature_c ?? NaN,
  };
  const known = Object.entries(byRole).filter(([role, raw]) => role in model.roles && !Number.isNaN(raw));
  return Object.fromEntries(known.map(([role, raw]) => [model.roles[role], raw]));
}

/**
 * @param {Servo} servo
 * @param {Model} model
 * @param {Register} register
 * @param {number} raw
 */
function physical(servo, model, { name, unit, scale, signed }, raw) {
  const { roles } = model;
  if (name === roles.baud_rate) return `${count(model.baud_rates[raw])} baud`;
  if (name === roles.torque_enable) return raw ? "On" : "Off";
  if (name === roles.operating_mode)
    return words(Object.keys(model.modes).find((mode) => model.modes[mode] === raw) ?? "");
  const { joint } = servo;
  const { position, limit, velocity, acceleration } = unitsOf(servo, model);
  /** @param {number} value */
  const travel = (value) => amount(value, joint.digits + 1, position.unit);
  if (POSITIONS.some((role) => roles[role] === name) || name === "position_trajectory")
    return travel(position.physical(raw));
  if (LIMITS.some((role) => roles[role] === name)) return travel(limit.physical(raw));
  if (unit === "pulse") return travel((raw * joint.travel_per_rev) / model.pulses_per_rev);
  const value = raw * scale * (signed && joint.reverse && (unit === "rpm" || unit === "mA") ? -1 : 1);
  if (unit === "rpm") return measured(value * speedPerRpm(joint), velocity.unit, joint.digits + 1);
  if (unit === "rev/min^2")
    return joint.linear
      ? measured((value * speedPerRpm(joint)) / 60, acceleration.unit)
      : measured(value * speedPerRpm(joint), UNIT_SIGNS[unit]);
  return unit && measured(value, UNIT_SIGNS[unit] ?? unit);
}

/**
 * @param {number} value
 * @param {string} unit
 * @param {number} [digits] for a value below 1000
 */
function measured(value, unit, digits = 2) {
  return `${count(Number(value.toFixed(Math.abs(value) < 1000 ? digits : 0)) + 0)} ${unit}`;
}

/**
 * One end of a range, which may name a limit register, with or without a minus sign.
 * @param {number | string | null} end
 * @param {Record<string, number>} values
 */
function bound(end, values) {
  if (typeof end !== "string") return count(end);
  const limit = values[end.replace(/^-/, "")];
  return count(end.startsWith("-") && limit ? -limit : limit);
}
