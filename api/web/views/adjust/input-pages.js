// The inputs of step 2, a section or a search at a time, with the menu that leads to them.
import { checkbox, chip, select, workLink } from "../../components/controls.js";
import { fill, h } from "../../components/dom.js";
import { editList, saveCard } from "../../components/edit-list.js";
import { inputCard } from "../../components/input-card.js";
import { sideMenu } from "../../components/side-menu.js";
import { strategySwitch, viewSwitch } from "../../components/switches.js";
import { cardsOf, selectedDimensions } from "../../model/cards.js";
import { splitAddress } from "../../model/cells.js";
import { partsMatching } from "../../model/search.js";
import { sourceOf } from "../../state/drafts.js";
import { boxName } from "../../state/edits.js";
import { onChange, work } from "../../state/state.js";
import { keep, recall } from "../../state/storage.js";

/**
 * @typedef {object} Parts
 * @property {Outline} outline
 * @property {InputSections} model
 * @property {ReturnType<typeof import("./editing.js").editingOf>} editing
 * @property {Page} page
 */

/** The place of the list of edits, among those of the sections. */
export const CHANGES = "/changes";
const MOST_FOUND = 20;

/** How the inputs are looked at. It is no part of the work, and lasts while the model does. */
const looking = {
  source: "",
  inDetail: Boolean(recall("sessionStorage", "ranges")),
  chosen: /** @type {Record<string, string>} */ ({}),
};

/** @param {Parts} parts */
export function inputPages({ outline, model, editing, page }) {
  const source = JSON.stringify([sourceOf(work), work.variants, outline.view]);
  if (looking.source !== source) Object.assign(looking, { source, chosen: {} });
  const { titles } = model;
  const section = [...titles, CHANGES].find((each) => each === page.place.section) ?? titles[0];
  const [heading, selectors, cards] = [h("h1", {}), h("div", { class: "row switches" }), h("div")];
  const search = h("input", {
    type: "search",
    placeholder: "Find an input",
    "aria-label": "Find an input",
    oninput: show,
  });
  const details = checkbox("Show ranges and sources", looking.inDetail, (checked) => {
    looking.inDetail = checked;
    keep("sessionStorage", "ranges", checked);
    showCards();
  });
  const toolbar = h("div", { class: "toolbar" }, selectors, details.element);

  const shownParts = () =>
    search.value.trim() ? partsMatching(search.value, model) : (model.sections[section] ?? []);

  function show() {
    const isList = section === CHANGES && !search.value.trim();
    heading.textContent = search.value.trim()
      ? `Inputs that match “${search.value.trim()}”`
      : isList
        ? "Your changes"
        : (section ?? "Inputs");
    heading.classList.toggle("unseen", !isList && !search.value.trim()); // the menu shows it
    toolbar.hidden = isList;
    if (isList)
      return void fill(
        cards,
        h("section", { class: "card" }, editList(model, outline)),
        saveCard(outline),
      );
    const held = new Set(
      shownParts().flatMap((part) => selectedDimensions(model.inputs[part.name], model)),
    );
    fill(
      selectors,
      held.has("strategy") && selector("strategy", "Editing"),
      groupSelector(held.has("group")),
      strategySwitch(outline, "Answer about"),
    );
    showCards();
  }

  function showCards() {
    const parts = shownParts();
    const limit = search.value.trim() ? MOST_FOUND : parts.length;
    const selected = { group: positionOf("group"), strategy: positionOf("strategy") };
    Object.assign(editing, { boxes: [], inDetail: looking.inDetail });
    const isKey = model.ranked && parts === model.sections[titles[0]];
    fill(
      cards,
      isKey &&
        h(
          "p",
          { class: "muted" },
          "These move the answer most. Every input is also in a section of its own kind.",
        ),
      cardsOf(parts.slice(0, limit), model, selected).map((card) => inputCard(card, editing)),
      parts.length === 0 && h("p", {}, "There is no such input."),
      parts.length > limit &&
        h("p", {}, `${parts.length - limit} more match. Type more to find them.`),
    );
    editing.complain();
  }

  /**
   * The element in view, unless the user has selected another.
   * @param {"group" | "strategy"} dimension
   */
  function positionOf(dimension) {
    const names = model.dimensions[dimension].elements.map((each) => each.name);
    const wished = [
      looking.chosen[dimension],
      outline.view[dimension],
      dimension === "group" ? names[0] : names.at(-1),
    ];
    return names.indexOf(wished.find((name) => name && names.includes(name)) ?? "");
  }

  /**
   * @param {"group" | "strategy"} dimension
   * @param {string} name
   */
  function selector(dimension, name) {
    const { elements } = model.dimensions[dimension];
    const control = select(
      elements.map((each) => [each.name, each.label]),
      elements[positionOf(dimension)].name,
      (value) => {
        looking.chosen[dimension] = value;
        showCards();
      },
    );
    return chip(name, control);
  }

  /**
   * The answer follows the group that is edited. A total has no boxes, and needs a second selector.
   * @param {boolean} isHeld
   */
  function groupSelector(isHeld) {
    const isATotal = model.dimensions.group.elements.every(
      (each) => each.name !== outline.view.group,
    );
    return [viewSwitch(outline, "group"), isHeld && isATotal && selector("group", "Boxes of")];
  }

  function revealUnread() {
    const [name] = Object.keys(work.unread);
    const isIt = (/** @type {Parts["editing"]["boxes"][number]} */ each) =>
      boxName(each.box.address, each.field) === name;
    if (!editing.boxes.some(isIt)) {
      const { name: input, keys } = splitAddress(name.slice(name.indexOf(" ") + 1));
      for (const [axis, key] of keys.entries()) looking.chosen[model.inputs[input].by[axis]] = key;
      details.input.checked = looking.inDetail = !name.startsWith("value ");
      search.value = [input, ...keys.filter((key) => key !== "*")].join(" ");
      show();
    }
    editing.boxes.find(isIt)?.input.focus();
  }

  show();
  const menu = h("div", { class: "side" }, search, sectionMenu(model, section, page.signal));
  return {
    menu,
    element: h("div", {}, h("div", { class: "heading" }, heading, toolbar), cards),
    revealUnread,
  };
}

/**
 * Each section says how many of its inputs are edited.
 * @param {InputSections} model
 * @param {string | undefined} current
 * @param {AbortSignal} signal
 */
function sectionMenu(model, current, signal) {
  const entry = (/** @type {string} */ section) =>
    workLink(
      section,
      "adjust",
      { section },
      { "aria-current": section === current && "page", "data-focus": `section ${section}` },
    );
  const { titles } = model;
  const [links, changes] = [titles.map(entry), entry(CHANGES)];

  function count() {
    const edits = Object.keys(work.values).map(splitAddress);
    for (const [at, title] of titles.entries()) {
      const own = edits.filter((edit) =>
        model.sections[title].some((part) => holds(part, edit, model)),
      ).length;
      links[at].textContent = own > 0 ? `${title} (${own})` : title;
    }
    changes.textContent = `Your changes (${edits.length + (work.patch ? 1 : 0)})`;
  }
  count();
  onChange(count, signal);
  const first = model.ranked ? 1 : 0;
  return sideMenu("Sections", [
    ["", links.slice(0, first)],
    ["All inputs", links.slice(first)],
    [
      "Many at once",
      [changes, workLink("Edit in a spreadsheet", "sheet"), workLink("Edit as JSON", "editor")],
    ],
  ]);
}

/**
 * @param {SectionPart} part
 * @param {{ name: string, keys: string[] }} edit
 * @param {InputSections} model
 */
function holds(part, { name, keys }, model) {
  if (part.name !== name) return false;
  return keys.every(
    (key, axis) => key === "*" || (part.only[model.inputs[name].by[axis]]?.includes(key) ?? true),
  );
}
