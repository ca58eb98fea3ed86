/** @import { Status } from "../types.js" */
import { call } from "../lib/api.js";
import { div, h, span, useState } from "../lib/dom.js";
import { download, readText } from "../lib/files.js";
import { amount } from "../lib/format.js";
import { useAction, usePoll } from "../lib/hooks.js";
import { motionOf, namesOf } from "../lib/units.js";
import { confirmed } from "../parts/confirm.js";
import { card, field, outcome, press, Task, tick } from "../parts/widgets.js";

/** @typedef {{name: string, servos?: string[], duration_s?: number, error?: string}} Recording */

/** @param {{status: Status}} props */
export function Motion({ status }) {
  const servos = status.servos.filter(({ state, joint }) => state && !joint.shadows);
  const [left, setLeft] = useState(/** @type {string[]} */ ([]));
  const chosen = servos.filter(({ name }) => !left.includes(name));
  const none = chosen.length ? "" : "Choose a servo that is online.";
  const cancelling = useAction();
  const recordings = usePoll(() => /** @type {Promise<Recording[]>} */ (call("recordings")), "", 5000);

  /** @type {(inputs: Record<string, string>, transaction: string) => Promise<string>} */
  async function move(inputs, transaction) {
    const goals = chosen
      .filter(({ name }) => inputs[`goal ${name}`])
      .map(({ name, joint }) => [name, { [`position_${namesOf(joint).position.suffix}`]: inputs[`goal ${name}`] }]);
    await call("move", { servos: Object.fromEntries(goals), duration_s: inputs.duration_s, transaction });
    return "Arrived.";
  }
  /** @type {(inputs: Record<string, string>, transaction: string) => Promise<string>} */
  async function record(inputs, transaction) {
    await call("record", { ...inputs, servos: chosen.map(({ name }) => name), transaction });
    recordings.refresh();
    return `Saved ${inputs.name}.`;
  }
  /** @param {Record<string, any>} inputs */
  async function importCsv({ name, file }) {
    const { warning } = await call("import_recording", { name, csv: await readText(file, "windows-1252") });
    recordings.refresh();
    return { note: `Imported ${name}.`, warning };
  }

  return div(
    "columns",
    card(
      "Joints",
      div(
        "row apart",
        div(
          "row",
          servos.map(({ name }) =>
            tick(name, !left.includes(name), (on) =>
              setLeft(on ? left.filter((other) => other !== name) : [...left, name]),
            ),
          ),
        ),
        press("Cancel motion", () => cancelling.run(() => call("cancel"))),
      ),
      outcome(cancelling),
      h(
        Task,
        {
          title: "Move together",
          help: "They start and arrive together, with torque on. An empty goal stays put.",
          verb: "Move",
          locked: none,
          run: move,
        },
        div(
          "goals",
          chosen.map(({ name, joint, state }) =>
            field(`${name} (${namesOf(joint).position.unit})`, {
              key: `${name} ${joint.linear}`,
              name: `goal ${name}`,
              class: "number",
              required: false,
              placeholder: amount(motionOf(joint, state).position, joint.digits),
            }),
          ),
        ),
        field("Seconds", { name: "duration_s", class: "number", defaultValue: "2" }),
      ),
      h(
        Task,
        {
          title: "Record",
          help: "Switch torque off and lead the joints by hand.",
          verb: "Record",
          locked: none,
          run: record,
        },
        field("Name", { name: "name", size: 10 }),
        field("Seconds", { name: "duration_s", class: "number", defaultValue: "10" }),
      ),
    ),
    card(
      "Recordings",
      outcome(recordings),
      recordings.data?.length === 0 && span("muted", "None yet."),
      recordings.data?.map((recording) => h(Saved, { key: recording.name, recording, refresh: recordings.refresh })),
      h(
        Task,
        { title: "Import", help: "Makes a recording from a CSV file.", verb: "Import", run: importCsv },
        field("CSV file", { name: "file", type: "file", accept: ".csv,.tsv,.txt" }),
        field("Save as", { name: "name", size: 10 }),
      ),
    ),
  );
}

/** @param {{recording: Recording, refresh: () => void}} props */
function Saved({ recording: { name, servos = [], duration_s, error }, refresh }) {
  const action = useAction();
  /** @type {(inputs: Record<string, string>, transaction: string) => Promise<string | undefined>} */
  async function replay({ speed }, transaction) {
    if (await confirmed(`Replay ${name}?`, `It moves ${servos.join(", ")} to its start, then plays.`, "Replay")) {
      await call("replay", { name, speed, transaction });
      return "Played.";
    }
  }
  async function exportCsv() {
    download(`${name}.csv`, "text/csv", (await call("export_recording", { name })).csv);
  }
  async function remove() {
    if (await confirmed(`Delete ${name}?`, "This cannot be undone.", "Delete")) {
      await call("delete_recording", { name });
      refresh();
    }
  }
  return div(
    "",
    h(
      Task,
      {
        title: name,
        help: `${amount(duration_s, 1, "s")} · ${servos.join(", ")}`,
        verb: "Replay",
        locked: error,
        run: replay,
      },
      press("Export", () => action.run(exportCsv)),
      press("Delete", () => action.run(remove)),
      field("Speed ×", { name: "speed", size: 2, defaultValue: "1" }),
    ),
    outcome(action),
  );
}
