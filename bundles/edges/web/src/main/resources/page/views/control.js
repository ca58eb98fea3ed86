/** @import { Model, Servo } from "../types.js" */
import { button, div, h, input, label, p, span, useState } from "../lib/dom.js";
import { command, halt, jog } from "../lib/drive.js";
import { words } from "../lib/format.js";
import { samplesOf } from "../lib/history.js";
import { useAction, useRegisters } from "../lib/hooks.js";
import { node, useUpdates } from "../lib/store.js";
import { goalKind, goalRange, RAW, unitsOf } from "../lib/units.js";
import { colourOf, Plot, plotsOf, useGoalTrace } from "../parts/plot.js";
import { Quantity } from "../parts/quantity.js";
import { ServoCard } from "../parts/servo-card.js";
import { card, choice, controlsLink, outcome, press, tick } from "../parts/widgets.js";

const LIMITS = ["min_position_limit", "max_position_limit", "velocity_limit", "current_limit", "pwm_limit"];
const GOALS = ["goal_position", "goal_velocity", "goal_current", "goal_pwm", "speed_cap", "acceleration"];
const COLOURS = ["led_red", "led_green", "led_blue"];

/** @param {{servo: Servo, model: Model}} props */
export function Control({ servo, model }) {
  const { name, state } = servo;
  const [inRaw, setInRaw] = useState(false);
  const switching = useAction();
  const registers = [...LIMITS, ...GOALS, ...COLOURS, "led"].flatMap((role) => model.roles[role] ?? []);
  const { values, error, refresh } = useRegisters(servo, registers);
  useGoalTrace(servo, model, values);

  const mode = state?.mode;
  const torque = !!state?.torque;
  const kind = goalKind(mode);
  const wheel = kind !== "position";
  const units = unitsOf(servo, model);
  // What was typed in the old units must not be sent in new ones.
  const meaning = `${units.position.suffix} ${servo.joint.travel_per_rev}`;

  /** @param {Promise<unknown>} sending */
  async function readBack(sending) {
    await sending;
    await refresh();
  }
  /** @type {(key: string, value: unknown) => Promise<void>} */
  const send = (key, value) => readBack(command(name, { [key]: value }));
  /** @type {(title: string, key: keyof typeof units, role: string) => preact.ComponentChild} */
  const cap = (title, key, role) =>
    role in model.roles &&
    h(Quantity, {
      key: key + inRaw + meaning,
      title,
      kind: key,
      unit: inRaw ? RAW : units[key],
      raw: values[model.roles[role]],
      none: true,
      locked: !state,
      send,
    });

  function toggleTorque() {
    halt(name);
    switching.run(() => send("torque", !torque));
  }

  const recent = h(Recent, { servo, third: kind === "current" });
  if (servo.joint.shadows) {
    const pointer = p(
      "",
      "It gets its torque, mode and goals from its joint. Drive ",
      controlsLink(servo.joint.shadows),
      ".",
    );
    return div(
      "columns",
      div(
        "stack",
        h(ServoCard, { servo }),
        card("Drive", pointer, h(Led, { model, values, send }), outcome({ error })),
      ),
      recent,
    );
  }

  return div(
    "columns",
    div(
      "stack",
      h(ServoCard, { servo }),
      card(
        "Drive",
        div(
          "row apart",
          button(
            {
              type: "button",
              class: "switch",
              role: "switch",
              "aria-checked": torque,
              disabled: !state,
              onClick: toggleTorque,
            },
            "Torque",
          ),
          choice(
            "Mode",
            {
              value: mode,
              disabled: torque || !state,
              onChange: ({ currentTarget: { value } }) => switching.run(() => send("mode", value)),
            },
            Object.keys(model.modes).map((key) => [key, words(key)]),
          ),
        ),
        p(
          "muted",
          torque
            ? "The mode changes only with torque off, which lets any load drop."
            : "Switch torque on to set a goal.",
        ),
        outcome(switching),
        h(
          Quantity,
          {
            key: `${mode} ${inRaw} ${meaning}`,
            title: words(`goal_${kind}`),
            kind,
            unit: inRaw ? RAW : units[kind],
            raw: values[model.roles[`goal_${kind}`]],
            range: goalRange(servo, model, values, mode),
            locked: !torque,
            send: wheel ? (key, value) => readBack(jog(name, key, value)) : send,
          },
          wheel && press("Zero", () => switching.run(() => readBack(jog(name, `${kind}_raw`, 0))), !torque),
        ),
        !wheel && cap("Top speed", "max_velocity", "speed_cap"),
        (!wheel || kind === "velocity") && cap("Ramp", "acceleration", "acceleration"),
        model.current_cap_modes.includes(mode ?? "") && cap("Top current", "max_current", "goal_current"),
        div("row apart", h(Led, { model, values, send }), tick("Raw units", inRaw, setInRaw)),
        outcome({ error }),
      ),
    ),
    recent,
  );
}

/** @param {{model: Model, values: Record<string, number>, send: (key: string, value: unknown) => Promise<void>}} props */
function Led({ model: { roles }, values, send }) {
  const action = useAction();
  const [picked, setPicked] = useState(/** @type {?string} */ (null));
  /** @param {string | boolean} value */
  const light = (value) => action.run(() => send("led", value)).then(() => setPicked(null));
  if (!("led_red" in roles)) {
    return "led" in roles ? div("row", tick("LED", !!values[roles.led], light), outcome(action)) : null;
  }
  const levels = COLOURS.map((role) => (values[roles[role]] ?? 0).toString(16).padStart(2, "0"));
  const picker = input({
    type: "color",
    value: picked ?? `#${levels.join("")}`,
    onInput: (event) => setPicked(event.currentTarget.value),
    onChange: (event) => light(event.currentTarget.value),
  });
  return div(
    "row",
    label("tick", span("", "LED colour"), picker),
    press("Off", () => light(false)),
    outcome(action),
  );
}

/** @param {{servo: Servo, third: boolean}} props `third` adds the current */
function Recent({ servo: { name, joint }, third }) {
  useUpdates("readings");
  const traces = [{ name, joint, colour: colourOf(0), samples: samplesOf(name) }];
  return div(
    "stack",
    plotsOf(traces)
      .slice(0, third ? 3 : 2)
      .map((plot) => card(plot.measure.title, h(Plot, { ...plot, endMs: node.timeMs, span: [-10, 0] }))),
  );
}
