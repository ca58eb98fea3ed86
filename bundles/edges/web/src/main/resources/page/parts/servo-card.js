/** @import { Servo } from "../types.js" */
import { a, circle, div, dl, h2, line, p, section, span, svg } from "../lib/dom.js";
import { amount, words } from "../lib/format.js";
import { isFresh, node, useUpdates } from "../lib/store.js";
import { chip, fact } from "./widgets.js";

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
  const fresh = servo.online && isFresh(state);
  const faults = state?.errors.map((fault) => FAULTS[fault] ?? words(fault)) ?? [];
  return section(
    { class: "card servo", "aria-label": servo.name },
    div(
      "row apart",
      h2("", a({ href: `#/control/${encodeURIComponent(servo.name)}` }, servo.name)),
      fresh
        ? chip(state?.torque ? "good" : "", state?.torque ? "Torque on" : "Torque off")
        : chip("warn", !servo.online ? "Offline" : servo.model ? "Stale" : "Unknown model"),
    ),
    p(
      "muted",
      [servo.model ?? `Model ${servo.model_number}`, `ID ${servo.id}`, state?.mode && `${words(state.mode)} mode`]
        .filter(Boolean)
        .join(" · "),
    ),
    div(
      fresh ? "readout" : "readout stale",
      dial(state?.position_deg),
      dl(
        "facts",
        fact("Speed", amount(state?.velocity_rpm, 1, "rpm")),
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
  return div(
    "dial",
    svg(
      { viewBox: "-50 -50 100 100", "aria-hidden": true },
      circle({ r: 44 }),
      TICKS.map((hour) => line({ y1: -39, y2: hour % 3 ? -36.5 : -33, transform: `rotate(${hour * 30})` })),
      degrees !== undefined && line({ class: "needle", y1: -47, y2: -33, transform: `rotate(${-degrees.toFixed(1)})` }),
    ),
    span("", amount(degrees, 1, "°")),
  );
}
