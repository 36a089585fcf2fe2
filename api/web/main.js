// Shows the view that the link names, and shows it again whenever the state asks.
import { fill, h } from "./components/dom.js";
import { showHeader } from "./components/header.js";
import { problemNotice } from "./components/problems.js";
import { isRefusal } from "./service/api.js";
import { sourceOf } from "./state/drafts.js";
import { link, start, work } from "./state/state.js";
import { adjust } from "./views/adjust.js";
import { choose } from "./views/choose.js";
import { compare } from "./views/compare.js";
import { editor } from "./views/editor.js";
import { home } from "./views/home.js";
import { job } from "./views/job.js";
import { results } from "./views/results.js";
import { sheet } from "./views/sheet.js";
import { signIn } from "./views/sign-in.js";
import { validation } from "./views/validation.js";

/** @type {Map<string, (page: Page) => Promise<void> | void>} */
const VIEWS = new Map(
  Object.entries({ adjust, choose, compare, editor, job, results, sheet, validation, key: signIn }),
);

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let leaving = new AbortController();

/**
 * The old page stays, greyed, until the new one has something to show.
 * @param {string} view
 * @param {Place | null} place Null if the link cannot be read.
 * @param {boolean} isNew False if the same place is only drawn again.
 */
async function open(view, place, isNew) {
  leaving.abort();
  leaving = new AbortController();
  const page = pageAt(place ?? {}, leaving.signal, isNew);
  main.setAttribute("aria-busy", "true");
  try {
    if (!place) throw new Error("This link is cut short or damaged. Ask for it again, whole.");
    await (VIEWS.get(view) ?? home)(page);
  } catch (problem) {
    if (page.signal.aborted) return;
    if (isRefusal(problem, 401)) signIn(page, true);
    else showFailure(page, problem);
  }
}

/**
 * @param {Place} place
 * @param {AbortSignal} signal
 * @param {boolean} isNew
 * @returns {Page}
 */
function pageAt(place, signal, isNew) {
  return {
    place,
    signal,
    show({ title, step }, ...content) {
      signal.throwIfAborted();
      const earlier = document.activeElement;
      const focused = earlier?.getAttribute("data-focus");
      showHeader(title, step);
      fill(main, content).removeAttribute("aria-busy");
      document.title = `${title} · Averted`;
      if (isNew) scrollTo(0, 0);
      // Someone on a keyboard would otherwise start from the top after each choice.
      const same = focused && main.querySelector(`[data-focus="${CSS.escape(focused)}"]`);
      (same instanceof HTMLElement ? same : main).focus({ preventScroll: true });
      if (same instanceof HTMLInputElement && earlier instanceof HTMLInputElement)
        carryOn(earlier, same);
    },
  };
}

/**
 * What was being typed while the page was drawn again goes on in the new box.
 * @param {HTMLInputElement} earlier
 * @param {HTMLInputElement} box
 */
function carryOn(earlier, box) {
  if (box.type !== "text") return;
  const isMidway = earlier.value !== earlier.defaultValue;
  if (isMidway) {
    box.value = earlier.value;
    box.dispatchEvent(new Event("input"));
  }
  if (box.value === earlier.value)
    box.setSelectionRange(earlier.selectionStart, earlier.selectionEnd);
  else box.select();
}

/**
 * @param {Page} page
 * @param {unknown} problem
 */
function showFailure(page, problem) {
  const title = "That did not work";
  const { study, scenario_id } = work;
  const afresh =
    sourceOf(work) &&
    h("a", { href: link("choose", { study, scenario_id }) }, "Open the model afresh");
  const back = h("p", { class: "row" }, afresh, h("a", { href: "#/" }, "Go to the first page"));
  page.show(
    { title },
    h("div", { class: "narrow" }, h("h1", {}, title), problemNotice(problem), back),
  );
}

start(open);
