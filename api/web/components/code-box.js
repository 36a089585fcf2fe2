// A box for JSON, with line numbers, and each problem written at its line.
import { fill, h } from "./dom.js";

/** @typedef {{ line: number, text: string }} Mark Lines count from 1. */

/**
 * @param {string} label
 * @param {() => void} onEdit
 */
export function codeBox(label, onEdit) {
  const text = h("textarea", {
    "aria-label": label,
    spellcheck: "false",
    wrap: "off",
    autocapitalize: "off",
  });
  const numbers = h("pre", { "aria-hidden": "true" });
  const marks = h("div", { "aria-hidden": "true" });
  // The text is as tall as its lines, so it scrolls as one with the numbers and the marks.
  const element = h("div", { class: "code" }, h("div", {}, numbers, text, marks));

  function number() {
    const count = text.value.split("\n").length;
    if (text.rows === count + 2) return;
    text.rows = count + 2;
    numbers.textContent = Array.from({ length: count }, (_, at) => at + 1).join("\n");
    fill(marks); // their lines have moved
  }
  text.addEventListener("input", () => [number(), onEdit()]);

  /** @param {string} value */
  function set(value) {
    text.value = value;
    number();
  }

  /** @param {Mark[]} found */
  function mark(found) {
    const lines = [...new Set(found.map((each) => each.line))].map((line) => {
      const told = found.filter((each) => each.line === line).map((each) => each.text);
      const band = h("div", { class: "mark" }, h("span", {}, told.join(" ")));
      band.style.setProperty("--line-number", String(line - 1));
      return band;
    });
    fill(marks, lines);
  }

  /** @param {number} line */
  function goTo(line) {
    const lines = text.value.split("\n", line);
    const end = lines.join("\n").length;
    text.focus({ preventScroll: true });
    text.setSelectionRange(end - lines[lines.length - 1].trimStart().length, end);
    element.scrollTop = parseFloat(getComputedStyle(text).lineHeight) * (line - 4);
    element.scrollIntoView({ block: "nearest" });
  }

  return { element, text, set, mark, goTo };
}
