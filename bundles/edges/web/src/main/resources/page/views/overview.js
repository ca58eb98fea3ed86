/** @import { Bus, Servo, Status } from "../types.js" */
import { div, dl, Fragment, h, h2, li, p, section, span, ul } from "../lib/dom.js";
import { amount, capitalized, clock, count } from "../lib/format.js";
import { NoServos } from "../parts/no-servos.js";
import { ServoCard } from "../parts/servo-card.js";
import { card, chip, fact } from "../parts/widgets.js";

/** @param {{status: Status}} props */
export function Overview({ status }) {
  const events = [...status.events].reverse();
  return h(
    Fragment,
    null,
    status.buses.map((bus) => busCard(bus, status.servos)),
    status.servos.length
      ? div(
          "cards",
          status.servos.map((servo) => h(ServoCard, { key: servo.name, servo })),
        )
      : h(NoServos, { status }),
    events.length > 0 &&
      card(
        "Recent events",
        ul(
          "events",
          events.map((event) => li("", span("muted", clock(event.time_ms)), span("", event.message))),
        ),
      ),
  );
}

/**
 * @param {Bus} bus
 * @param {Servo[]} servos
 */
function busCard(bus, servos) {
  // The bus's own count includes the pings that look for new servos.
  const missed = servos.reduce((sum, servo) => sum + (servo.bus === bus.name ? servo.counters.timeouts : 0), 0);
  const connected = bus.state === "connected";
  return section(
    { key: bus.name, class: "card bus", "aria-label": `Bus ${bus.name}` },
    div("row", h2("", `Bus ${bus.name}`), chip(connected ? "good" : "warn", capitalized(bus.state))),
    dl(
      "facts",
      fact("Rate", amount(connected ? bus.rate_hz : null, 0, "Hz")),
      fact("Baud", count(bus.baud)),
      fact("Timeouts", count(missed)),
      fact("Corrupt", count(bus.counters.corrupt_packets)),
      fact("Servo errors", count(bus.counters.servo_errors)),
      fact("Disconnects", count(bus.counters.disconnects)),
    ),
    bus.reason && p("lock", capitalized(bus.reason)),
  );
}
