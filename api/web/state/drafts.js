// Edits that are in no saved scenario. They outlast the tab, and are offered again.
import { keep, recall } from "./storage.js";

/** @typedef {{ id: string, work: Work, time: number }} Draft */

const [MOST_DRAFTS, MOST_LABELS] = [30, 300];

/** @returns {Draft[]} The latest first. */
export const drafts = () => recall("localStorage", "drafts") ?? [];

/** @param {Work} work */
export const editCount = (work) => Object.keys(work.values).length;

/** @param {Work} work */
export const sourceOf = (work) => work.study ?? work.scenario_id ?? "";

/**
 * @param {string} id
 * @param {Work} work
 */
export function keepDraft(id, work) {
  const others = drafts().filter((each) => each.id !== id && !hasSameEdits(each.work, work));
  const own = editCount(work) > 0 ? [{ id, work, time: Date.now() }] : [];
  keep("localStorage", "drafts", [...own, ...others].slice(0, MOST_DRAFTS));
}

/** @param {Work} work */
export function discardDraft(work) {
  const others = drafts().filter((each) => !hasSameEdits(each.work, work));
  keep("localStorage", "drafts", others);
}

/**
 * @param {Work} one
 * @param {Work} other
 */
function hasSameEdits(one, other) {
  const edits = [one, other].map((work) => JSON.stringify([sourceOf(work), work.values]));
  return edits[0] === edits[1];
}

/** @typedef {{ text: string, parent: Options }} JsonDraft With what it was made from. */

/**
 * @param {Work} work
 * @returns {JsonDraft | null} What was typed in the JSON editor for its model, and not saved.
 */
export const jsonDraft = (work) => recall("localStorage", `json ${sourceOf(work)}`);

/**
 * @param {Work} work
 * @param {JsonDraft | null} draft
 */
export const keepJsonDraft = (work, draft) => keep("localStorage", `json ${sourceOf(work)}`, draft);

/**
 * @param {string} source A study or scenario.
 * @returns {Record<string, string>} Of the cells that were edited here, by address, for lists that have no model at hand.
 */
export const cellLabels = (source) => recall("localStorage", `labels ${source}`) ?? {};

/**
 * @param {string} source
 * @param {[string, string][]} labels
 */
export function keepCellLabels(source, labels) {
  const latest = [...Object.entries(cellLabels(source)), ...labels].slice(-MOST_LABELS);
  keep("localStorage", `labels ${source}`, Object.fromEntries(latest));
}
