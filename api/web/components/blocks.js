// A block of an account as a card: a table, or a chart with its table and its downloads.
import { download, send, withQuery } from "../service/api.js";
import { jobPath } from "../service/jobs.js";
import { chart } from "./chart.js";
import { actionButton, button } from "./controls.js";
import { fill, h } from "./dom.js";
import { table } from "./table.js";

/** @typedef {{ id: string, view: View, signal: AbortSignal }} Source The job, and how it is seen. */

/**
 * @param {Block} block
 * @param {Source} source
 */
export function blockCard(block, source) {
  const { title, header, rows, note } = block;
  if (block.chart) return chartCard(block, block.chart, source);
  return h(
    "section",
    { class: "card" },
    h("h2", {}, title),
    rows.length > 0 && table(title, header, rows),
    noteOf(note),
  );
}

/**
 * @param {Block} block
 * @param {string} name
 * @param {Source} source
 */
function chartCard({ title, header, rows, note }, name, { id, view, signal }) {
  const path = (/** @type {string} */ ending) =>
    jobPath(id, `/charts/${encodeURIComponent(name)}.${ending}`, view);
  const drawn = chart(
    title,
    (width) => send("GET", withQuery(path("svg"), { width }), undefined, { signal }),
    signal,
  );
  const [figures, status] = [h("div", { hidden: true }), h("div")];

  async function toggleTable() {
    figures.hidden = !figures.hidden;
    toggle.setAttribute("aria-expanded", String(!figures.hidden));
    if (rows.length > 0) fill(figures, table(title, header, rows), noteOf(note));
    else fill(figures, table(title, ["Mark", "Value"], (await drawn.values()).map(splitTip)));
  }
  const toggle = button("Table", toggleTable, "plain");
  toggle.setAttribute("aria-expanded", "false");
  const save = (/** @type {string} */ text, /** @type {string} */ ending) =>
    actionButton(text, status, () => download(path(ending), `${name}.${ending}`), "plain");
  const tools = h("div", { class: "tools" }, toggle, save("Download", "png"), save("SVG", "svg"));
  return h(
    "section",
    { class: "card charted" },
    h("div", { class: "card-head" }, h("h2", { class: "quiet" }, title), tools),
    status,
    drawn.element,
    figures,
  );
}

/** @param {string} tip */
function splitTip(tip) {
  const at = tip.lastIndexOf(": ");
  return at < 0 ? [tip, ""] : [tip.slice(0, at), tip.slice(at + 2)];
}

/** @param {string} note */
const noteOf = (note) => note && h("p", { class: "muted" }, note);
