/** @import { Model, Servo, Status } from "../types.js" */
/** @import { Trace } from "../parts/plot.js" */
import { div, Fragment, h, p, useState } from "../lib/dom.js";
import { csv, download } from "../lib/files.js";
import { KEPT_S, samplesOf } from "../lib/history.js";
import { useModel, useRegisters } from "../lib/hooks.js";
import { node } from "../lib/store.js";
import { goalKind } from "../lib/units.js";
import { NoServos } from "../parts/no-servos.js";
import { colourOf, Plot, plotsOf, useGoalTrace } from "../parts/plot.js";
import { card, press, tick } from "../parts/widgets.js";

const SHOWN_AT_FIRST = 4;
const SHORTEST_S = 0.1;
/** @type {[number, number]} */
const USUAL_SPAN = [-15, 0];

/** @param {{status: Status}} props */
export function Plots({ status }) {
  const servos = status.servos.filter(({ model }) => model);
  const [chosen, setChosen] = useState(/** @type {?string[]} */ (null));
  const [paused, setPaused] = useState(/** @type {?{endMs: number, traces: Trace[]}} */ (null));
  const [span, setSpan] = useState(USUAL_SPAN);
  if (!servos.length) {
    return h(NoServos, { status });
  }
  const names = chosen ?? servos.slice(0, SHOWN_AT_FIRST).map(({ name }) => name);
  const live = servos.map(({ name, joint }, index) => ({
    name,
    joint,
    colour: colourOf(index),
    samples: samplesOf(name),
  }));
  const endMs = paused?.endMs ?? node.timeMs;
  const traces = (paused?.traces ?? live).filter(({ name }) => names.includes(name));
  const plots = plotsOf(traces);
  const [from, to] = span;

  function pause() {
    setPaused(paused ?? { endMs, traces: live.map((trace) => ({ ...trace, samples: [...trace.samples] })) });
  }
  function resume() {
    setPaused(null);
    setSpan(to === 0 ? span : USUAL_SPAN);
  }
  /** @param {[number, number]} dragged */
  function onZoom(dragged) {
    pause();
    setSpan(dragged);
  }
  /** @param {number} factor */
  function zoom(factor) {
    const length = Math.min(KEPT_S, Math.max(SHORTEST_S, (to - from) * factor));
    const end = paused ? Math.max(length - KEPT_S, Math.min(0, (from + to + length) / 2)) : 0;
    setSpan([end - length, end]);
  }
  function exportCsv() {
    const columns = plots.flatMap(({ measure: { key, goal } }) => (goal ? [`goal_${key}`, key] : [key]));
    const rows = traces.flatMap(({ name, samples }) =>
      samples
        .filter(
          ({ time_ms, position_deg, position_mm }) =>
            (position_deg ?? position_mm) !== undefined &&
            time_ms >= endMs + from * 1000 &&
            time_ms <= endMs + to * 1000,
        )
        .map((sample) => [sample.time_ms, name, ...columns.map((key) => sample[key])]),
    );
    rows.sort((one, other) => Number(one[0]) - Number(other[0]));
    download(`${status.node}-plot.csv`, "text/csv", `\ufeff${csv([["time_ms", "servo", ...columns], ...rows])}`);
  }

  return h(
    Fragment,
    null,
    div(
      "row apart",
      div(
        "row",
        servos.map(({ name }) =>
          tick(name, names.includes(name), (on) =>
            setChosen(on ? [...names, name] : names.filter((other) => other !== name)),
          ),
        ),
      ),
      div(
        "row",
        paused ? press("Resume", resume) : press("Pause", pause),
        press("Zoom in", () => zoom(0.5)),
        press("Zoom out", () => zoom(2)),
        press("Export CSV", exportCsv, !traces.length),
      ),
    ),
    p(
      "muted",
      traces.length
        ? `Showing ${Number((to - from).toPrecision(3))} s. Dashed lines are goals. Drag across a plot to zoom.`
        : "Choose a servo.",
    ),
    traces.length > 0 &&
      div(
        "columns",
        plots.map((plot) => card(plot.measure.title, h(Plot, { ...plot, endMs, span, onZoom }))),
      ),
    servos.filter(({ name }) => names.includes(name)).map((servo) => h(Goal, { key: servo.name, servo })),
  );
}

/**
 * Draws nothing: it reads a servo's goal, which the cycle does not.
 * @param {{servo: Servo}} props
 */
function Goal({ servo }) {
  const model = useModel(servo).data;
  return model && servo.state?.torque ? h(GoalReader, { servo, model }) : null;
}

/** @param {{servo: Servo, model: Model}} props */
function GoalReader({ servo, model }) {
  const register = model.roles[`goal_${goalKind(servo.state?.mode)}`];
  useGoalTrace(servo, model, useRegisters(servo, register ? [register] : []).values);
  return null;
}
