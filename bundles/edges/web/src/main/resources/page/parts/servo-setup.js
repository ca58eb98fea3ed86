/** @import { Model, Servo } from "../types.js" */
import { call } from "../lib/api.js";
import { h, p } from "../lib/dom.js";
import { download, readText } from "../lib/files.js";
import { amount, capitalized, words } from "../lib/format.js";
import { useRegisters } from "../lib/hooks.js";
import { namesOf, unitsOf } from "../lib/units.js";
import { confirmed } from "./confirm.js";
import { card, choice, field, Task } from "./widgets.js";

const MOST_LISTED = 12;

/** @param {{servo: Servo, model: Model}} props */
export function ServoSetup({ servo, model }) {
  const { name } = servo;
  const offline = !servo.online;
  const locked = offline || !!servo.state?.torque;
  const limits = [model.roles.min_position_limit, model.roles.max_position_limit];
  const { values, refresh } = useRegisters(servo, limits);
  const raws = limits.map((register) => values[register]);
  const { limit } = unitsOf(servo, model);
  const unitName = namesOf(servo.joint).position.name;
  const ends = raws
    .map(limit.physical)
    .sort((one, other) => one - other)
    .map((end) => amount(end, limit.digits, limit.unit));

  /** @param {Record<string, string>} inputs */
  async function setId({ id }) {
    if (
      await confirmed(
        `Change ${name} from ID ${servo.id} to ${id}?`,
        "Programs that use the old ID or name will no longer find it.",
        "Change",
      )
    ) {
      const changed = await call("set_id", { servo: name, id });
      location.replace(`#/setup/${encodeURIComponent(changed.servo)}`);
    }
  }
  /** @param {Record<string, string>} inputs */
  async function setLimits({ min, max, unit }) {
    if (
      await confirmed(
        `Change the limits of ${name}?`,
        `It may then move anywhere from ${min} to ${max} ${unit === "raw" ? "raw" : unitName}.`,
        "Change",
      )
    ) {
      const { warning } = await call("set_limits", { servo: name, [`min_${unit}`]: min, [`max_${unit}`]: max });
      refresh();
      return { note: "The limits are set.", warning };
    }
  }
  async function setZero() {
    if (
      await confirmed(
        `Set the zero of ${name}?`,
        "Every goal, limit and recording will then mean another place.",
        "Set zero",
      )
    ) {
      const { warning } = await call("set_zero", { servo: name });
      return { note: "The zero is set.", warning };
    }
  }
  async function backUp() {
    download(`${name}.json`, "application/json", `${JSON.stringify(await call("backup", { servo: name }), null, 2)}\n`);
  }
  /** @param {Record<string, File>} inputs */
  async function restore({ file }) {
    const backup = parse(file.name, await readText(file));
    const plan = await call("restore", { servo: name, backup, dry_run: true });
    const changes = Object.entries(plan.changed).map(([key, { from, to }]) => `${words(key)} from ${from} to ${to}`);
    const listed = changes.length > MOST_LISTED ? `${changes.length} settings` : changes.join(", ");
    if (
      await confirmed(
        `Restore ${file.name} to ${name}?`,
        [
          listed ? `It changes ${listed}.` : "Nothing differs.",
          "Its ID and baud rate stay.",
          plan.warning ? `Warning: ${plan.warning}.` : "",
        ].join(" "),
        "Restore",
      )
    ) {
      const { changed, skipped, warning } = await call("restore", { servo: name, backup });
      const list = Object.keys(changed).map(words).join(", ");
      const note = [
        list ? `Restored: ${list}.` : "Nothing differed.",
        skipped?.length ? `Skipped: ${skipped.join(", ")}.` : "",
      ].join(" ");
      return { note, warning };
    }
  }
  async function reboot() {
    if (
      await confirmed(
        `Reboot ${name}?`,
        "It clears its faults, and forgets its turn count and everything in RAM.",
        "Reboot",
      )
    ) {
      await call("reboot", { servo: name });
      return "It is back.";
    }
  }
  async function reset() {
    if (
      await confirmed(
        `Reset ${name} to factory settings?`,
        "Its limits, zero and gains are lost. It keeps its ID and baud rate.",
        "Reset",
      )
    ) {
      await call("factory_reset", { servo: name });
      return "It has its factory settings.";
    }
  }

  const now = `Now ${ends.join(" to ")}, raw ${amount(raws[0], 0)} to ${amount(raws[1], 0)}.`;
  return card(
    `Servo ${name}`,
    locked &&
      p("lock", offline ? "The servo is offline." : "These steps need torque off. Switch it off under Control."),
    h(
      Task,
      { title: "ID", help: `Now ${servo.id}.`, verb: "Change ID", locked, run: setId },
      field("New ID", { name: "id", class: "number", inputMode: "numeric" }),
    ),
    h(
      Task,
      { title: "Position limits", help: now, verb: "Set limits", locked, run: setLimits },
      field("Lowest", { name: "min", class: "number" }),
      field("Highest", { name: "max", class: "number" }),
      choice("Unit", { name: "unit" }, [
        [limit.suffix, capitalized(unitName)],
        ["raw", "Raw"],
      ]),
    ),
    h(Task, {
      title: "Zero",
      help: "Makes the present position the servo's own zero.",
      verb: "Set zero",
      locked,
      run: setZero,
    }),
    h(Task, { title: "Backup", help: "Saves every setting to a file.", verb: "Back up", locked: offline, run: backUp }),
    h(
      Task,
      { title: "Restore", help: "Writes the settings of a backup.", verb: "Restore", locked, run: restore },
      field("Backup file", { name: "file", type: "file", accept: ".json" }),
    ),
    h(Task, {
      title: "Reboot",
      help: "Recovers from a fault such as an overload.",
      verb: "Reboot",
      locked,
      run: reboot,
    }),
    h(Task, { title: "Factory settings", help: "Keeps only the ID and baud rate.", verb: "Reset", locked, run: reset }),
  );
}

/**
 * @param {string} file
 * @param {string} text
 */
function parse(file, text) {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(`the file ${file} is not JSON; choose one that Back up saved`);
  }
}
