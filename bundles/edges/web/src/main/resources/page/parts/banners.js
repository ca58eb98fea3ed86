/** @import { Children } from "../types.js" */
import { call, messageOf } from "../lib/api.js";
import { button, div, span } from "../lib/dom.js";
import { halt, jogs, report, trouble } from "../lib/drive.js";
import { capitalized, clock } from "../lib/format.js";
import { node } from "../lib/store.js";

/** What the user must know in every view. */
export function Banners() {
  const { status, connected } = node;
  const safety = connected ? status?.safety : null;
  const clearStop = () =>
    call("clear_stop").then(
      (data) => data.warning && report(`The stop is cleared, but ${data.warning}`),
      (thrown) => report(messageOf(thrown)),
    );
  // The last word stands while the connection is lost: nothing says that these have stopped since.
  const unconfirmed = status?.safety?.unconfirmed ?? [];
  return div(
    { class: "banners", "aria-live": "assertive" },
    unconfirmed.length > 0 &&
      banner("bad", `A stop has not reached ${unconfirmed.join(", ")}, which may still be moving. Cut the power.`),
    trouble.message && banner("bad", capitalized(trouble.message), "Dismiss", () => report("")),
    status &&
      !connected &&
      banner("bad", `Connection lost. These values are from ${clock(node.timeMs)}. Trying again…`),
    connected && status?.away.length ? banner("warn", `Waiting for ${status.away.join(", ")}.`) : null,
    safety?.stopped && banner("bad", `Stopped: ${safety.reason}.`, "Clear stop", clearStop),
    safety?.reason && !safety.stopped && banner("warn", `Motion is refused: ${safety.reason}.`),
    [...jogs.keys()].map((name) =>
      banner("info", `This page keeps ${name} turning. Hiding or closing it halts the servo.`, "Halt", () =>
        halt(name),
      ),
    ),
  );
}

/**
 * @param {string} tone
 * @param {Children} text
 * @param {string} [action]
 * @param {() => void} [onClick]
 */
function banner(tone, text, action, onClick) {
  return div(`banner ${tone}`, span("", text), action && button({ type: "button", onClick }, action));
}
