// Step 1: a model's choices, with its answer following each.
import { workLink } from "../components/controls.js";
import { h, newId } from "../components/dom.js";
import { noticeOfCells } from "../components/problems.js";
import { soFarPanel } from "../components/so-far.js";
import { switchTo, viewSwitch } from "../components/switches.js";
import { openModel } from "../components/work-notices.js";
import { choicesOf, extrasOf, isAllAbout, obstacleTo, picking } from "../model/choices.js";
import { link, work } from "../state/state.js";

/** @typedef {import("../model/choices.js").Option} Option */

/** @param {Page} page */
export async function choose(page) {
  const { outline, notices } = await openModel(page.signal);
  const choices = choicesOf(outline, work);
  const next = workLink("Next: adjust the inputs", "adjust", {}, { class: "button primary" });
  const panel = soFarPanel(outline, page.signal, {
    onward: next,
    also: workLink("Skip to the results", "results"),
  });
  const hasGroups = choices.some((each) => isAllAbout(each, "group"));
  page.show(
    { title: outline.title, step: "choose" },
    h(
      "div",
      { class: "with-panel" },
      h(
        "div",
        {},
        h("h1", { class: "question" }, outline.question ?? outline.title),
        h("p", {}, outline.description),
        notices,
        noticeOfCells(
          "Your edits take the place of what these choices would give to",
          outline.overruling,
        ),
        !hasGroups && h("div", { class: "toolbar" }, viewSwitch(outline, "group")),
        h(
          "div",
          { class: "choices" },
          choices.map((choice) => choiceCard(outline, choice)),
          extrasCard(outline),
        ),
        otherWays(),
      ),
      panel.element,
    ),
  );
}

/**
 * @param {Outline} outline
 * @param {import("../model/choices.js").Choice} choice
 */
function choiceCard(outline, { title, options, picked }) {
  const controls = options.map((option) => {
    const onchange = () => switchTo(picking(outline, work, title, option));
    const attributes = { type: "radio", name: title, checked: option === picked, onchange };
    return optionControl(option, attributes, obstacleTo(outline, work, option, title));
  });
  return h("fieldset", { class: "card" }, h("legend", {}, title), controls);
}

/** @param {Outline} outline */
function extrasCard(outline) {
  const controls = extrasOf(outline, work).map((option) => {
    const [name] = option.variants;

    /** @param {{ target: HTMLInputElement }} event */
    function onchange({ target }) {
      const others = work.variants.filter((each) => each !== name);
      switchTo({ variants: target.checked ? [...others, name] : others });
    }
    const attributes = { type: "checkbox", name, checked: work.variants.includes(name), onchange };
    return optionControl(option, attributes, obstacleTo(outline, work, option));
  });
  return (
    controls.length > 0 &&
    h("fieldset", { class: "card" }, h("legend", {}, "Other assumptions"), controls)
  );
}

/**
 * @param {Option} option
 * @param {Record<string, any>} attributes
 * @param {Option | undefined} obstacle
 */
function optionControl(option, attributes, obstacle) {
  const disabled = Boolean(obstacle) && !attributes.checked;
  const hint = h(
    "small",
    { id: newId() },
    disabled ? `Not with “${obstacle?.text}”.` : option.description,
  );
  const focus = `${attributes.name} ${option.text}`;
  const input = h("input", {
    ...attributes,
    disabled,
    "aria-describedby": hint.id,
    "data-focus": focus,
  });
  return h("div", { class: "option" }, h("label", { class: "tick" }, input, option.text), hint);
}

function otherWays() {
  const { study } = work;
  return h(
    "p",
    { class: "row" },
    workLink("Edit in a spreadsheet", "sheet"),
    workLink("Edit as JSON", "editor"),
    study && h("a", { href: link("validation", { study }) }, "How far can it be trusted?"),
  );
}
