/** @import { Bus, Status } from "../types.js" */
import { call, post } from "../lib/api.js";
import { h, td, tr, useState } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { usePoll } from "../lib/hooks.js";
import { confirmed } from "./confirm.js";
import { card, choice, grid, Task } from "./widgets.js";

/** @typedef {{id: number, baud: number, model: ?string, model_number: number, firmware: number}} Found */

/** @param {{bus: Bus, status: Status}} props */
export function BusSetup({ bus, status }) {
  const { name } = bus;
  const [found, setFound] = useState(/** @type {Found[]} */ ([]));
  const servos = status.servos.filter((servo) => servo.bus === name && servo.online && servo.model);
  const rates =
    usePoll(() => commonRates(servos.map((servo) => servo.name)), `${servos.map((servo) => servo.model)}`, Infinity)
      .data ?? [];
  const unconnected = bus.state === "connected" ? "" : `The bus is ${bus.state}.`;
  const holding = servos.some((servo) => servo.state?.torque) ? "Switch every servo's torque off first." : "";

  /** @type {(inputs: Record<string, string>, transaction: string) => Promise<string>} */
  async function scan({ bauds }, transaction) {
    setFound([]);
    const { servos } = await call("scan", { bus: name, transaction, ...(bauds ? { bauds } : {}) });
    setFound(servos);
    return servos.length
      ? `Found ${servos.length}.`
      : "No servo answered. Check power and cable, and try every baud rate.";
  }
  /** @param {Record<string, string>} inputs */
  async function setBaud({ baud }) {
    const rate = `${count(Number(baud))} baud`;
    if (
      await confirmed(
        `Change bus ${name} to ${rate}?`,
        "Every servo on it changes, and other programs must then use the new rate.",
        "Change",
      )
    ) {
      await call("set_baud", { bus: name, baud });
      return `The bus runs at ${rate}.`;
    }
  }
  async function release() {
    if (
      await confirmed(
        `Release bus ${name}?`,
        "Wheels stop and joints keep holding. Until you take the port back, Tendon cannot read or stop these servos.",
        "Release",
      )
    ) {
      await call("release", { bus: name });
    }
  }

  return card(
    `Bus ${name}`,
    h(
      Task,
      {
        title: "Scan",
        help: "Asks every ID. Nothing on the bus may be moving.",
        verb: "Scan",
        locked: unconnected,
        run: scan,
      },
      choice("Baud rates", { name: "bauds" }, [
        ["", "The present rate"],
        ["all", "Every rate"],
      ]),
    ),
    found.length > 0 &&
      grid(
        ["ID", "Baud", "Model", "Firmware"],
        found.map((servo) =>
          tr(
            "",
            td("", servo.id),
            td("", count(servo.baud)),
            td("", servo.model ?? `Unknown (${servo.model_number})`),
            td("", servo.firmware),
          ),
        ),
      ),
    h(
      Task,
      {
        title: "Baud rate",
        help: bus.baud ? `Now ${count(bus.baud)}. Moves every servo, then the port.` : "Not known yet.",
        verb: "Change baud rate",
        locked: unconnected || holding || (rates.length ? "" : "No servo is online."),
        run: setBaud,
      },
      choice("New rate", { name: "baud", required: true }, [
        ["", "Choose…"],
        ...rates.map((rate) => /** @type {[number, string]} */ ([rate, count(rate)])),
      ]),
    ),
    h(Task, {
      title: "Port",
      help: "Hands the port to another program, such as ROBOTIS's firmware updater.",
      ...(bus.state === "released"
        ? { verb: "Take the port back", run: () => call("resume", { bus: name }) }
        : { verb: "Release the port", run: release }),
    }),
  );
}

/**
 * The baud rates that all of these servos have.
 * @param {string[]} names
 */
async function commonRates(names) {
  /** @type {number[][]} */
  const lists = [];
  for (const servo of names) {
    lists.push((await post("model", { servo })).baud_rates);
  }
  return (lists[0] ?? []).filter((rate) => lists.every((list) => list.includes(rate)));
}
