// Past runs, each told by its model, its question and its view.
import { counted, showAmount, showNumber } from "../model/numbers.js";
import { get } from "../service/api.js";
import { link } from "../state/state.js";
import { h, when, words } from "./dom.js";
import { editsInBrief } from "./edit-list.js";
import { table } from "./table.js";

const TOLD_ALREADY = ["group", "comparison", "budget", "outcome", "baseline_strategy"];
const STATUS = {
  queued: "Waiting",
  running: "Running",
  succeeded: "",
  failed: "Failed",
  cancelled: "Cancelled",
};

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Map<string, string>>} Of the studies and the latest scenarios, by id.
 */
export async function modelTitles(signal) {
  /** @type {Listing<{ id: string, title: string }>[]} */
  const lists = await Promise.all(
    ["v1/studies", "v1/scenarios?limit=100"].map((path) => get(path, { signal })),
  );
  return new Map(lists.flatMap((each) => each.items).map((each) => [each.id, each.title]));
}

/**
 * @param {Job[]} jobs
 * @param {Map<string, string>} titles
 * @param {(job: Job, name: string) => Child} control For comparing one that has succeeded.
 */
export function runList(jobs, titles, control) {
  const rows = jobs.map((job) => {
    const title = job.label ?? titles.get(job.study ?? job.scenario_id) ?? "A scenario";
    const about = particulars(job, jobs);
    const name = [title, job.question, about].filter(Boolean).join(", ");
    return [
      job.status === "succeeded" ? control(job, name) : STATUS[job.status],
      h("a", { href: link("job", { id: job.id }) }, title),
      job.question,
      about,
      when(job.created_at),
    ];
  });
  const header = ["Compare", "Run", "Question", "For", "Started"];
  return h("div", { class: "runs" }, table("Runs", header, rows));
}

/**
 * @param {Job} job
 * @param {Job[]} all Its comparison is named only if another run of its model has another.
 */
function particulars(job, all) {
  const { group = job.view.group, budget } = /** @type {Options} */ (job.analysis);
  const siblings = all.filter((each) => each.scenario_id === job.scenario_id);
  const isApart = new Set(siblings.map(comparisonOf).filter(Boolean)).size > 1;
  const names = [group !== "overall" && group, isApart && comparisonOf(job), ...job.variants];
  const edits = Object.keys(job.values).length;
  const figures = [
    budget !== undefined && `budget ${showAmount(budget)}`,
    ...optionsApart(job, siblings),
    edits > 0 && `${counted(edits, "edit")}: ${editsInBrief(job)}`,
  ];
  const title = (/** @type {string} */ name) =>
    Object.hasOwn(job.titles, name) ? job.titles[name] : words(name);
  return [...names.filter(Boolean).map(title), ...figures.filter(Boolean)].join(" · ");
}

/**
 * @param {Job} job
 * @param {Job[]} siblings
 * @returns {string[]} Its plain options that another run of that analysis has otherwise.
 */
function optionsApart(job, siblings) {
  const others = siblings
    .map((each) => /** @type {Options} */ (each.analysis))
    .filter((each) => each.type === job.analysis.type);
  return Object.entries(job.analysis)
    .filter(([name, value]) => !TOLD_ALREADY.includes(name) && typeof value !== "object")
    .filter(([name, value]) => others.some((each) => each[name] !== value))
    .map(
      ([name, value]) =>
        `${words(name)}: ${name === "uptake" ? `${showNumber(value, { percent: true })}%` : value}`,
    );
}

/** @param {Job} job */
const comparisonOf = (job) =>
  /** @type {Options} */ (job.analysis).comparison ?? job.view.comparison;
