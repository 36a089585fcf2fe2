// A link to one job. It opens as the results of its model, with that job as its question's answer.
import { answerCard } from "../components/answer.js";
import { blockCard } from "../components/blocks.js";
import { h } from "../components/dom.js";
import { caveats } from "../components/problems.js";
import { CHECKS, OWN } from "../model/questions.js";
import { isRefusal, get } from "../service/api.js";
import { jobPath } from "../service/jobs.js";
import { outlineOfWork } from "../service/model.js";
import { begin, change, go, withoutEmpties } from "../state/state.js";

/** Options that still hold when the view or the model is switched. The others were worked out from it. */
const OF_ANY_MODEL = [
  "iterations",
  "seed",
  "level",
  "invalid_draws",
  "steps",
  "divisible",
  "exclude",
  "fixed",
  "entrants",
];

/** @param {Page} page */
export async function job(page) {
  const { signal } = page;
  const { id = "", tab, views = [] } = page.place;
  /** @type {Job} */
  const found = await get(jobPath(id), { signal });
  const analysis = /** @type {Options} */ (found.analysis);
  begin(workOf({ ...found, view: { ...found.view, ...views[0] } }));
  /** @type {Outline} */
  let outline;
  try {
    outline = await outlineOfWork(signal);
  } catch (problem) {
    if (isRefusal(problem, 422)) return showWhole(page, found);
    throw problem;
  }
  const kind = found.view.about === "outcomes" ? "outcomes" : analysis.type;
  const question = [...outline.questions, CHECKS].find((each) => each.id === kind);
  const settings = question?.settings.map(({ option }) => [option, analysis[option]]) ?? [];
  // A list, such as an uptake for each year, does not fit a question's one box.
  const isUsual = question && settings.every(([, value]) => typeof value !== "object");
  const others = OF_ANY_MODEL.map((option) => [option, analysis[option]]).filter(
    ([, value]) => value !== undefined && value !== null,
  );
  const name = isUsual ? question.id : OWN;
  change({
    own: isUsual ? undefined : analysis,
    asked:
      question === CHECKS
        ? {}
        : { [name]: isUsual ? Object.fromEntries([...settings, ...others]) : {} },
    latest: name,
    pinned: { question: name, id: found.id },
  });
  go("results", tab && tab !== "Findings" ? { tab } : { question: name }, { replace: true });
}

/**
 * @param {Job} job
 * @returns {Partial<Work>}
 */
function workOf({ study, scenario_id, variants, values, spread, patch, label, view, analysis }) {
  const { type, group, comparison } = /** @type {Options} */ (analysis);
  const { strategy, reason } = view;
  const own = {
    comparison: comparison ?? view.comparison,
    group: (type !== "league" && group) || view.group,
  };
  return {
    ...(study ? { study } : { scenario_id }),
    variants,
    values: /** @type {Work["values"]} */ (values),
    spread: Object.keys(values).length > 0 ? spread : "follow",
    patch: patch ?? undefined,
    label: label ?? undefined,
    view: /** @type {View} */ (withoutEmpties({ ...own, strategy, reason })),
  };
}

/**
 * A job whose request this release would refuse can still be read.
 * @param {Page} page
 * @param {Job} job
 */
async function showWhole(page, { id }) {
  const { signal } = page;
  /** @type {Account} */
  const account = await get(jobPath(id, "/account"), { signal });
  const blocks = Object.values(account.tabs).flat();
  page.show(
    { title: account.title },
    h(
      "div",
      { class: "narrow" },
      h(
        "p",
        { class: "notice" },
        "This run can be read, but its model can no longer be run as it was.",
      ),
      answerCard(account, h("h1", { class: "eyebrow" }, `${account.title}: ${account.question}`)),
      caveats(account.warnings),
      blocks.map((block) => blockCard(block, { id, view: {}, signal })),
    ),
  );
}
