/** @import { Joint, Servo } from "../types.js" */
import { circle, div, dl, h2, line, p, section, span, svg } from "../lib/dom.js";
import { amount, words } from "../lib/format.js";
import { isFresh, node, useUpdates } from "../lib/store.js";
import { motionOf, namesOf } from "../lib/units.js";
import { chip, controlsLink, fact } from "./widgets.js";

/** @type {Record<string, string>} */
const FAULTS = {
  voltage: "Supply voltage out of range",
  hall_sensor: "Hall sensor fault",
  overheating: "Overheated",
  encoder: "Encoder fault",
  electrical_shock: "Electrical shock or too little power",
  overload: "Overloaded",
};

/** @param {{servo: Servo}} props */
export function ServoCard({ servo }) {
  useUpdates("readings");
  const state = node.readings.get(servo.name);
  const { joint } = servo;
  const { position, velocity } = motionOf(joint, state);
  const fresh = servo.online && isFresh(state);
  const faults = state?.errors.map((fault) => FAULTS[fault] ?? words(fault)) ?? [];
  return section(
    { class: "card servo", "aria-label": servo.name },
    div(
      "row apart",
      h2("", controlsLink(servo.name)),
      fresh
        ? chip(state?.torque ? "good" : "", state?.torque ? "Torque on" : "Torque off")
        : chip("warn", !servo.online ? "Offline" : servo.model ? "Stale" : "Unknown model"),
    ),
    p(
      "muted",
      [servo.model ?? `Model ${servo.model_number}`, `ID ${servo.id}`, state?.mode && `${words(state.mode)} mode`]
        .filter(Boolean)
        .join(" · "),
      joint.shadows && [" · Shadows ", controlsLink(joint.shadows)],
    ),
    div(
      fresh ? "readout" : "readout stale",
      div(
        "dial",
        joint.linear ? rail(joint, position) : dial(position),
        span("", amount(position, joint.digits, namesOf(joint).position.unit)),
      ),
      dl(
        "facts",
        fact("Speed", amount(velocity, joint.digits, namesOf(joint).velocity.unit)),
        fact("Current", amount(state?.current_a, 2, "A")),
        fact("Voltage", amount(state?.voltage_v, 1, "V")),
        fact("Temperature", amount(state?.temperature_c, 0, "°C")),
      ),
    ),
    faults.length > 0 &&
      p({ class: "error", role: "alert" }, `${faults.join(". ")}. Remove the cause, then reboot it under Setup.`),
    servo.model && !servo.ready && p({ class: "error", role: "alert" }, `Not ready: ${servo.reason}`),
    !servo.model && p("muted", "Tendon writes nothing to it until a descriptor for this model number is in deploy/."),
  );
}

const TICKS = Array.from({ length: 12 }, (_, hour) => hour);

/**
 * Zero is at the top, and positive is counter-clockwise, as on the servo's horn.
 * @param {number | undefined} degrees
 */
function dial(degrees) {
  return svg(
    { viewBox: "-50 -50 100 100", "aria-hidden": true },
    circle({ r: 44 }),
    TICKS.map((hour) => line({ y1: -39, y2: hour % 3 ? -36.5 : -33, transform: `rotate(${hour * 30})` })),
    degrees !== undefined && line({ class: "needle", y1: -47, y2: -33, transform: `rotate(${-degrees.toFixed(1)})` }),
  );
}

/**
 * From the joint's lower limit on the left to its upper one. With an open end there is no scale, and so no needle.
 * @param {Joint} joint
 * @param {number | undefined} millimetres
 */
function rail({ min, max }, millimetres) {
  const share = ((millimetres ?? NaN) - (min ?? NaN)) / ((max ?? NaN) - (min ?? NaN));
  const x = (88 * Math.min(1, Math.max(0, share)) - 44).toFixed(1);
  return svg(
    { viewBox: "-50 -50 100 100", "aria-hidden": true },
    line({ class: "rail", x1: -44, x2: 44, y1: 22, y2: 22 }),
    !Number.isNaN(share) && line({ class: "needle", x1: x, x2: x, y1: 15, y2: 29 }),
  );
}
