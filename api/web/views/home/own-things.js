// The user's unsaved edits, scenarios and runs.
import { actionButton, button, labelled } from "../../components/controls.js";
import { fill, h, when } from "../../components/dom.js";
import { caveats, errorNotice, list, problemNotice } from "../../components/problems.js";
import { editsInBrief } from "../../components/edit-list.js";
import { modelTitles, runList } from "../../components/run-list.js";
import { counted } from "../../model/numbers.js";
import { lineOf } from "../../model/json-text.js";
import { isRefusal, get, post, root } from "../../service/api.js";
import { discardDraft, drafts, editCount, sourceOf } from "../../state/drafts.js";
import { link, refresh } from "../../state/state.js";

/** @param {Page} page */
export async function ownThings({ place, signal }) {
  const { runs = "v1/jobs?limit=20", saved = "v1/scenarios?limit=20" } = place;
  // A link must not send the key elsewhere.
  const listed = (/** @type {string} */ path) =>
    get(new URL(path, root).href.startsWith(`${root}v1/`) ? path : "v1/", { signal });
  /** @type {[Listing<ScenarioSummary>, Listing<Job>, Map<string, string>]} */
  const [scenarios, jobs, titles] = await Promise.all([
    listed(saved),
    listed(runs),
    modelTitles(signal),
  ]);
  const items = scenarios.items.map(({ id, title, created_at }) => [
    h("a", { href: link("choose", { scenario_id: id }) }, title),
    h("small", {}, ` ${when(created_at)}`),
  ]);
  const older = (/** @type {string} */ text, /** @type {Place} */ at) =>
    h("p", {}, h("a", { href: link("", { runs, saved, ...at }) }, text));
  return [
    unsaved(titles),
    part(
      "Your scenarios",
      items.length > 0 && list(items),
      scenarios.next && older("Older scenarios", { saved: scenarios.next }),
      uploadField(),
    ),
    jobs.items.length > 0 &&
      part(
        "Your runs",
        pastRuns(jobs.items, titles),
        jobs.next && older("Older runs", { runs: jobs.next }),
      ),
  ];
}

/**
 * @param {string} title
 * @param {...Child} content
 */
const part = (title, ...content) => [
  h("h2", { class: "part" }, title),
  h("div", { class: "card" }, content),
];

/** @param {Map<string, string>} titles */
function unsaved(titles) {
  const items = drafts().map(({ work, time }) => [
    h(
      "a",
      { href: link("adjust", work) },
      work.label || (titles.get(sourceOf(work)) ?? "A scenario"),
    ),
    h("small", {}, ` ${when(time)} · ${counted(editCount(work), "edit")}: ${editsInBrief(work)} `),
    button("Discard", () => [discardDraft(work), refresh()], "plain"),
  ]);
  return items.length > 0 && part("Unsaved edits, in this browser", list(items));
}

function uploadField() {
  const status = h("div");
  const input = h("input", { type: "file", accept: ".json", onchange: upload });

  async function upload() {
    const bytes = await input.files?.[0]?.arrayBuffer();
    if (!bytes) return;
    input.value = "";
    try {
      const { id, warnings } = await post("v1/scenarios", bytes, { once: true });
      const next = link("choose", { scenario_id: id });
      if (warnings.length === 0) location.hash = next;
      else
        fill(status, caveats(warnings), h("a", { class: "button primary", href: next }, "Go on"));
    } catch (problem) {
      const text = new TextDecoder().decode(bytes);
      const isInTheFile = isRefusal(problem, 422);
      fill(
        status,
        isInTheFile
          ? errorNotice(problem.errors.map((each) => `Line ${lineOf(each, text)}: ${each.detail}`))
          : problemNotice(problem),
      );
    }
  }
  return [labelled("Upload a scenario file", input), status];
}

/**
 * @param {Job[]} jobs
 * @param {Map<string, string>} titles
 */
function pastRuns(jobs, titles) {
  const status = h("div");
  const rows = runList(jobs, titles, (job, name) =>
    h("input", { type: "checkbox", value: job.id, "aria-label": `Compare ${name}` }),
  );

  async function compare() {
    const ids = [...rows.querySelectorAll("input")]
      .filter((box) => box.checked)
      .map((box) => box.value);
    if (ids.length !== 2) throw new Error("Tick just two runs.");
    location.hash = link("compare", { ids: ids.reverse() });
  }
  return [rows, h("p", {}, actionButton("Compare two runs", status, compare)), status];
}
