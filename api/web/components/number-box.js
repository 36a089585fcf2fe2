// A box for a number. It says what it cannot read, and asks about what it could read in two ways.
import { readNumber, showNumber } from "../model/numbers.js";
import { button } from "./controls.js";
import { fill, h, newId } from "./dom.js";

/**
 * @typedef {object} NumberBoxOptions
 * @property {string} label
 * @property {import("../model/numbers.js").Scale} scale
 * @property {boolean} [mayBeEmpty]
 * @property {(value: number | undefined) => void} [onRead] Undefined if it is empty.
 * @property {(text: string) => void} [onUnread]
 * @property {() => void} [onAnswered] Once a question about its text has been.
 *
 * @typedef {ReturnType<typeof numberBox>} NumberBox
 */

const SECONDS_TO_FINISH_TYPING = 0.6;

/** @param {NumberBoxOptions} options */
export function numberBox({ label, scale, mayBeEmpty, onRead, onUnread, onAnswered }) {
  const message = h("div", { class: "message", id: newId(), "aria-live": "polite" });
  const input = h("input", {
    inputmode: "decimal",
    autocomplete: "off",
    "aria-label": label,
    "aria-describedby": message.id,
  });
  const isPerCent = scale.percent || scale.unit?.startsWith("%");
  const element = h("span", { class: isPerCent ? "box per-cent" : "box" }, input);
  let waiting = 0;

  function reading() {
    if (mayBeEmpty && !input.value.trim()) return { value: undefined };
    return readNumber(input.value, scale);
  }

  /**
   * @param {Child} [content]
   * @param {boolean} [isACaveat] The figure counts, but deserves a second look.
   */
  function complain(content, isACaveat = false) {
    input.setAttribute("aria-invalid", String(Boolean(content) && !isACaveat));
    message.classList.toggle("caveat", isACaveat);
    fill(message, content);
  }

  /** Says what is wrong with its text, and whether anything is. */
  function check() {
    clearTimeout(waiting);
    waiting = 0;
    const read = reading();
    if ("mend" in read) complain(read.mend);
    if ("doubt" in read) complain([read.doubt.question, read.doubt.answers.map(answerButton)]);
    return "value" in read;
  }

  /** @param {{ label: string, text: string }} answer */
  function answerButton({ label: says, text }) {
    return button(says, () => {
      input.value = text;
      input.focus();
      take();
      onAnswered?.();
    });
  }

  function take() {
    const read = reading();
    complain();
    clearTimeout(waiting);
    waiting = "value" in read ? 0 : setTimeout(check, 1000 * SECONDS_TO_FINISH_TYPING);
    if ("value" in read) onRead?.(read.value);
    else onUnread?.(input.value);
  }
  input.addEventListener("input", take);

  /** @param {number | null | undefined} value */
  function show(value) {
    input.value = typeof value === "number" ? showNumber(value, scale) : "";
    scale = { ...scale, shown: input.value };
  }

  /** @returns {number | undefined} Undefined also if it cannot be read. */
  function value() {
    const read = reading();
    return "value" in read ? read.value : undefined;
  }

  return { element, input, message, show, value, check, complain };
}
