import { call, post } from "../lib/api.js";
import { a, details, div, p, summary, td, th, tr } from "../lib/dom.js";
import { capitalized } from "../lib/format.js";
import { usePoll } from "../lib/hooks.js";
import { card, chip, grid, outcome } from "../parts/widgets.js";

/**
 * @typedef {{name: string, version: string, state: string, source: string, reason?: string,
 *   waiting: {component: string, reason: string}[]}} Bundle
 * @typedef {{name: string, model_number: number, source: string}} Descriptor
 */

const POLL_MS = 2000;

export function System() {
  const bundles = usePoll(() => /** @type {Promise<Bundle[]>} */ (call("bundles", { rejected: true })), "", POLL_MS);
  const models = usePoll(() => /** @type {Promise<Descriptor[]>} */ (post("models", {})), "", POLL_MS);
  const all = [...(bundles.data ?? [])].sort((one, other) => Number(isTroubled(other)) - Number(isTroubled(one)));
  /** @param {Bundle} bundle */
  const isOwn = (bundle) => bundle.name.startsWith("dev.tendon.") || bundle.source !== "shipped" || isTroubled(bundle);
  const libraries = all.filter((bundle) => !isOwn(bundle));
  return div(
    "columns",
    card(
      "Bundles",
      p(
        "muted",
        "A JAR in the home's deploy folder starts by itself. See also ",
        a({ href: "/health" }, "health"),
        " and ",
        a({ href: "/metrics" }, "metrics"),
        ".",
      ),
      outcome(bundles),
      bundleGrid(all.filter(isOwn)),
      details("", summary("", `${libraries.length} libraries`), bundleGrid(libraries)),
    ),
    card(
      "Models",
      p("muted", "A descriptor in the deploy folder adds one."),
      outcome(models),
      grid(
        ["Model", "Number", "Source"],
        models.data?.map(({ name, model_number, source }) =>
          tr("", th({ scope: "row" }, name), td("", model_number), td("muted name", source)),
        ),
      ),
    ),
  );
}

/** @param {Bundle} bundle */
function isTroubled({ state, waiting }) {
  return state === "rejected" || state === "installed" || waiting.length > 0;
}

/** @param {Bundle[]} bundles */
function bundleGrid(bundles) {
  const rows = bundles.map(({ name, version, state, source, reason, waiting }) =>
    tr(
      "",
      th(
        { scope: "row", class: "name" },
        name,
        source !== "shipped" && p("muted", source),
        reason && p("error", reason),
        waiting.map((wait) => p("lock", `${wait.component.split(".").pop()}: ${wait.reason}`)),
      ),
      td("muted", version),
      td(
        "",
        waiting.length
          ? chip("warn", "Waiting")
          : chip(state === "active" ? "good" : reason ? "bad" : "", capitalized(state)),
      ),
    ),
  );
  return grid(["Bundle", "Version", "State"], rows, "bundles");
}
