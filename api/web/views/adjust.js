// Step 2: a model's inputs, with its answer following each edit.
import { button, labelled, workLink } from "../components/controls.js";
import { fill, h } from "../components/dom.js";
import { errorNotice } from "../components/problems.js";
import { soFarPanel } from "../components/so-far.js";
import { openModel } from "../components/work-notices.js";
import { counted } from "../model/numbers.js";
import { inputsOfWork } from "../service/model.js";
import { undoAll } from "../state/edits.js";
import { change, go, onChange, refresh, work } from "../state/state.js";
import { editingOf } from "./adjust/editing.js";
import { CHANGES, inputPages } from "./adjust/input-pages.js";

/** @param {Page} page */
export async function adjust(page) {
  const { signal } = page;
  const [{ outline, notices }, model] = await Promise.all([
    openModel(signal, "boxes"),
    inputsOfWork(signal),
  ]);
  const editing = editingOf(signal);
  const inputs = inputPages({ outline, model, editing, page });
  const reason = reasonField(outline);
  const [count, obstacle] = [h("p", { class: "row" }), h("div")];

  /** @param {SoFar} found */
  function onAnswer(found) {
    editing.take(found);
    if (found.answer) reason.setNeeded(found.needs_reason);
  }

  function onward() {
    const [unread] = Object.values(work.unread);
    if (unread) {
      fill(
        obstacle,
        errorNotice([`${unread.label} is “${unread.text}”. Mend it or undo it first.`]),
      );
      inputs.revealUnread();
    } else if (reason.isMissing()) {
      fill(obstacle, errorNotice(["Say first why the baseline was changed."]));
      panel.open();
      reason.focus();
    } else {
      go("results");
    }
  }

  function showCount() {
    const edits = Object.keys(work.values).length - outline.set_aside.length + (work.patch ? 1 : 0);
    const changed = workLink(`${counted(edits, "input")} changed`, "adjust", { section: CHANGES });
    fill(count, edits > 0 && [changed, button("Undo all", () => [undoAll(), refresh()], "plain")]);
    const unread = Object.keys(work.unread).length;
    const mend = button(`${counted(unread, "figure")} to mend`, inputs.revealUnread, "plain");
    fill(
      obstacle,
      unread > 0 && h("p", { class: "notice caveats" }, "The answer leaves out ", mend, "."),
    );
  }

  const panel = soFarPanel(outline, signal, {
    onward: button("See the results", onward, "primary"),
    also: reason.element,
    foot: count,
    urgent: obstacle,
    onAnswer,
  });
  showCount();
  onChange(showCount, signal);
  page.show(
    { title: outline.title, step: "adjust" },
    h(
      "div",
      { class: "with-menu" },
      inputs.menu,
      h("div", { class: "with-panel" }, h("div", {}, notices, inputs.element), panel.element),
    ),
  );
}

/** @param {Outline} outline */
function reasonField(outline) {
  const oninput = () => change({ view: { ...work.view, reason: text.value || undefined } });
  const text = h("textarea", { rows: 2, maxlength: 2000, oninput }, work.view.reason);
  const options = outline.choices.flatMap((each) => each.options);
  const instead =
    options.some((each) => each.strategy) && !work.view.strategy
      ? " To try out a future instead, choose one in step 1."
      : "";
  const element = labelled(
    "Why was the calibrated baseline changed?",
    text,
    `Name your source. The brief prints this.${instead}`,
  );
  element.hidden = true;
  return {
    element,
    focus: () => text.focus(),
    isMissing: () => !element.hidden && !text.value.trim(),
    setNeeded: (/** @type {boolean} */ isNeeded) => (element.hidden = !isNeeded),
  };
}
