// An answer: its question, the finding, what supports it, its figures and its basis.
import { folded } from "./controls.js";
import { h } from "./dom.js";

const SENTENCES_IN_THE_LEAD = 2;

/**
 * @param {Account} account
 * @param {Child} heading
 */
export function answerCard({ headline, figures, basis, basis_sentence: repeated }, heading) {
  const [first, ...others] = headline.filter((sentence) => sentence !== repeated);
  const [lead, rest] = [
    others.slice(0, SENTENCES_IN_THE_LEAD),
    others.slice(SENTENCES_IN_THE_LEAD),
  ];
  const further = rest.slice(SENTENCES_IN_THE_LEAD).join(" ");
  const lines = Object.entries(basis).map(([name, text]) => `${name}: ${text}`);
  return h(
    "section",
    { class: "card answer" },
    heading,
    finding(first),
    lead.length > 0 && h("p", { class: "lead" }, lead.join(" ")),
    keyFigures(figures),
    rest.length > 0 && h("p", { class: "rest" }, rest.slice(0, SENTENCES_IN_THE_LEAD).join(" ")),
    further && folded("More of this answer", () => h("p", { class: "rest" }, further)),
    h("p", { class: "basis" }, lines.join(" · ")),
  );
}

/** @param {string} sentence */
export const finding = (sentence) => h("p", { class: "finding" }, sentence);

/** @param {KeyFigure[]} figures */
export function keyFigures(figures) {
  const items = figures.map(({ text, label, note }) =>
    h("li", {}, h("strong", {}, text), " ", label, " ", h("small", {}, note)),
  );
  return items.length > 0 && h("ul", { class: "figures" }, items);
}
