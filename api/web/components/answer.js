// An answer: its question, the finding, what supports it, its figures and its basis.
import { folded } from "./controls.js";
import { h } from "./dom.js";

const SENTENCES_IN_SIGHT = 2;

/**
 * @param {Account} account
 * @param {Child} heading
 */
export function answerCard({ headline, figures, basis, basis_sentence: repeated }, heading) {
  const [first, ...others] = headline.filter((sentence) => sentence !== repeated);
  const [lead, rest] = parted(others);
  const lines = Object.entries(basis).map(([name, text]) => `${name}: ${text}`);
  return h(
    "section",
    { class: "card answer" },
    heading,
    finding(first),
    lead.length > 0 && h("p", { class: "lead" }, lead.join(" ")),
    rest.length > 0 && folded("More of this answer", () => h("p", {}, rest.join(" "))),
    keyFigures(figures),
    h("p", { class: "basis" }, lines.join(" · ")),
  );
}

/**
 * The first few and the rest. An "It" is never parted from the sentence that it points to.
 * @param {string[]} sentences
 */
function parted(sentences) {
  const at = sentences.findIndex(
    (each, position) => position >= SENTENCES_IN_SIGHT && !each.startsWith("It "),
  );
  return at < 0 ? [sentences, []] : [sentences.slice(0, at), sentences.slice(at)];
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
