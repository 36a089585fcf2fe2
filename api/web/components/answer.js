// An answer: its question, the finding, what supports it, its figures and its basis.
import { folded } from "./controls.js";
import { h } from "./dom.js";

const [LETTERS_IN_SIGHT, SENTENCES_IN_SIGHT] = [250, 2];
const TOO_FEW_TO_FOLD = 60;
const A_LARGE_NUMBER = /(\S*\d (?:million|billion|trillion))/;

/**
 * @param {Account} account
 * @param {HTMLElement} heading
 */
export function answerCard(
  { headline, repeated, figures, basis, basis_in_short: phrases },
  heading,
) {
  const [first, ...others] = headline.filter((sentence) => !repeated.includes(sentence));
  const [lead, rest] = parted(others);
  const whom = basis.For && h("span", { class: "whom" }, basis.For);
  return h(
    "section",
    { class: "card answer" },
    h("div", { class: "kicker" }, heading, whom),
    finding(first),
    lead.length > 0 && h("p", { class: "lead" }, unbroken(lead.join(" "))),
    rest.length > 0 && folded("More", () => h("p", {}, rest.join(" "))),
    keyFigures(figures),
    h("p", { class: "basis" }, phrases.join(" · ")),
  );
}

/**
 * The first one or two, and the rest.
 * @param {string[]} sentences
 */
function parted(sentences) {
  const letters = (/** @type {string[]} */ some) => some.join(" ").length;
  const fit = letters(sentences.slice(0, SENTENCES_IN_SIGHT)) <= LETTERS_IN_SIGHT;
  const at = fit ? SENTENCES_IN_SIGHT : 1;
  const rest = sentences.slice(at);
  return letters(rest) <= TOO_FEW_TO_FOLD ? [sentences, []] : [sentences.slice(0, at), rest];
}

/** @param {string} text No line is to end between "1.32" and "billion". */
const unbroken = (text) =>
  text
    .split(A_LARGE_NUMBER)
    .map((part, at) => (at % 2 ? h("span", { class: "whole" }, part) : part));

/** @param {string} sentence */
export const finding = (sentence) => h("p", { class: "finding" }, unbroken(sentence));

/** @param {KeyFigure[]} figures */
export function keyFigures(figures) {
  const items = figures.map(({ text, label, note }) =>
    h("li", {}, h("strong", {}, text), " ", label, " ", h("small", {}, note)),
  );
  return items.length > 0 && h("ul", { class: "figures" }, items);
}
