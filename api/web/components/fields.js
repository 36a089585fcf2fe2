// The fields of a form. Each can be read, checked, and told of a problem that the service found.
import { readNumber, showNumber } from "../model/numbers.js";
import { button, select } from "./controls.js";
import { fill, h, newId } from "./dom.js";
import { numberBox } from "./number-box.js";

/**
 * @typedef {object} Field
 * @property {HTMLElement} element
 * @property {() => HTMLElement} [control] What a label names, unless it holds several.
 * @property {() => any} read Undefined if it is empty.
 * @property {() => boolean} check Shows what cannot be read, and says whether all can.
 * @property {(path: string[], text: string) => boolean} complain Says whether it found the place.
 * @property {() => void} [renew] Takes up a new unit.
 *
 * @typedef {{ percent?: boolean, unit?: string, usual?: number, note?: string }} Unit
 *
 * @typedef {object} Part
 * @property {string} name
 * @property {Field} field
 * @property {string} title
 * @property {string} [hint]
 * @property {boolean} isNeeded
 * @property {boolean} [isSeldomSet]
 */

/**
 * @param {[any, string][]} entries
 * @param {any} initial
 */
export function choiceField(entries, initial) {
  const values = [undefined, ...entries.map(([value]) => value)];
  const labels = ["—", ...entries.map(([, label]) => label)];
  const control = select(
    labels.map((label, at) => [String(at), label]),
    String(values.indexOf(initial)),
  );
  return simpleField(control, () => values[control.selectedIndex]);
}

/**
 * @param {unknown} initial
 * @param {string[]} suggestions
 */
export function textField(initial, suggestions) {
  const offered = h(
    "datalist",
    { id: newId() },
    suggestions.map((value) => h("option", { value })),
  );
  const control = h("input", {
    value: typeof initial === "object" ? null : initial,
    list: offered.id,
  });
  return simpleField(control, () => control.value.trim() || undefined, offered);
}

/**
 * @param {unknown} initial
 * @param {() => Unit} unitNow
 * @returns {Field}
 */
export function numberField(initial, unitNow) {
  const element = h("div");
  const id = newId();
  let unit = unitNow();
  let box = made();
  box.show(typeof initial === "number" ? initial : undefined);

  function made() {
    const fresh = numberBox({ label: "", scale: unit, mayBeEmpty: true });
    fresh.input.removeAttribute("aria-label");
    fresh.input.id = id;
    const after = [unit.unit?.replace(/^%/, ""), unit.note].filter(Boolean).join(". ");
    fill(element, fresh.element, " ", h("small", {}, after), fresh.message);
    return fresh;
  }

  /** A figure that was typed for another input would be read in the wrong unit, so it goes. */
  function renew() {
    if (JSON.stringify(unit) === JSON.stringify(unitNow())) return;
    const typed = Object.keys(unit).length === 0 ? box.input.value : "";
    unit = unitNow();
    box = made();
    box.input.value = typed;
  }

  /** @type {Field["complain"]} */
  function complain(_, text) {
    box.complain(text);
    return true;
  }

  function check() {
    box.complain();
    return box.check();
  }
  return { element, control: () => box.input, read: () => box.value(), check, complain, renew };
}

/**
 * @param {unknown} initial
 * @param {() => Unit} unitNow
 * @param {boolean} mayBeOne Whether one number stands by itself, and not in a list.
 * @returns {Field}
 */
export function numbersField(initial, unitNow, mayBeOne) {
  const unit = unitNow();
  const numbers = [initial].flat().filter((each) => typeof each === "number");
  const value = numbers
    .map((each) => showNumber(each, unit) + (unit.percent ? "%" : ""))
    .join("; ");
  const control = h("input", {
    value,
    size: 32,
    placeholder: unit.percent ? "20%; 40%; 60%" : "One, or several with ; between",
  });
  const readings = () =>
    control.value
      .split(";")
      .filter((text) => text.trim())
      .map((text) => readNumber(text, unit));

  function read() {
    const values = readings().flatMap((each) => ("value" in each ? each.value : []));
    return values.length > 1 || (values.length === 1 && !mayBeOne) ? values : values[0];
  }
  const field = simpleField(control, read);

  function check() {
    const faults = readings().flatMap((each) => {
      if ("doubt" in each)
        return `Write ${each.doubt.answers.map(({ text }) => text).join(" or ")}, whichever you mean.`;
      return "mend" in each ? `${each.mend} Put ; between numbers.` : [];
    });
    field.complain([], faults[0] ?? "");
    return faults.length === 0;
  }
  return { ...field, check };
}

/**
 * @param {any[] | null | undefined} initial
 * @param {(initial: any) => Field} make
 * @param {boolean} isNeeded
 * @returns {Field}
 */
export function listField(initial, make, isNeeded) {
  /** @type {Field[]} */
  let items = [];
  const [list, message] = [h("div"), h("div", { class: "message" })];

  /** @param {any} [value] */
  function add(value) {
    const item = make(value);
    item.control?.().setAttribute("aria-label", `Choice ${items.length + 1}`);
    const row = h("div", { class: "item" }, item.element, button("Remove", remove, "plain"));

    function remove() {
      items = items.filter((each) => each !== item);
      row.remove();
    }
    items.push(item);
    list.append(row);
  }
  for (const value of initial?.length ? initial : isNeeded ? [undefined] : []) add(value);
  const filled = () => items.filter((item) => item.read() !== undefined);

  /** @type {Field["complain"]} */
  function complain([position, ...rest], text) {
    if (!filled()[Number(position)]?.complain(rest, text)) message.textContent = text;
    return true;
  }

  function check() {
    fill(message);
    return allHold(filled().map((item) => item.check()));
  }
  const read = () => (filled().length > 0 ? filled().map((item) => item.read()) : undefined);
  return {
    element: h(
      "div",
      {},
      list,
      button("Add one", () => add()),
      message,
    ),
    read,
    check,
    complain,
  };
}

/**
 * @param {Part[]} parts
 * @returns {Field}
 */
export function recordField(parts) {
  const inOrder = [
    ...parts.filter((each) => each.isNeeded),
    ...parts.filter((each) => !each.isNeeded),
  ];
  const [usual, seldom] = [false, true].map((kind) =>
    inOrder.filter((each) => Boolean(each.isSeldomSet) === kind),
  );
  const more =
    seldom.length > 0 && h("details", {}, h("summary", {}, "More options"), seldom.map(framed));
  const element = h(
    "div",
    { onchange: () => parts.forEach(({ field }) => field.renew?.()) },
    usual.map(framed),
    more,
  );

  function read() {
    const given = parts
      .map(({ name, field }) => [name, field.read()])
      .filter(([, value]) => value !== undefined);
    return given.length > 0 ? Object.fromEntries(given) : undefined;
  }

  /** @param {Part} part */
  function holds({ field, isNeeded, isSeldomSet }) {
    const isEmpty = field.read() === undefined;
    const mayStayEmpty = isEmpty && !isNeeded && !field.control;
    const isSound =
      mayStayEmpty ||
      (field.check() && !(isEmpty && isNeeded && field.complain([], "This is needed.")));
    if (!isSound && isSeldomSet && more) more.open = true;
    return isSound;
  }

  /** @type {Field["complain"]} */
  function complain([name, ...rest], text) {
    const part =
      parts.find((each) => each.name === name) ?? (name === undefined ? inOrder[0] : undefined);
    if (part?.isSeldomSet && more) more.open = true;
    return part?.field.complain(rest, text) ?? false;
  }
  return { element, read, complain, check: () => allHold(parts.map(holds)) };
}

/** @param {Part} part */
function framed({ field, title, hint, isNeeded }) {
  const [name, note] = [isNeeded ? `${title} (needed)` : title, hint && h("small", {}, hint)];
  const control = field.control?.();
  if (!control)
    return h("fieldset", { class: "field" }, h("legend", {}, name), note, field.element);
  control.id ||= newId();
  return h("div", { class: "field" }, h("label", { for: control.id }, name), note, field.element);
}

/**
 * @param {HTMLElement} control
 * @param {() => any} read
 * @param {Child} [beside]
 * @returns {Field}
 */
function simpleField(control, read, beside) {
  const message = h("div", { class: "message", id: newId(), "aria-live": "polite" });
  control.setAttribute("aria-describedby", message.id);

  /** @type {Field["complain"]} */
  function complain(_, text) {
    message.textContent = text;
    control.setAttribute("aria-invalid", String(Boolean(text)));
    return true;
  }
  const element = h("div", {}, control, beside, message);
  return { element, control: () => control, read, complain, check: () => complain([], "") };
}

/** @param {boolean[]} checks Every one is made, so that each fault is shown. */
const allHold = (checks) => checks.every(Boolean);
