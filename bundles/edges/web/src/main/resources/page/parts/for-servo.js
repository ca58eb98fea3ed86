/** @import { Model, Servo, Status } from "../types.js" */
import { a, div, Fragment, h, nav, p } from "../lib/dom.js";
import { useModel } from "../lib/hooks.js";
import { NoServos } from "./no-servos.js";
import { card, outcome } from "./widgets.js";

/** @typedef {preact.FunctionComponent<{servo: Servo, model: Model}>} ServoView */

/**
 * Lets the user choose a servo, and shows a view of it once its model is known.
 * @param {{status: Status, servo?: Servo, view: ServoView}} props
 */
export function ForServo({ status, servo, view }) {
  if (!status.servos.length) {
    return h(NoServos, { status });
  }
  const path = location.hash.split("/")[1];
  const links = status.servos.map(({ name }) =>
    a({ key: name, href: `#/${path}/${encodeURIComponent(name)}`, "aria-current": name === servo?.name }, name),
  );
  return h(
    Fragment,
    null,
    nav({ class: "pills", "aria-label": "Servos" }, links),
    servo ? h(WithModel, { key: servo.name, servo, view }) : p("muted", "Choose a servo."),
  );
}

/** @param {{servo: Servo, view: ServoView}} props */
function WithModel({ servo, view }) {
  const { data: model, error } = useModel(servo);
  if (model) {
    return h(view, { servo, model });
  }
  return error ? card(servo.name, outcome({ error })) : div("muted", "Loading…");
}
