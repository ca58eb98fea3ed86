/** @import { Status } from "../types.js" */
import { post } from "../lib/api.js";
import { code, div, Fragment, h, p, td, tr, useState } from "../lib/dom.js";
import { clock, count } from "../lib/format.js";
import { usePoll } from "../lib/hooks.js";
import { NoServos } from "../parts/no-servos.js";
import { card, choice, grid, outcome, press, tick } from "../parts/widgets.js";

/**
 * @typedef {{seq: number, time_ms: number, sent: boolean, kind: string, text: string, fault: boolean, hex: string}} Packet
 * @typedef {{packets: Packet[], dropped_bytes: number}} Traffic
 */

const POLL_MS = 300;

/** @param {{status: Status}} props */
export function Packets({ status }) {
  const [chosen, setChosen] = useState("");
  const [routine, setRoutine] = useState(true);
  const [bytes, setBytes] = useState(false);
  const [paused, setPaused] = useState(/** @type {Traffic | undefined} */ (undefined));
  const bus = (status.buses.find(({ name }) => name === chosen) ?? status.buses[0])?.name;
  /** @type {() => Promise<Traffic | undefined>} */
  const ask = async () => paused ?? (bus ? post("packets", { bus, routine }, 10_000) : undefined);
  const { data, error } = usePoll(ask, `${bus} ${routine}`, POLL_MS);
  if (!bus) {
    return h(NoServos, { status });
  }
  const traffic = paused ?? data;
  const rows = [...(traffic?.packets ?? [])]
    .reverse()
    .map((packet) =>
      tr(
        packet.fault ? "fault" : "",
        td("muted", `${clock(packet.time_ms)}.${`${packet.time_ms % 1000}`.padStart(3, "0")}`),
        td("", `${packet.sent ? "→" : "←"} ${packet.kind}`),
        td("", packet.text, bytes && code("", packet.hex)),
      ),
    );
  return h(
    Fragment,
    null,
    div(
      "row apart",
      div(
        "row",
        status.buses.length > 1 &&
          choice(
            "Bus",
            { value: bus, disabled: !!paused, onChange: (event) => setChosen(event.currentTarget.value) },
            status.buses.map(({ name }) => [name, name]),
          ),
        tick("Reads and pings", routine, (on) => {
          setRoutine(on);
          setPaused(undefined);
        }),
        tick("Bytes", bytes, setBytes),
      ),
      paused ? press("Resume", () => setPaused(undefined)) : press("Pause", () => setPaused(data)),
    ),
    card(
      `Packets on bus ${bus}`,
      p("muted", "Newest first. → is sent by Tendon, ← by a servo."),
      outcome({ error }),
      !!traffic?.dropped_bytes && p("lock", `${count(traffic.dropped_bytes)} bytes came too fast to be shown.`),
      rows.length ? grid(["Time", "Packet", "Meaning"], rows, "packets") : p("muted", "Nothing yet."),
    ),
  );
}
