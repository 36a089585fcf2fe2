// A scenario as JSON, with each problem at its line, and its diagram and answer beside it.
import { finding } from "../components/answer.js";
import { chart } from "../components/chart.js";
import { codeBox } from "../components/code-box.js";
import { actionButton, button } from "../components/controls.js";
import { fill, h } from "../components/dom.js";
import { caveats, errorNotice, problemNotice } from "../components/problems.js";
import { openModel } from "../components/work-notices.js";
import { laidOut, lineOf } from "../model/json-text.js";
import { Refusal, isRefusal, pause, post, send, withQuery } from "../service/api.js";
import { workingCopy } from "../service/model.js";
import { jsonDraft, keepJsonDraft, sourceOf } from "../state/drafts.js";
import { begin, go, work } from "../state/state.js";

const TO_LEARN_FROM = "sick-sicker";
const SECONDS_TO_FINISH_TYPING = 0.5;

/** @param {Page} page */
export async function editor(page) {
  const { signal } = page;
  const { original, parent, title, notices } = await opened(signal);
  const draft = jsonDraft(work);
  let textsParent = draft?.parent ?? parent;
  const box = codeBox("Scenario", check);
  const [beside, status] = [h("div", { "aria-live": "polite" }), h("div")];
  let checking = new AbortController();
  /** @type {string | null} */
  let undone = null;

  async function check() {
    const text = box.text.value;
    if (text === original) textsParent = parent;
    keepJsonDraft(work, text === original ? null : { text, parent: textsParent });
    if (text !== original) undone = null;
    checking.abort();
    const { signal: latest } = (checking = new AbortController());
    beside.classList.add("stale");
    await pause(SECONDS_TO_FINISH_TYPING);
    const shown = await reviewOf(text, box, latest).catch(problemNotice);
    if (!latest.aborted) fill(beside, shown).classList.remove("stale");
  }

  /** @param {string} text */
  function setText(text) {
    box.set(text);
    box.text.focus({ preventScroll: true });
    fill(status);
    check();
  }

  function askToUndo() {
    const yes = button("Yes, undo them", () => {
      const mine = box.text.value;
      setText(original);
      undone = mine;
      fill(
        status,
        h(
          "p",
          { class: "notice" },
          "Your edits are undone. ",
          button("Bring them back", () => setText(mine), "plain"),
        ),
      );
    });
    fill(
      status,
      h(
        "div",
        { class: "notice caveats row", role: "alert" },
        h("p", {}, "Undo every edit of this text?"),
        yes,
        button("No", () => fill(status)),
      ),
    );
    yes.focus();
  }

  /** Setting the text empties the browser's own list of what can be undone. */
  box.text.addEventListener("keydown", (event) => {
    if (undone === null || event.key !== "z" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    setText(undone);
  });

  async function save() {
    const { id } = await post(withQuery("v1/scenarios", textsParent), box.text.value, {
      once: true,
    });
    keepJsonDraft(work, null);
    begin({ scenario_id: id });
    go("choose");
  }

  signal.addEventListener("abort", () => checking.abort());
  box.set(draft?.text ?? original);
  if (draft) fill(status, aboutTheDraft(JSON.stringify(draft.parent) === JSON.stringify(parent)));
  const buttons = h(
    "div",
    { class: "row" },
    button("Undo all edits", askToUndo),
    actionButton("Save as a new scenario", status, save, "primary"),
  );
  page.show(
    { title: title ?? "JSON editor", step: title && "adjust" },
    h("div", { class: "heading" }, h("h1", {}, "JSON editor"), buttons),
    notices,
    status,
    h("div", { class: "pair" }, box.element, beside),
  );
  await check();
}

/** @param {boolean} isOfTheSameWork */
function aboutTheDraft(isOfTheSameWork) {
  const lacks =
    " It was begun with other choices or edits than you have now. “Undo all edits” starts again from those that you have.";
  return h(
    "p",
    { class: isOfTheSameWork ? "notice" : "notice caveats" },
    "This is your unsaved text from before.",
    !isOfTheSameWork && lacks,
  );
}

/**
 * The text starts from the work, with its choices and edits built in.
 * @param {AbortSignal} signal
 */
async function opened(signal) {
  const { outline, notices } = sourceOf(work) ? await openModel(signal, "json") : {};
  const isEdited =
    work.variants.length > 0 || Object.keys(work.values).length > 0 || Boolean(work.patch);
  const id = outline && isEdited ? await workingCopy(outline, signal) : work.scenario_id;
  const study = work.study ?? TO_LEARN_FROM;
  const path = id
    ? `v1/scenarios/${encodeURIComponent(id)}`
    : `v1/studies/${encodeURIComponent(study)}`;
  const text = await (await send("GET", path, undefined, { signal })).text();
  const parent = id ? { parent_id: id } : { study: work.study };
  return { original: laidOut(text, "scenario"), parent, title: outline?.title, notices };
}

/**
 * @param {string} text
 * @param {ReturnType<typeof codeBox>} box
 * @param {AbortSignal} signal
 * @returns {Promise<Child>}
 */
async function reviewOf(text, box, signal) {
  try {
    const { warnings } = await post("v1/scenarios/check", text, { signal });
    box.mark([]);
    return [await answerOf(text, signal), caveats(warnings), diagramOf(text, signal)];
  } catch (problem) {
    if (!isRefusal(problem, 422)) throw problem;
    const marks = problem.errors.map((each) => ({ line: lineOf(each, text), text: each.detail }));
    marks.sort((one, other) => one.line - other.line);
    box.mark(marks);
    return errorNotice(
      marks.map(({ line, text: detail }) => [
        button(`Line ${line}`, () => box.goTo(line), "plain"),
        ` ${detail}`,
      ]),
    );
  }
}

/**
 * @param {string} text
 * @param {AbortSignal} signal
 */
async function answerOf(text, signal) {
  const heading = h("h2", { class: "eyebrow" }, "The scenario is valid");
  try {
    const [first, ...rest] = (
      await post("v1/preview?tables=&headline=true", `{"scenario": ${text}}`, { signal })
    ).headline;
    return h(
      "section",
      { class: "card answer" },
      heading,
      finding(first),
      h("p", {}, rest.join(" ")),
    );
  } catch (problem) {
    const isTooLarge =
      problem instanceof Refusal &&
      problem.errors.some((each) => each.detail.includes("max_preview"));
    if (!isTooLarge) throw problem;
    return h(
      "section",
      { class: "card" },
      heading,
      h("p", {}, "It is too large to answer as you type. Save it to see its results."),
    );
  }
}

/**
 * @param {string} text
 * @param {AbortSignal} signal
 */
function diagramOf(text, signal) {
  const drawn = chart(
    "The model",
    (width) => send("POST", `v1/drafts/diagram.svg?width=${width}`, text, { signal }),
    signal,
  );
  return h("section", { class: "card" }, drawn.element);
}
