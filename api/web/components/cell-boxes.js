// The boxes of a cell's value, range and source. They show the work, and write to it.
import { cellOf, splitAddress } from "../model/cells.js";
import { showNumber, tidy } from "../model/numbers.js";
import { boxName, editAt, enter, leaveUnread } from "../state/edits.js";
import { work } from "../state/state.js";
import { button } from "./controls.js";
import { fill, h } from "./dom.js";
import { numberBox } from "./number-box.js";

/**
 * @typedef {(box: Box) => GridCell} Latest A box's cell as the service last worked it out.
 *
 * @typedef {object} CellBox
 * @property {Box} box
 * @property {keyof Edit} field
 * @property {HTMLElement} element
 * @property {HTMLInputElement} input
 * @property {HTMLElement} message
 * @property {(content?: Child, isACaveat?: boolean) => void} complain
 * @property {(isForced?: boolean) => void} update Unless forced, it leaves what is being typed.
 */

const NAMES = { value: "", low: "Low end of ", high: "High end of " };

/**
 * @param {Box} box
 * @param {"value" | "low" | "high"} field
 * @param {Latest} latest
 * @returns {CellBox}
 */
export function figureBox(box, field, latest) {
  const { address } = box;
  const original = cellOf(box);
  const [was, label] = [original[field], NAMES[field] + box.label];
  const scale = { percent: original.percent, unit: original.unit, usual: was ?? original.value };
  const number = numberBox({
    label,
    scale,
    mayBeEmpty: field !== "value",
    onRead: (value) => enter([entryFor(box, field, value ?? null)]),
    onUnread: (text) => leaveUnread(address, field, { label, text }),
  });
  const note = h("small", { class: "was" });
  const undo = button("undo", takeBack, "plain");
  undo.setAttribute("aria-label", `Undo ${label}`);
  // Tab must go from box to box, as in a spreadsheet, so the keyboard undoes with Escape.
  Object.assign(undo, { tabIndex: -1, title: "Or press Escape in the box" });
  number.input.addEventListener("keydown", (event) => event.key === "Escape" && takeBack());
  let noted = "";

  function takeBack() {
    enter([{ address, field, to: undefined }]);
    number.complain();
    update(true);
    number.input.focus();
  }

  function update(isForced = false) {
    const [own, unread] = [editAt(address)[field], work.unread[boxName(address, field)]];
    const now = own === undefined ? latest(box)[field] : own;
    if (isForced || document.activeElement !== number.input) {
      if (unread) number.input.value = unread.text;
      else number.show(own === undefined ? readable(now) : now);
      if (unread && !number.message.hasChildNodes()) number.check();
    }
    const isOwn = own !== undefined || Boolean(unread);
    number.element.classList.toggle("changed", isOwn);
    number.element.classList.toggle("moved", !isOwn && !isSame(now, was));
    const text =
      isOwn || !isSame(now, was)
        ? `was ${was === null ? "empty" : showNumber(readable(was) ?? was, scale)}`
        : "";
    // Made anew, the button would vanish from under a click.
    if (noted !== text + isOwn) fill(note, text, isOwn && [" · ", undo]);
    noted = text + isOwn;
  }

  number.input.addEventListener(
    "change",
    () => work.unread[boxName(address, field)] && number.check(),
  );
  update(true);
  return { ...number, box, field, update, element: h("div", {}, number.element, note) };
}

/**
 * @param {Box} box
 * @returns {CellBox}
 */
export function sourceBox(box) {
  const { address } = box;
  const oninput = () => enter([{ address, field: "source", to: input.value.trim() || undefined }]);
  const input = h("input", {
    "aria-label": `Your source for ${box.label}`,
    placeholder: "Your source",
    maxlength: 500,
    oninput,
  });
  const cited = h("small", {});

  function update(isForced = false) {
    const { source, value } = editAt(address);
    const old = cellOf(box).source;
    if (isForced || document.activeElement !== input) input.value = source ?? "";
    cited.textContent = old ? `${source || value !== undefined ? "Was: " : ""}${old}` : "";
  }
  update(true);
  const element = h("div", { class: "source" }, input, cited);
  return { box, field: "source", element, input, message: h("div"), complain() {}, update };
}

/**
 * Typing the old figure undoes an edit, unless a choice or another edit could move this box: then it
 * holds the box where it was.
 * @param {Box} box
 * @param {"value" | "low" | "high"} field
 * @param {number | null} to
 * @returns {import("../state/edits.js").Entry}
 */
export function entryFor(box, field, to) {
  const isAsItWas = isSame(to, cellOf(box)[field]) && !mayBeMoved(box, field);
  return { address: box.address, label: box.label, field, to: isAsItWas ? undefined : to };
}

/**
 * By a choice, by its value, by an edit of many cells, by that of a strategy that it follows, or as one of some
 * shares that sum to 1.
 * @param {Box} box
 * @param {string} field
 */
function mayBeMoved(box, field) {
  if (box.input.set_by_variants) return true;
  if (field !== "value" && editAt(box.address).value !== undefined) return true;
  const { name, keys } = splitAddress(box.address);
  const isOfAWhole = cellOf(box).spread.startsWith("Dirichlet");
  return Object.keys(work.values).some((address) => {
    const other = splitAddress(address);
    if (other.name !== name || address === box.address) return false;
    const reaches = other.keys.every(
      (key, axis) => key === keys[axis] || key === "*" || box.input.by[axis] === "strategy",
    );
    return reaches || isOfAWhole;
  });
}

/**
 * @param {number | null | undefined} one
 * @param {number | null | undefined} other
 */
function isSame(one, other) {
  return typeof one === "number" && typeof other === "number"
    ? tidy(one) === tidy(other)
    : one === other;
}

/**
 * A figure that was worked out or fitted has more digits than anyone reads. It counts in full.
 * @param {number | null | undefined} value
 */
function readable(value) {
  if (typeof value !== "number" || Number(value.toPrecision(6)) === value) return value;
  return Math.abs(value) < 1e4 ? Number(value.toPrecision(4)) : Math.round(value);
}
