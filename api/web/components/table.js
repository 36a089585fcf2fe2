// A table for reading, with its figures set right.
import { h } from "./dom.js";

const A_FIGURE = /^[-+−]?\d[\d,.]*(%| points| [mb]illion)?( to [-+−]?\d[\d,.]*(%| [mb]illion)?)?$/;

/**
 * @param {string} name
 * @param {string[]} header
 * @param {Child[][]} rows
 */
export function table(name, header, rows) {
  const isFigure = (/** @type {Child} */ cell) => typeof cell === "string" && A_FIGURE.test(cell);
  const kinds = (rows[0] ?? []).map((_, at) => {
    const cells = rows.map((row) => row[at]).filter(Boolean);
    return at > 0 && 2 * cells.filter(isFigure).length >= cells.length ? "number" : null;
  });
  const headings = header.map((text, at) =>
    h(text ? "th" : "td", { scope: text ? "col" : null, class: kinds[at] }, text),
  );
  const lines = rows.map((row) =>
    h(
      "tr",
      {},
      row.map((cell, at) => h("td", { class: kinds[at] }, cell)),
    ),
  );
  const head = header.length > 0 && h("thead", {}, h("tr", {}, headings));
  const frame = { class: "scroll", tabindex: 0, role: "group", "aria-label": name };
  return h("div", frame, h("table", {}, head, h("tbody", {}, lines)));
}
