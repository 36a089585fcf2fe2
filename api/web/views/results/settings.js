// The figures that a question takes, such as a budget: asked for once, and then kept beside it.
import { button, chip, form, select } from "../../components/controls.js";
import { fill, h, newId } from "../../components/dom.js";
import { numberBox } from "../../components/number-box.js";
import { showAmount } from "../../model/numbers.js";
import { missingSettings } from "../../model/questions.js";
import { answerSoFar } from "../../service/model.js";
import { change, refresh, work } from "../../state/state.js";

/**
 * @typedef {object} Kept A figure of the work.
 * @property {string} label
 * @property {string} [unit]
 * @property {number | undefined} value
 * @property {boolean} [mayBeEmpty]
 * @property {number} [least]
 * @property {number} [wholeUpTo]
 * @property {(value: number | undefined) => void} keep
 */

/**
 * @param {Question} question
 * @param {HTMLElement} status Where a box's message goes.
 */
export function settingChips(question, status) {
  if (missingSettings(question).length > 0) return null;
  return question.settings.map((setting) => {
    const kept = keptOf(question, setting);
    if (!setting.answers) return numberChip(kept, status);
    const onChoose = (/** @type {any} */ value) => [kept.keep(value), refresh()];
    return chip(
      setting.label,
      select(Object.entries(setting.answers), String(kept.value), onChoose),
    );
  });
}

/**
 * Whether it is worth it depends on what health is worth, and a model may have no box for that.
 * @param {Outline} outline
 * @param {HTMLElement} status
 */
export function thresholdChip({ threshold, view }, status) {
  if (!threshold) return null;
  const [name, { patch }, value] = [view.comparison ?? "", work, threshold.value ?? undefined];

  /** @param {number | undefined} to */
  function keep(to) {
    const own = { ...patch?.comparisons?.[name], threshold: to ?? null };
    change({
      patch:
        to === value ? patch : { ...patch, comparisons: { ...patch?.comparisons, [name]: own } },
    });
  }
  return numberChip(
    { label: "Threshold", unit: threshold.unit, value, mayBeEmpty: true, least: 0, keep },
    status,
  );
}

/** @param {import("../results.js").Scene} scene */
export async function askForSettings({ question, body, signal }) {
  const missing = missingSettings(question);
  const boxes = missing.map((setting) => boxOf(keptOf(question, setting), submit));

  function submit() {
    const faulty = boxes.filter((box) => !box.check());
    if (faulty.length > 0) faulty[0].input.focus();
    else refresh();
  }
  const fields = missing.map(({ label, hint, unit }, at) => {
    const { input, element, message } = boxes[at];
    input.id = newId();
    const name = h("label", { for: input.id }, label);
    return h("div", { class: "field" }, name, h("small", {}, hint), element, ` ${unit}`, message);
  });
  const scale = h("p", { class: "muted" });
  const content = form(button("Show the answer", submit, "primary"), fields, scale);
  fill(
    body,
    h("section", { class: "card" }, h("h1", { class: "eyebrow" }, question.title), content),
  );
  if (missing.some((each) => each.option === "budget")) scale.textContent = await wholeCost(signal);
}

/**
 * Few know by heart what a programme costs, so a budget is hard to name without it.
 * @param {AbortSignal} signal
 */
async function wholeCost(signal) {
  const view = { comparison: work.view.comparison, group: "overall" };
  const { now } = await answerSoFar({ view }, signal);
  return `${now?.cost ?? ""} You can write 5 million, or 5 000 000.`;
}

/**
 * @param {Question} question
 * @param {Setting} setting
 * @returns {Kept}
 */
function keptOf({ id }, { option, label, unit, usual, whole_up_to: wholeUpTo }) {
  /** @param {number | undefined} value */
  function keep(value) {
    change({
      pinned: undefined,
      asked: { ...work.asked, [id]: { ...work.asked[id], [option]: value } },
    });
  }
  return { label, unit, wholeUpTo, keep, value: work.asked[id]?.[option] ?? usual };
}

/**
 * The answer follows once the box is left, or on Enter.
 * @param {Kept} kept
 * @param {HTMLElement} status
 */
function numberChip(kept, status) {
  const box = boxOf(kept, commit);
  const { input } = box;
  if (kept.value !== undefined)
    input.defaultValue = showAmount(kept.value, { percent: kept.unit === "%" });
  Object.assign(input, { size: Math.max(input.value.length, 4), placeholder: "none" });
  input.addEventListener("focusout", () => input.isConnected && commit());
  input.addEventListener("keydown", ({ key }) => key === "Enter" && commit());

  function commit() {
    if (input.value === input.defaultValue) return;
    status.append(box.message);
    if (!box.check()) return;
    input.defaultValue = input.value;
    setTimeout(refresh); // once the focus has moved on to where it is going
  }
  return chip(kept.label, input, kept.unit && h("span", {}, kept.unit));
}

/**
 * Each figure is kept as it is typed. While the text is none, the old one holds.
 * @param {Kept} kept
 * @param {() => void} onAnswered
 */
function boxOf({ label, unit, value, mayBeEmpty, least, wholeUpTo, keep }, onAnswered) {
  const scale = { percent: unit === "%", unit, least, wholeUpTo };
  const box = numberBox({
    label,
    scale,
    mayBeEmpty,
    onAnswered,
    onRead: keep,
    onUnread: () => keep(value),
  });
  if (unit !== "%") box.input.removeAttribute("inputmode"); // a keypad has no "million"
  return box;
}
