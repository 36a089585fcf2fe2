// Two runs side by side, each in its own view.
import { answerCard } from "../components/answer.js";
import { blockCard } from "../components/blocks.js";
import { folded } from "../components/controls.js";
import { h } from "../components/dom.js";
import { caveats } from "../components/problems.js";
import { table } from "../components/table.js";
import { showChange } from "../model/numbers.js";
import { get, withQuery } from "../service/api.js";
import { jobPath } from "../service/jobs.js";
import { link } from "../state/state.js";

/** @typedef {{ id: string, view: View, account: Account, changes: Block[], figures: Glance }} Run */

const HEADINGS = ["Run A", "Run B", "B less A"];

/** @param {Page} page */
export async function compare(page) {
  const { signal } = page;
  const { ids = [], views = [] } = page.place;
  if (ids.length !== 2)
    throw new Error("This link must name two runs. Tick them on the first page.");
  const runs = await Promise.all(ids.map((id, at) => runOf(id, views[at] ?? {}, signal)));
  const described = runs.map(describe);
  const about = Object.keys(described[0])
    .map((name) => [name, ...described.map((each) => each[name] || "None"), ""])
    .filter(([, one, other]) => one !== other);
  const lines = sideBySide(runs.map(({ figures }) => figures.lines));
  const levels = () =>
    table(
      "Outcomes",
      ["Outcome", ...HEADINGS],
      sideBySide(runs.map(({ figures }) => figures.levels)),
    );
  const title = "Two runs compared";
  page.show(
    { title },
    h("h1", {}, title),
    h(
      "section",
      { class: "card compared" },
      h("h2", {}, "The base case of each"),
      runs[0].figures.compared === runs[1].figures.compared &&
        h("p", { class: "muted" }, runs[0].figures.compared),
      table("The two runs", ["", ...HEADINGS], [...about, ...lines]),
      folded("Every outcome, under each strategy", levels),
    ),
    h(
      "div",
      { class: "pair" },
      runs.map((run, at) => side(run, HEADINGS[at], signal)),
    ),
  );
}

/**
 * @param {string} id
 * @param {View} view
 * @param {AbortSignal} signal
 * @returns {Promise<Run>}
 */
async function runOf(id, view, signal) {
  const tab = (/** @type {string} */ name) =>
    get(withQuery(jobPath(id, "/account", view), { tab: name }), { signal });
  const [account, changed, { figures }] = await Promise.all([
    tab("Findings"),
    tab("Changes"),
    get(jobPath(id, "/glance", view), { signal }),
  ]);
  return { id, view, account, changes: changed.tabs.Changes, figures };
}

/**
 * The table shows those of these in which the runs differ.
 * @param {Run} run
 * @returns {Record<string, string | null>}
 */
function describe({ account: { title, subtitle, basis, changed }, figures }) {
  const { For, Costs, Period } = basis;
  return {
    Model: title,
    "Name and choices": subtitle,
    For,
    Costs,
    Period,
    Compared: figures.compared,
    Changes: changed,
  };
}

/**
 * Figures share a row only if they have one name, unit and scope.
 * @param {GlanceLine[][]} sides
 */
function sideBySide(sides) {
  const nameOf = (/** @type {GlanceLine} */ { label, scope, strategy }) =>
    [label, scope].filter(Boolean).join(", ") + (strategy ? `: ${strategy}` : "");
  return [...new Set(sides.flat().map(nameOf))].map((name) => {
    const [one, other] = sides.map((lines) => lines.find((line) => nameOf(line) === name));
    const hasBoth = typeof one?.value === "number" && typeof other?.value === "number";
    const unit = /%| points$/.test(one?.text ?? "") ? " points" : "";
    return [
      name,
      one?.text ?? "",
      other?.text ?? "",
      hasBoth ? showChange(Number(other.value) - Number(one.value)) + unit : "",
    ];
  });
}

/**
 * @param {Run} run
 * @param {string} name
 * @param {AbortSignal} signal
 */
function side({ id, view, account, changes }, name, signal) {
  const title = h(
    "a",
    { href: link("job", { id, views: [view] }) },
    [account.title, account.subtitle].filter(Boolean).join(" · "),
  );
  const blocks = [...account.tabs.Findings.slice(0, 1), ...changes];
  return h(
    "div",
    {},
    answerCard(account, h("h2", { class: "eyebrow" }, `${name}: `, title)),
    caveats(account.warnings, { shown: 1 }),
    blocks.map((block) => blockCard(block, { id, view, signal })),
  );
}
