/** @import { Children } from "../types.js" */
/** @import { Action } from "../lib/hooks.js" */
import {
  a,
  button,
  dd,
  div,
  dt,
  form,
  h2,
  input,
  label,
  option,
  p,
  progress,
  section,
  select,
  span,
  table,
  tbody,
  th,
  thead,
  tr,
  useState,
} from "../lib/dom.js";
import { capitalized } from "../lib/format.js";
import { useAction } from "../lib/hooks.js";
import { node } from "../lib/store.js";

/**
 * @param {string} title
 * @param {Children[]} children
 */
export function card(title, ...children) {
  return section({ class: "card", "aria-label": title }, h2("", title), ...children);
}

/**
 * @param {string} name
 * @param {Children} value
 */
export function fact(name, value) {
  return div("", dt("", name), dd("", value));
}

/**
 * @param {"" | "good" | "warn" | "bad"} tone
 * @param {string} text
 */
export function chip(tone, text) {
  return span(`chip ${tone}`, text);
}

/** @param {string} servo */
export function controlsLink(servo) {
  return a({ href: `#/control/${encodeURIComponent(servo)}` }, servo);
}

/** @param {{error: string, note?: string, warning?: string}} action */
export function outcome({ error, note, warning }) {
  return error
    ? p({ class: "error", role: "alert" }, capitalized(error))
    : (note || warning) && p({ class: "note", role: "status" }, note, warning && span("lock", ` Warning: ${warning}`));
}

/**
 * @param {string} text
 * @param {() => unknown} onClick
 * @param {boolean} [disabled]
 */
export function press(text, onClick, disabled) {
  return button({ type: "button", onClick, disabled }, text);
}

/**
 * @param {string} text
 * @param {boolean} checked
 * @param {(checked: boolean) => void} set
 */
export function tick(text, checked, set) {
  return label(
    "tick",
    input({ type: "checkbox", checked, onChange: (event) => set(event.currentTarget.checked) }),
    text,
  );
}

/**
 * A labelled input for a {@link Task}.
 * @param {string} text
 * @param {preact.JSX.IntrinsicElements["input"]} props
 */
export function field(text, props) {
  return label("field", span("", text), input({ required: true, autocomplete: "off", ...props }));
}

/**
 * @param {string} text
 * @param {preact.JSX.IntrinsicElements["select"]} props
 * @param {[string | number, string][]} options each value with its words
 */
export function choice(text, props, options) {
  return label(
    "field",
    span("", text),
    select(
      { "aria-label": text, ...props },
      options.map(([value, words]) => option({ key: value, value }, words)),
    ),
  );
}

/**
 * @param {string[]} headings
 * @param {Children} rows
 * @param {string} [kind]
 */
export function grid(headings, rows, kind = "") {
  return table(
    kind,
    thead(
      "",
      tr(
        "",
        headings.map((text) => th({ scope: "col" }, text)),
      ),
    ),
    tbody("", rows),
  );
}

/**
 * One step with its inputs, its button, its progress and its outcome. `run` gets the inputs by name, and a transaction
 * under which the node reports progress. `locked` disables it, and says why if it is text.
 * @param {{title?: string, help?: string, verb: string, locked?: string | boolean, children?: Children,
 *   run: (inputs: Record<string, any>, transaction: string) => Promise<unknown>}} props
 */
export function Task({ title, help, verb, locked, run, children }) {
  const action = useAction();
  const [transaction] = useState(() => Math.random().toString(36).slice(2));
  const { fraction, message } = node.status?.progress[transaction] ?? {};
  return form(
    {
      class: children ? "task" : "task short",
      "aria-label": title ?? verb,
      onSubmit(event) {
        event.preventDefault();
        const inputs = Object.fromEntries(new FormData(event.currentTarget));
        action.run(() => run(inputs, transaction));
      },
    },
    title && div("", span("title", title), p("muted", help)),
    div("row", children, button({ type: "submit", disabled: action.busy || !!locked }, verb)),
    typeof locked === "string" && locked && p("lock", locked),
    action.busy && fraction !== undefined && div("progress", progress({ value: fraction }), span("muted", message)),
    outcome(action),
  );
}
