/** @import { Joint, Model, Servo } from "../types.js" */
/** @import { Sample } from "../lib/history.js" */
import uPlot from "/vendor/uplot/uPlot.esm.js";
import { div, useEffect, useLayoutEffect, useRef } from "../lib/dom.js";
import { amount } from "../lib/format.js";
import { goals } from "../lib/history.js";
import { goalKind, unitsOf } from "../lib/units.js";

/**
 * @typedef {{key: string, title: string, digits: number, leastSpan: number, goal?: boolean, linear?: boolean}} Measure
 *   `linear` says which joints have it, unless all do
 * @typedef {{name: string, joint: Joint, colour: string, samples: Sample[]}} Trace
 */

/** @type {Measure[]} */
const MEASURES = [
  { key: "position_deg", title: "Position (°)", digits: 1, leastSpan: 2, goal: true, linear: false },
  { key: "velocity_rpm", title: "Velocity (rpm)", digits: 2, leastSpan: 2, goal: true, linear: false },
  { key: "position_mm", title: "Position (mm)", digits: 2, leastSpan: 0.5, goal: true, linear: true },
  { key: "velocity_mm_s", title: "Velocity (mm/s)", digits: 2, leastSpan: 2, goal: true, linear: true },
  { key: "current_a", title: "Current (A)", digits: 2, leastSpan: 0.2, goal: true },
  { key: "temperature_c", title: "Temperature (°C)", digits: 0, leastSpan: 4 },
];

const COLOURS = ["#159a94", "#e07b1a", "#8868e0", "#d94f86", "#3d8be0", "#7f9c1e", "#b08050", "#7f8b99"];
const HEIGHT = 190;

/**
 * Each measure that any of the traces has, with those that have it.
 * @param {Trace[]} traces
 */
export function plotsOf(traces) {
  return MEASURES.map((measure) => ({
    measure,
    traces: traces.filter(({ joint }) => (measure.linear ?? joint.linear) === joint.linear),
  })).filter((plot) => plot.traces.length > 0);
}

/** @param {number} index */
export function colourOf(index) {
  return COLOURS[index % COLOURS.length];
}

/**
 * Has the servo's goal, as found among `values`, recorded with its readings while the component is shown.
 * @param {Servo} servo
 * @param {Model} model
 * @param {Record<string, number>} values
 */
export function useGoalTrace(servo, model, values) {
  const mode = servo.state?.mode;
  const kind = goalKind(mode);
  const raw = values[model.roles[`goal_${kind}`]];
  useLayoutEffect(() => {
    const unit = unitsOf(servo, model)[kind];
    if (raw !== undefined) {
      goals.set(servo.name, {
        mode,
        values: { [`goal_${kind}_${unit.suffix}`]: Number(unit.physical(raw).toFixed(6)) },
      });
    }
    return () => void goals.delete(servo.name);
  });
}

/**
 * One measure over time, goals dashed. `span` is in seconds from `endMs`.
 * @param {{measure: Measure, traces: Trace[], endMs: number, span: [number, number],
 *   onZoom?: (span: [number, number]) => void}} props
 */
export function Plot({ measure, traces, endMs, span, onZoom }) {
  const holder = useRef(/** @type {?HTMLDivElement} */ (null));
  const chart = useRef(/** @type {?uPlot} */ (null));
  const latestZoom = useRef(onZoom);
  latestZoom.current = onZoom;
  const keys = measure.goal ? [measure.key, `goal_${measure.key}`] : [measure.key];
  const lines = `${measure.key} ${traces.map(({ name, colour }) => name + colour)}`;

  useLayoutEffect(() => {
    const element = /** @type {HTMLDivElement} */ (holder.current);
    const made = new uPlot(options(measure, traces, onZoom && ((chosen) => latestZoom.current?.(chosen))), [], element);
    chart.current = made;
    const resizing = new ResizeObserver(() => made.setSize({ width: element.clientWidth, height: HEIGHT }));
    resizing.observe(element);
    return () => {
      resizing.disconnect();
      made.destroy();
    };
  }, [lines]);

  useEffect(() => {
    const tables = traces.map(({ samples }) => {
      const shown = samples.filter(({ time_ms }) => time_ms >= endMs + span[0] * 1000 - 500);
      return /** @type {uPlot.AlignedData} */ ([
        shown.map(({ time_ms }) => (time_ms - endMs) / 1000),
        ...keys.map((key) => shown.map((sample) => sample[key] ?? null)),
      ]);
    });
    chart.current?.batch((/** @type {uPlot} */ plot) => {
      plot.setData(uPlot.join(tables), false);
      plot.setScale("x", { min: span[0], max: span[1] });
    });
    chart.current?.setLegend({}, false);
  }, [lines, endMs, ...span]);

  return div({ class: "plot", ref: holder, role: "img", "aria-label": `${measure.title} over time` });
}

/**
 * @param {Measure} measure
 * @param {Trace[]} traces
 * @param {(span: [number, number]) => void} [onZoom]
 * @returns {uPlot.Options}
 */
function options(measure, traces, onZoom) {
  /** @param {string} name */
  const themed = (name) => () => getComputedStyle(document.documentElement).getPropertyValue(name);
  const axis = { stroke: themed("--muted"), grid: { stroke: themed("--line"), width: 1 }, ticks: { show: false } };
  /** @type {uPlot.Series} */
  const common = {
    points: { show: false },
    // With no cursor on the plot, the legend shows the latest values.
    value: (plot, value, series, index) =>
      amount(
        index == null ? Array.from(plot.data[series] ?? []).findLast((sample) => sample !== undefined) : value,
        measure.digits,
      ),
  };
  return {
    width: 300,
    height: HEIGHT,
    scales: {
      x: { time: false },
      y: {
        // A servo at rest would otherwise fill the plot with its last digit.
        range(_, low, high) {
          const margin = Math.max((high - low) * 0.08, (measure.leastSpan - (high - low)) / 2);
          return [low - margin, high + margin];
        },
      },
    },
    axes: [
      { ...axis, size: 28, values: (_, ticks) => ticks.map((tick) => `${tick} s`) },
      { ...axis, size: 48 },
    ],
    series: [
      { label: "Time", value: (_, value) => (value == null ? "latest" : amount(value, 2, "s")) },
      ...traces.flatMap(({ name, colour }) => [
        { ...common, label: name, stroke: colour, width: 2 },
        ...(measure.goal ? [{ ...common, label: "goal", stroke: colour, dash: [5, 5] }] : []),
      ]),
    ],
    legend: { markers: { dash: (_, index) => (measure.goal && index % 2 === 0 ? "dashed" : "solid") } },
    cursor: { drag: { x: !!onZoom, setScale: false } },
    hooks: {
      setSelect: [
        (plot) => {
          const { left, width } = plot.select;
          plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
          if (width > 4) onZoom?.([plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]);
        },
      ],
    },
  };
}
