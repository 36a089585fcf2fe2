// The figures that a question takes, such as a budget: asked for once, and then kept in the toolbar.
import { button, chip, form, select } from "../../components/controls.js";
import { fill, h, newId } from "../../components/dom.js";
import { numberBox } from "../../components/number-box.js";
import { switchTo } from "../../components/switches.js";
import { showAmount } from "../../model/numbers.js";
import { missingSettings } from "../../model/questions.js";
import { answerSoFar } from "../../service/model.js";
import { work } from "../../state/state.js";

/**
 * @param {Question} question
 * @param {HTMLElement} status Where a box's message goes.
 */
export function settingChips(question, status) {
  if (missingSettings(question).length > 0) return null;
  return question.settings.map((setting) => {
    const { option, label, answers, unit } = setting;
    const now = work.asked[question.id]?.[option] ?? setting.usual;
    if (answers)
      return chip(
        label,
        select(Object.entries(answers), now, (value) => set(question, { [option]: value })),
      );
    const box = boxOf(setting, commit);
    box.input.value = showAmount(now, { percent: unit === "%" });
    box.input.size = Math.max(box.input.value.length, 2);
    box.input.addEventListener("change", commit);

    function commit() {
      fill(status, box.message);
      if (box.check() && box.value() !== now) set(question, { [option]: box.value() });
    }
    return chip(label, box.input, unit && h("span", {}, unit));
  });
}

/** @param {import("../results.js").Scene} scene */
export async function askForSettings({ question, body, signal }) {
  const missing = missingSettings(question);
  const boxes = missing.map((setting) => boxOf(setting, submit));

  function submit() {
    const faulty = boxes.filter((box) => !box.check());
    if (faulty.length > 0) faulty[0].input.focus();
    else
      set(
        question,
        Object.fromEntries(missing.map(({ option }, at) => [option, boxes[at].value()])),
      );
  }
  const fields = missing.map(({ label, hint, unit }, at) => {
    const { input, element, message } = boxes[at];
    input.id = newId();
    return h(
      "div",
      { class: "field" },
      h("label", { for: input.id }, label),
      h("small", {}, hint),
      element,
      ` ${unit}`,
      message,
    );
  });
  const scale = h("p", { class: "muted" });
  fill(
    body,
    h(
      "section",
      { class: "card" },
      h("h1", { class: "eyebrow" }, question.title),
      form(button("Show the answer", submit, "primary"), fields, scale),
    ),
  );
  if (missing.some((each) => each.option === "budget")) scale.textContent = await wholeCost(signal);
}

/**
 * Few know by heart what a programme costs, so a budget is hard to name without it.
 * @param {AbortSignal} signal
 */
async function wholeCost(signal) {
  const { now } = await answerSoFar(
    { view: { comparison: work.view.comparison, group: "overall" } },
    signal,
  );
  return `${now?.cost ?? ""} You can write 5 million, or 5 000 000.`;
}

/**
 * @param {Setting} setting
 * @param {() => void} onAnswered
 */
function boxOf({ label, unit }, onAnswered) {
  const box = numberBox({ label, scale: { percent: unit === "%", unit }, onAnswered });
  if (unit !== "%") box.input.removeAttribute("inputmode"); // a keypad has no "million"
  return box;
}

/**
 * @param {Question} question
 * @param {Options} settings
 */
function set({ id }, settings) {
  switchTo({
    pinned: undefined,
    asked: { ...work.asked, [id]: { ...work.asked[id], ...settings } },
  });
}

/**
 * Whether it is worth it depends on what health is worth, and a model may have no box for that.
 * @param {Outline} outline
 * @param {HTMLElement} status
 */
export function thresholdChip({ threshold, view }, status) {
  if (!threshold) return null;
  const box = numberBox({
    label: "Threshold",
    scale: { unit: threshold.unit },
    mayBeEmpty: true,
    onAnswered: commit,
  });
  box.show(threshold.value);
  Object.assign(box.input, { size: 7, placeholder: "none" });
  box.input.addEventListener("change", commit);

  function commit() {
    fill(status, box.message);
    if (!box.check()) return;
    if (Number(box.value()) < 0) return box.complain("A threshold cannot be below 0.");
    const [name, all] = [view.comparison ?? "", work.patch?.comparisons];
    const own = { ...all?.[name], threshold: box.value() ?? null };
    switchTo({ patch: { ...work.patch, comparisons: { ...all, [name]: own } } });
  }
  return chip("Threshold", box.input, h("span", {}, threshold.unit));
}
