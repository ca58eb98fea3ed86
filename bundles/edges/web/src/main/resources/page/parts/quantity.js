/** @import { Children } from "../types.js" */
/** @import { Unit } from "../lib/units.js" */
import { button, div, form, input, label, p, span, useId, useState } from "../lib/dom.js";
import { amount } from "../lib/format.js";
import { useAction } from "../lib/hooks.js";
import { RAW } from "../lib/units.js";
import { outcome } from "./widgets.js";

/**
 * A command value to type or, given a raw `range`, to slide. It shows what the servo holds until the user changes it.
 * What is typed goes to the node as it is, to be judged there.
 * @param {{title: string, kind: string, unit: Unit, raw: number | undefined, range?: [number, number], none?: boolean,
 *   locked?: boolean, send: (key: string, value: string | number) => Promise<unknown>, children?: Children}} props
 *   `none` says that a raw 0 lifts the limit
 */
export function Quantity({ title, kind, unit, raw, range, none, locked, send, children }) {
  const id = useId();
  const action = useAction();
  const [typed, setTyped] = useState(/** @type {?string} */ (null));
  const [slid, setSlid] = useState(/** @type {?number} */ (null));
  const shown = slid ?? raw;
  /** @param {number} value */
  const text = (value) => amount(unit.physical(value), unit.digits);
  // On a reversed joint the slider still rises to the right.
  const sign = Math.sign(unit.physical(1) - unit.physical(0));
  const [min, max] = (range ?? [NaN, NaN]).map((end) => sign * end).sort((one, other) => one - other);
  const held = shown === undefined || (none && shown === 0) ? "" : text(shown);

  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    const value = (typed ?? held).trim();
    action.run(async () => {
      await (none && value === "" ? send(`${kind}_${RAW.suffix}`, 0) : send(`${kind}_${unit.suffix}`, value));
      setTyped((draft) => (draft === typed ? null : draft));
    });
  }

  /** @param {number} value */
  async function release(value) {
    setTyped(null);
    await action.run(() => send(`${kind}_${RAW.suffix}`, value));
    setSlid((now) => (now === value ? null : now));
  }

  return form(
    { class: "quantity", "aria-label": title, onSubmit: submit },
    div(
      "row",
      label({ for: id }, title),
      input({
        id,
        class: "number",
        autocomplete: "off",
        placeholder: none ? "none" : "",
        disabled: locked,
        value: typed ?? held,
        "aria-invalid": !!action.error,
        onInput: (event) => setTyped(event.currentTarget.value),
      }),
      span("unit", unit.unit),
      button({ type: "submit", disabled: locked }, "Set"),
      children,
    ),
    min <= max &&
      div(
        "slider",
        input({
          type: "range",
          min,
          max,
          disabled: locked,
          value: sign * (shown ?? 0),
          "aria-label": `${title} slider`,
          "aria-valuetext": `${held} ${unit.unit}`,
          onInput: (event) => setSlid(sign * event.currentTarget.valueAsNumber),
          onChange: (event) => release(sign * event.currentTarget.valueAsNumber),
          onBlur: () => setSlid(null),
          onKeyDown: (event) => stepByKey(event, (max - min) / 200),
        }),
        p("row apart muted", span("", text(sign * min)), span("", text(sign * max))),
      ),
    outcome(action),
  );
}

/**
 * An arrow key would move one raw unit, and Home or End would throw the joint to its limit.
 * @param {preact.JSX.TargetedKeyboardEvent<HTMLInputElement>} event
 * @param {number} step
 */
function stepByKey(event, step) {
  const steps = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10, Home: 0, End: 0 }[
    event.key
  ];
  if (steps !== undefined) {
    event.preventDefault();
  }
  if (steps) {
    event.currentTarget.valueAsNumber += steps * Math.ceil(step);
    event.currentTarget.dispatchEvent(new Event("input"));
    event.currentTarget.dispatchEvent(new Event("change"));
  }
}
