// A card of inputs: a box for each cell, or a row for each with its range and source.
import { unitNote } from "../model/cards.js";
import { cellOf } from "../model/cells.js";
import { counted } from "../model/numbers.js";
import { figureBox, sourceBox } from "./cell-boxes.js";
import { button } from "./controls.js";
import { fill, h, words } from "./dom.js";
import { takePastes } from "./paste.js";

/**
 * @typedef {import("./cell-boxes.js").CellBox} CellBox
 *
 * @typedef {object} Editing What the boxes of a page share.
 * @property {import("./cell-boxes.js").Latest} latest
 * @property {CellBox[]} boxes Each adds itself.
 * @property {boolean} inDetail
 */

const ROWS_AT_ONCE = 60;
const FIELDS = /** @type {const} */ (["value", "low", "high", "source"]);
const DETAILS = FIELDS.map((name) => ({ name, label: words(name) }));

/**
 * @param {Card} card
 * @param {Editing} editing
 */
export function inputCard(card, editing) {
  const shown = editing.inDetail ? inDetail(card) : card;
  const fields = editing.inDetail ? [...FIELDS] : shown.rows[0].boxes.map(() => FIELDS[0]);
  const [body, more, status] = [h("tbody"), h("p", { class: "muted" }), h("div")];
  let count = 0;

  function addRows() {
    const rows = shown.rows.slice(count, count + ROWS_AT_ONCE);
    body.append(
      ...rows.flatMap((row, at) => rowOf(row, count + at, shown.columns, fields, editing)),
    );
    count += rows.length;
    const left = shown.rows.length - count;
    fill(
      more,
      left > 0 && [
        button("Show more", addRows),
        ` ${counted(left, "more row")}. A search finds any of them, and a paste reaches them all.`,
      ],
    );
  }
  addRows();
  body.addEventListener("keydown", moveDown);
  takePastes(body, status, shown, fields, editing);
  const headings = shown.columns.map(({ label, note }) =>
    h("th", { scope: "col" }, label, note && h("small", {}, note)),
  );
  const head = headings.length > 0 && h("thead", {}, h("tr", {}, h("td"), headings));
  const grid = h(
    "table",
    { class: `inputs ${headings.length > 4 ? "wide" : ""} ${editing.inDetail ? "detailed" : ""}` },
    head,
    body,
  );
  return h(
    "section",
    { class: "card" },
    card.title && h("h2", {}, card.title),
    card.note && h("p", { class: "muted" }, card.note),
    status,
    sideways(grid),
    more,
  );
}

/**
 * Enter goes to the box below, as in a spreadsheet.
 * @param {KeyboardEvent} event
 */
function moveDown({ key, target, currentTarget }) {
  const { row, column } = /** @type {HTMLElement} */ (target).dataset;
  if (key !== "Enter" || row === undefined) return;
  const below = /** @type {HTMLElement} */ (currentTarget).querySelector(
    `[data-row="${Number(row) + 1}"][data-column="${column}"]`,
  );
  if (below instanceof HTMLInputElement) {
    below.focus();
    below.select();
  }
}

/**
 * A table that is cut off just at a column would look whole.
 * @param {HTMLElement} grid
 */
function sideways(grid) {
  const frame = h("div", { class: "scroll" }, grid);
  const hint = h(
    "p",
    { class: "muted sideways", hidden: true },
    "Scroll sideways for more columns →",
  );
  new ResizeObserver(() => (hint.hidden = frame.scrollWidth <= frame.clientWidth + 2)).observe(
    frame,
  );
  return [hint, frame];
}

/**
 * @param {Card} card
 * @returns {Card}
 */
function inDetail(card) {
  const rows = card.rows.flatMap((row) =>
    row.boxes.flatMap((box, at) => {
      if (!box) return [];
      const [column, cell] = [card.columns[at], cellOf(box)];
      const label = column ? `${row.label}, ${column.label}` : row.label;
      const note = [unitNote(cell), cell.spread].filter(Boolean).join(" · ");
      return { name: column ? box.address : row.name, label, note, boxes: FIELDS.map(() => box) };
    }),
  );
  return { ...card, columns: DETAILS, rows };
}

/**
 * The boxes, and beneath them a line for their messages, which a box is too narrow to hold.
 * @param {Card["rows"][number]} row
 * @param {number} position
 * @param {Heading[]} columns
 * @param {(keyof Edit)[]} fields
 * @param {Editing} editing
 */
function rowOf(row, position, columns, fields, editing) {
  const boxes = row.boxes.map((box, at) => {
    const field = fields[at];
    return box && (field === "source" ? sourceBox(box) : figureBox(box, field, editing.latest));
  });
  for (const [at, box] of boxes.entries()) {
    if (!box) continue;
    editing.boxes.push(box);
    Object.assign(box.input.dataset, { row: position, column: at });
    if (columns.length > 1) box.message.dataset.about = columns[at].label;
  }
  const heading = h("th", { scope: "row" }, row.label, row.note && h("small", {}, row.note));
  const messages = h(
    "td",
    { colspan: boxes.length + 1 },
    boxes.map((box) => box?.message),
  );
  return [
    h(
      "tr",
      {},
      heading,
      boxes.map((box) => h("td", {}, box?.element)),
    ),
    h("tr", { class: "messages" }, messages),
  ];
}
