// The answer so far, which follows each edit. On a phone it is a bar at the foot of the screen.
import { counted } from "../model/numbers.js";
import { questionCalled } from "../model/questions.js";
import { pause, post } from "../service/api.js";
import { answerSoFar, draftRequest, soundRequest } from "../service/model.js";
import { onChange, work } from "../state/state.js";
import { finding } from "./answer.js";
import { button } from "./controls.js";
import { fill, h } from "./dom.js";
import { caveats, errorNotice, problemNotice } from "./problems.js";

/**
 * @typedef {object} PanelOptions
 * @property {HTMLElement} onward
 * @property {Child} [also] For beneath the figures.
 * @property {Child} [foot] For just above that button, where it does not scroll away.
 * @property {Child} [urgent] For what must be seen on a phone too.
 * @property {(found: SoFar) => void} [onAnswer]
 */

const SECONDS_TO_FINISH_TYPING = 0.3;
const QUICK_DRAWS = 500;

/**
 * @param {Outline} outline
 * @param {AbortSignal} signal
 * @param {PanelOptions} options
 */
export function soFarPanel(outline, signal, { onward, also, foot, urgent, onAnswer }) {
  const headline = h(
    "div",
    { class: "headline", "aria-live": "polite" },
    h("p", { class: "muted" }, "Working out the answer…"),
  );
  const [figures, sure] = [h("div"), h("p", { class: "muted" })];
  const toggle = button("Figures", () => setOpen(!element.classList.contains("open")));
  const element = h(
    "aside",
    { class: "card so-far", "aria-label": "The answer so far" },
    h(
      "div",
      { class: "told" },
      h("h2", { class: "eyebrow" }, "The answer so far"),
      headline,
      h("div", { class: "more" }, figures, sure, also),
    ),
    h("div", { class: "more" }, foot),
    urgent,
    h("div", { class: "onward" }, toggle, onward),
  );
  let asked = "";
  let asking = new AbortController();

  /** @param {boolean} isOpen */
  function setOpen(isOpen) {
    element.classList.toggle("open", isOpen);
    toggle.setAttribute("aria-expanded", String(isOpen));
  }

  async function follow() {
    const request = JSON.stringify(draftRequest());
    if (request === asked) return;
    const delay = asked ? SECONDS_TO_FINISH_TYPING : 0;
    asked = request;
    asking.abort();
    const { signal: latest } = (asking = new AbortController());
    element.classList.add("stale");
    await pause(delay);
    try {
      show(await answerSoFar({ analysis: quickAnalysis(outline) }, latest));
      if (figures.hasChildNodes()) sure.textContent = await howSure(outline, latest);
    } catch (problem) {
      if (!latest.aborted) showOnly(problemNotice(problem));
    }
  }

  /** @param {SoFar} found */
  function show(found) {
    const { problems, answer, now } = found;
    onAnswer?.(found);
    if (problems.length > 0) return showOnly(errorNotice(problems.map((each) => each.text)));
    if (!answer || !now)
      return showOnly(
        h("p", {}, "The model is too large to answer as you go. The results will tell."),
      );
    const [first] = answer.sentences;
    const reversal = found.reversal && h("p", { class: "reversal" }, found.reversal);
    showOnly([finding(first), reversal, shift(found)]);
    // The lines say what each figure was, but an aversion, say, is in the finding alone.
    const isInLines = outline.opening === "deterministic" || found.finding_before === first;
    const before = !isInLines && found.finding_before;
    fill(
      figures,
      caveats(found.new_caveats, { shown: 1 }),
      before && h("p", { class: "muted" }, `Before your edits: ${before}`),
      bars(now.bars),
      lines(now, found.before),
    );
  }

  /** @param {Child} content */
  function showOnly(content) {
    element.classList.remove("stale");
    fill(headline, content);
    fill(figures);
    fill(sure);
  }

  setOpen(false);
  onChange(follow, signal);
  signal.addEventListener("abort", () => asking.abort());
  follow();
  return { element, open: () => setOpen(true) };
}

/**
 * The model's own question, unless that needs a figure or draws.
 * @param {Outline} outline
 */
function quickAnalysis(outline) {
  const { analysis, settings } = questionCalled(outline, outline.opening);
  return settings.some((each) => each.needed) || "iterations" in analysis ? undefined : analysis;
}

/**
 * An extra, which a model that is too large for it goes without.
 * @param {Outline} outline
 * @param {AbortSignal} signal
 * @returns {Promise<string>}
 */
async function howSure(outline, signal) {
  if (!outline.analyses.includes("psa") || outline.opening !== "deterministic") return "";
  await pause(1); // the next edit often comes first
  const request = {
    ...soundRequest(outline),
    view: { ...work.view, about: "uncertainty" },
    analysis: { type: "psa", iterations: QUICK_DRAWS },
  };
  const told = await post("v1/preview?tables=&headline=true", request, { signal }).catch(
    () => null,
  );
  signal.throwIfAborted();
  const sure = told?.headline.find((/** @type {string} */ sentence) =>
    /draw|interval/.test(sentence),
  );
  return sure ? `A quick look, with ${QUICK_DRAWS} draws: ${sure}` : "";
}

/**
 * What a phone has room for beside the finding: one figure that moved, and whether to look closer.
 * @param {SoFar} found
 */
function shift({ now, before, reversal, new_caveats: doubts }) {
  const moved = now?.lines.flatMap((line, at) => {
    const old = before?.lines[at];
    return old && old.text !== line.text ? `${line.label}: ${old.text} → ${line.text}` : [];
  });
  const unmoved = now?.compared
    ? `No main figure moves for ${now.compared}`
    : "No main figure moves";
  const told = before !== null && (moved?.at(-1) ?? (!reversal && unmoved));
  const warning =
    doubts.length > 0 && h("strong", {}, ` · ${counted(doubts.length, "new caveat")}`);
  return told && h("p", { class: "shift" }, told, warning);
}

/** @param {GlanceLine[]} levels */
function bars(levels) {
  const values = levels.map((each) => each.value ?? 0);
  if (levels.length === 0 || Math.min(...values) < 0) return null;
  const rows = levels.map(({ strategy, text }, at) => {
    const bar = h("span", { class: at > 0 ? "bar ours" : "bar" });
    bar.style.width = `${(100 * values[at]) / (Math.max(...values) || 1)}%`;
    return [h("span", {}, strategy), h("span", {}, bar), h("span", {}, text)];
  });
  const { label, scope } = levels[0];
  return [
    h("p", { class: "muted" }, scope ? `${label}, ${scope}` : label),
    h("div", { class: "bars" }, rows),
  ];
}

/**
 * @param {Glance} now
 * @param {Glance | null} before
 */
function lines(now, before) {
  const wasNothing =
    before?.lines.every((each) => !each.value) && now.lines.some((each) => each.value);
  const rows = now.lines.map(({ label, text }, at) => {
    const old = (!wasNothing && before?.lines[at]?.text) || text;
    return h(
      "tr",
      {},
      h("th", { scope: "row" }, label),
      h(
        "td",
        { class: "number" },
        h("strong", {}, text),
        old !== text && h("small", {}, ` was ${old.toLowerCase()}`),
      ),
    );
  });
  return h(
    "table",
    {},
    h("caption", {}, now.compared, wasNothing && ". Before your edits they were the same."),
    h("tbody", {}, rows),
  );
}
