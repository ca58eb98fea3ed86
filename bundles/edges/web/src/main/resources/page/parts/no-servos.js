/** @import { Status } from "../types.js" */
import { a, code, li, p, ul } from "../lib/dom.js";
import { card } from "./widgets.js";

/** @param {{status: Status}} props */
export function NoServos({ status }) {
  if (status.away.includes("dev.tendon.devices")) {
    return card("Waiting for the devices bundle", p("", a({ href: "#/system/" }, "System"), " says what it needs."));
  }
  if (!status.buses.length) {
    return card(
      "No bus is set up",
      ul(
        "",
        li("", "Find your adapter with ", code("", "tendon ports"), "."),
        li("", "Start with ", code("", "tendon run --serial PORT"), ", or add the bus to tendon.yaml."),
        li("", "With no servos at hand, try ", code("", "tendon demo"), "."),
      ),
    );
  }
  return card(
    "No servo found yet",
    ul(
      "",
      li("", "Check the servos' own power supply: USB does not feed them."),
      li("", "Check the cable, and that the adapter is set to RS-485 or TTL as the servos need."),
      li("", a({ href: "#/setup/" }, "Scan every baud rate"), ". A new servo is ID 1 at 57,600 baud."),
      li("", "Connect new servos one at a time, since they share that ID."),
      li("", "Run ", code("", "tendon doctor"), " to check the port."),
    ),
  );
}
