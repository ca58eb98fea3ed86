/** @import { Servo, Status } from "../types.js" */
import { div, h } from "../lib/dom.js";
import { BusSetup } from "../parts/bus-setup.js";
import { ForServo } from "../parts/for-servo.js";
import { ServoSetup } from "../parts/servo-setup.js";

/** @param {{status: Status, servo?: Servo}} props */
export function Setup({ status, servo }) {
  return div(
    "columns",
    status.buses.length > 0 &&
      div(
        "stack",
        status.buses.map((bus) => h(BusSetup, { key: bus.name, bus, status })),
      ),
    div("stack", h(ForServo, { status, servo, view: ServoSetup })),
  );
}
