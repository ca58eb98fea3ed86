/** @import { Servo, Status } from "./types.js" */
import { a, button, div, Fragment, h, h1, header, img, main, nav, p, render, span, useEffect } from "./lib/dom.js";
import { keepJogging, stop } from "./lib/drive.js";
import { announce, connect, node, useUpdates } from "./lib/store.js";
import { Banners } from "./parts/banners.js";
import { Confirmation, isAsking } from "./parts/confirm.js";
import { ForServo } from "./parts/for-servo.js";
import { Control } from "./views/control.js";
import { Motion } from "./views/motion.js";
import { Overview } from "./views/overview.js";
import { Packets } from "./views/packets.js";
import { Plots } from "./views/plots.js";
import { Setup } from "./views/setup.js";
import { System } from "./views/system.js";
import { Table } from "./views/table.js";

/** @type {{path: string, title: string, needs?: string, draw: (status: Status, servo?: Servo) => preact.VNode<any>}[]} */
const VIEWS = [
  { path: "", title: "Overview", draw: (status) => h(Overview, { status }) },
  { path: "control", title: "Control", draw: (status, servo) => h(ForServo, { status, servo, view: Control }) },
  { path: "table", title: "Table", draw: (status, servo) => h(ForServo, { status, servo, view: Table }) },
  { path: "plots", title: "Plots", draw: (status) => h(Plots, { status }) },
  { path: "motion", title: "Motion", needs: "recordings", draw: (status) => h(Motion, { status }) },
  { path: "setup", title: "Setup", draw: (status, servo) => h(Setup, { status, servo }) },
  { path: "packets", title: "Packets", draw: (status) => h(Packets, { status }) },
  { path: "system", title: "System", draw: () => h(System, {}) },
];

/** The address is `#/VIEW/SERVO`. The servo stays in it from view to view. */
function App() {
  useUpdates("status");
  const { status, connected } = node;
  const [, path = "", chosen = ""] = location.hash.split("/");
  const views = VIEWS.filter(({ needs }) => !needs || status?.operations.includes(needs));
  const view = views.find((each) => each.path === path) ?? VIEWS[0];
  const servo = status?.servos.find(({ name }) => encodeURIComponent(name) === chosen);
  const first = status?.servos[0]?.name;

  // Pinned in the address, so that the controls never pass to another servo by themselves.
  useEffect(() => {
    if (path && !chosen && first) location.replace(`#/${path}/${encodeURIComponent(first)}`);
  }, [path, chosen, first]);
  useEffect(() => {
    document.title = [view.title, status?.node, "Tendon"].filter(Boolean).join(" · ");
  }, [view, status?.node]);

  const links = views.map((each) =>
    a(
      { key: each.path, href: `#/${each.path}/${chosen}`, "aria-current": each === view ? "page" : undefined },
      each.title,
    ),
  );
  return h(
    Fragment,
    null,
    div(
      "top",
      header(
        "",
        div("brand", img({ src: "/icon.svg", alt: "" }), "Tendon", span("muted", status?.node)),
        button(
          { type: "button", class: "stop", onClick: stop, "aria-label": "Stop", "aria-keyshortcuts": "Escape" },
          "Stop",
          span("key", "Esc"),
        ),
        nav({ "aria-label": "Views", inert: isAsking() }, links),
      ),
      h(Banners, {}),
    ),
    main(
      { class: status && !connected ? "stale" : "", inert: isAsking() || !connected },
      h1("hidden", view.title),
      status ? view.draw(status, servo) : p("muted", "Connecting to the node…"),
    ),
    h(Confirmation, {}),
  );
}

addEventListener("hashchange", () => announce("status"));
addEventListener("keydown", (event) => event.key === "Escape" && !event.repeat && stop(), { capture: true });
connect();
keepJogging();
render(h(App, {}), /** @type {HTMLElement} */ (document.getElementById("app")));
