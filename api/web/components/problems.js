// What went wrong, in words.
import { Refusal } from "../service/api.js";
import { h } from "./dom.js";

const MOST_NAMED = 4;

/**
 * @param {unknown} problem
 * @param {(detail: string) => string} [reword]
 */
export function problemNotice(problem, reword = String) {
  if (problem instanceof Refusal)
    return errorNotice(problem.errors.map((each) => reword(each.detail)));
  return errorNotice([problem instanceof Error ? problem.message : String(problem)]);
}

/** @param {Child[]} texts */
export function errorNotice(texts) {
  const content = texts.length > 1 ? list(texts) : h("p", {}, texts);
  return h("div", { class: "notice error", role: "alert" }, content);
}

/**
 * The gravest come first, and the others take a click.
 * @param {string[]} texts
 * @param {{ shown?: number, action?: Child }} [how] With an action, the first leads in bold and ends in that.
 */
export function caveats(texts, { shown = 3, action } = {}) {
  if (texts.length === 0) return null;
  const [first, others] = [texts.slice(0, shown), texts.slice(shown)];
  const summary = `${others.length} more ${others.length > 1 ? "caveats" : "caveat"}`;
  return h(
    "div",
    { class: "notice caveats", role: "note", "aria-label": "Caveats" },
    first.map((text, at) => h("p", {}, at === 0 && action ? [boldly(text), " ", action] : text)),
    others.length > 0 && h("details", {}, h("summary", {}, summary), list(others)),
  );
}

/** @param {string} text Its first sentence is set in bold. */
function boldly(text) {
  const end = text.indexOf(". ") + 1;
  return [h("strong", {}, text.slice(0, end)), text.slice(end)];
}

/** @param {Child[]} texts */
export const list = (texts) =>
  h(
    "ul",
    {},
    texts.map((text) => h("li", {}, text)),
  );

/**
 * @param {string} text What is to be said of some cells.
 * @param {string[]} cells Their labels. With none, there is no notice.
 */
export function noticeOfCells(text, cells) {
  const more = cells.length > MOST_NAMED ? `; and ${cells.length - MOST_NAMED} more` : "";
  return (
    cells.length > 0 &&
    h("p", { class: "notice caveats" }, `${text}: ${cells.slice(0, MOST_NAMED).join("; ")}${more}.`)
  );
}
