// The choices that are switched in place: for whom, whose costs, and as published or corrected.
import { choicesOf, isAllAbout, obstacleTo, picking } from "../model/choices.js";
import { change, refresh, work } from "../state/state.js";
import { chip, select } from "./controls.js";

/** @typedef {import("../model/choices.js").Choice} Choice */

const CORRECTED = "corrected";

/**
 * @param {Outline} outline
 * @param {"group" | "comparison"} kind
 */
export function viewSwitch(outline, kind) {
  const name = kind === "group" ? "For" : "Comparison";
  const choice = choicesOf(outline, work).find((each) => isAllAbout(each, kind));
  // A scenario's own answers may bring variants with them, so they are not passed by.
  if (choice?.picked) return choiceSwitch(outline, name, choice);
  const entries = Object.entries(outline.names[kind]);
  const onChoose = (/** @type {string} */ value) =>
    switchTo({ view: { ...work.view, [kind]: value } });
  return (
    entries.length > 1 && chip(name, select(entries, outline.view[kind] ?? undefined, onChoose))
  );
}

/**
 * Where there are several to set against the comparator, and no choice does that.
 * @param {Outline} outline
 * @param {string} [name]
 */
export function strategySwitch(outline, name = "Strategy") {
  const isChosen = choicesOf(outline, work).some((each) =>
    each.options.some((option) => option.strategy),
  );
  const others = Object.entries(outline.names.strategy).filter(
    ([each]) => each !== outline.view.comparator,
  );
  if (isChosen || others.length < 2) return null;
  const onChoose = (/** @type {string} */ value) =>
    switchTo({ view: { ...work.view, strategy: value || undefined } });
  // Where the scenario names its own, that is shown by its name.
  const isOpen = work.view.strategy || !outline.view.strategy;
  /** @type {[string, string][]} */
  const entries = isOpen ? [["", "Automatic"], ...others] : others;
  return chip(name, select(entries, outline.view.strategy ?? "", onChoose));
}

/** @param {Outline} outline */
export function modelSwitch(outline) {
  const choice = correctionOf(outline);
  if (choice) return choiceSwitch(outline, "Model", choice);
  if (!outline.other_variants.includes(CORRECTED)) return null;
  const others = () => work.variants.filter((name) => name !== CORRECTED);
  const onChoose = (/** @type {string} */ value) =>
    switchTo({ variants: value ? [...others(), value] : others() });
  const chosen = work.variants.includes(CORRECTED) ? CORRECTED : "";
  return chip(
    "Model",
    select(
      [
        ["", "As written"],
        [CORRECTED, outline.variants[CORRECTED].label],
      ],
      chosen,
      onChoose,
    ),
  );
}

/** @param {Outline} outline */
export function switchToCorrected(outline) {
  const choice = correctionOf(outline);
  const option = choice?.options.find((each) => each.variants.includes(CORRECTED));
  switchTo(
    choice && option
      ? picking(outline, work, choice.title, option)
      : { variants: [...work.variants, CORRECTED] },
  );
}

/** @param {Outline} outline */
function correctionOf(outline) {
  return choicesOf(outline, work).find((each) =>
    each.options.some((option) => option.variants.includes(CORRECTED)),
  );
}

/**
 * @param {Outline} outline
 * @param {string} name
 * @param {Choice} choice
 */
function choiceSwitch(outline, name, { title, options, picked }) {
  const onChoose = () => switchTo(picking(outline, work, title, options[control.selectedIndex]));
  const control = select(
    options.map(({ text }) => [text, text]),
    picked?.text,
    onChoose,
  );
  for (const [at, option] of options.entries()) {
    control.options[at].disabled =
      option !== picked && Boolean(obstacleTo(outline, work, option, title));
  }
  return options.length > 1 && chip(name, control);
}

/** @param {Partial<Work>} part */
export function switchTo(part) {
  change(part);
  refresh();
}
