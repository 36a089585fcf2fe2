// Lays parameters out as tables: a list of single figures, elements by inputs, or a grid each.
import { boxAt, cellOf } from "./cells.js";

/**
 * @typedef {object} Sheet A part of a section, with the dimensions that its table must span.
 * @property {InputGrid} input
 * @property {Record<string, number>} fixed The element that a selector holds.
 * @property {{ name: string, places: number[] }[]} free
 */

const MOST_COLUMNS = 8;

/**
 * The dimensions that a selector holds at one element, as a table has room for just two.
 * @param {InputGrid} input
 * @param {InputSections} model
 */
export function selectedDimensions(input, model) {
  /** @type {string[]} */
  const held = model.baselines.length > 0 ? input.by.filter((name) => name === "strategy") : [];
  for (const name of ["group", "strategy"]) {
    const isTooMany = input.by.length - held.length > 2;
    if (isTooMany && input.by.includes(name) && !held.includes(name)) held.push(name);
  }
  return held;
}

/**
 * @param {SectionPart[]} parts
 * @param {InputSections} model
 * @param {Record<string, number>} selected The position of a group, and of a strategy.
 * @returns {Card[]} In the order of the parts. Those that vary in the same one way share a card.
 */
export function cardsOf(parts, model, selected) {
  /** @type {Map<string, Sheet[]>} */
  const alike = new Map();
  for (const part of parts) {
    const sheet = sheetOf(part, model, selected);
    const kind = JSON.stringify(sheet.free.length > 1 ? part : sheet.free);
    if (sheet.free.every((each) => each.places.length > 0))
      alike.set(kind, [...(alike.get(kind) ?? []), sheet]);
  }
  const layouts = [listCard, columnsCard, gridCard];
  return [...alike.values()].map((sheets) =>
    layouts[Math.min(sheets[0].free.length, 2)](sheets, model),
  );
}

/**
 * @param {SectionPart} part
 * @param {InputSections} model
 * @param {Record<string, number>} selected
 * @returns {Sheet}
 */
function sheetOf({ name, only }, model, selected) {
  const input = model.inputs[name];
  const held = selectedDimensions(input, model);
  const free = input.by
    .filter((each) => !held.includes(each))
    .map((each) => {
      const elements = [...model.dimensions[each].elements.entries()];
      const wanted = elements.filter(([, element]) => only[each]?.includes(element.name) ?? true);
      return { name: each, places: wanted.map(([place]) => place) };
    });
  return { input, free, fixed: Object.fromEntries(held.map((each) => [each, selected[each]])) };
}

/**
 * @param {Sheet[]} sheets
 * @param {InputSections} model
 * @returns {Card}
 */
function listCard(sheets, model) {
  const rows = sheets.map(({ input, fixed }) => {
    const box = boxAt(input, model.dimensions, fixed);
    return { name: input.name, label: box.label, note: unitNote(cellOf(box)), boxes: [box] };
  });
  return { title: "", note: "", columns: [], rows };
}

/**
 * @param {Sheet[]} sheets
 * @param {InputSections} model
 * @returns {Card}
 */
function columnsCard(sheets, model) {
  const [{ name, places }] = sheets[0].free;
  const { label, elements } = model.dimensions[name];
  /** @type {Card["rows"]} */
  const rows = places.map((place) => ({
    ...elements[place],
    boxes: sheets.map(({ input, fixed }) =>
      boxAt(input, model.dimensions, { ...fixed, [name]: place }),
    ),
  }));
  const shared = sheets.map(({ input }) => sharedBox(input, elements.length));
  if (places.length === elements.length && shared.some(Boolean)) {
    rows.unshift({ name: "*", label: "All, unless set below", boxes: shared });
  }
  if (sheets.length === 1) return { ...titleOf(sheets[0], model), columns: [], rows };
  const columns = sheets.map((sheet) => ({
    name: sheet.input.name,
    label: sheet.input.label,
    note: [unitNote(sheet.input.cells[0]), heldAt(sheet, model)].filter(Boolean).join(" · "),
  }));
  return { title: label, note: "", columns, rows };
}

/**
 * @param {Sheet[]} sheets
 * @param {InputSections} model
 * @returns {Card}
 */
function gridCard([sheet], model) {
  const { input, fixed, free } = sheet;
  const fitting = free.filter(
    (each) => each.name !== "group" && each.places.length <= MOST_COLUMNS,
  );
  const shortest = free.reduce((one, other) =>
    other.places.length < one.places.length ? other : one,
  );
  const across = fitting.at(-1) ?? shortest;
  const down = free.filter((each) => each !== across);
  /** @type {Record<string, number>[]} */
  let combinations = [{}];
  for (const { name, places } of down) {
    combinations = combinations.flatMap((at) => places.map((place) => ({ ...at, [name]: place })));
  }
  const rows = combinations.map((at) => {
    const elements = down.map(({ name }) => model.dimensions[name].elements[at[name]]);
    return {
      name: elements.map((each) => each.name).join(", "),
      label: elements.map((each) => each.label).join(", "),
      boxes: across.places.map((place) =>
        boxAt(input, model.dimensions, { ...fixed, ...at, [across.name]: place }),
      ),
    };
  });
  const columns = across.places.map((place) => model.dimensions[across.name].elements[place]);
  return { ...titleOf(sheet, model), columns, rows };
}

/**
 * One box for the figure that many elements share, so that nobody types it 800 times.
 * @param {InputGrid} input
 * @param {number} count Of the elements.
 * @returns {Box | null}
 */
function sharedBox(input, count) {
  if (input.by.length > 1 || input.cells.length >= count) return null;
  const cell = input.cells.find((each) => [input.name, `${input.name}[*]`].includes(each.address));
  return cell
    ? { input, at: null, address: cell.address, label: `${input.label} (all, unless set)` }
    : null;
}

/**
 * @param {Sheet} sheet
 * @param {InputSections} model
 */
function titleOf(sheet, model) {
  const { label, description, cells } = sheet.input;
  const unit = unitNote(cells[0]);
  const held = heldAt(sheet, model);
  const notes = [description, unit && `Unit: ${unit}.`, held && `For: ${held}.`];
  return { title: label, note: notes.filter(Boolean).join(" ") };
}

/**
 * @param {Sheet} sheet
 * @param {InputSections} model
 */
function heldAt({ fixed }, model) {
  return Object.entries(fixed)
    .map(([name, place]) => model.dimensions[name].elements[place].label)
    .join("; ");
}

/**
 * A plain % stands in the box itself.
 * @param {GridCell} cell
 */
export const unitNote = (cell) => (cell.unit === "%" ? "" : cell.unit);
