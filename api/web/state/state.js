// The one place that holds the state: the user's work, and where they are.
//
// The link has both, so it can be shared. But each step of the history also names its line of
// work, and going back to it keeps the latest of that work. So Back never undoes an edit.
import { keepDraft } from "./drafts.js";
import { keep, randomName, recall } from "./storage.js";

/** @type {Work} */
const BLANK = { variants: [], view: {}, values: {}, spread: "follow", unread: {}, asked: {} };
const OF_THE_JOB = ["variants", "view", "values", "spread", "patch", "label", "own"];
const OF_THE_WORK = [...OF_THE_JOB, "study", "scenario_id", "unread", "asked", "latest", "pinned"];
const SECONDS_BETWEEN_LINKS = 0.35; // Safari refuses to rewrite its history more often

const changes = new EventTarget();
let line = "";
let view = "";
/** @type {Place} */
let place = {};
let rewriting = 0;
let isPressed = false;
/** @type {(view: string, place: Place | null, isNew: boolean) => void} */
let show = () => {};

/** Read it freely; change it with `change` alone. */
export let work = BLANK;

/** @param {typeof show} showView */
export function start(showView) {
  show = showView;
  addEventListener("popstate", arrive);
  // A list that drops down takes the button's release for itself.
  addEventListener(
    "pointerdown",
    ({ target }) => (isPressed = !(target instanceof HTMLSelectElement)),
  );
  for (const end of ["pointerup", "pointercancel", "contextmenu", "keydown"])
    addEventListener(end, () => setTimeout(() => (isPressed = false)), true);
  arrive();
}

/** @param {Partial<Work>} part */
export function change(part) {
  const isAnotherJob = OF_THE_JOB.some((name) => name in part);
  work = { ...work, ...(isAnotherJob && { pinned: undefined }), ...part };
  keep("sessionStorage", line, work);
  if ("values" in part || "variants" in part || "view" in part) keepDraft(line, work);
  rewriteLink();
  changes.dispatchEvent(new Event("change"));
}

/**
 * @param {string} form
 * @returns {any} What it held when it was last seen in this line of work, or null.
 */
export const unsent = (form) => recall("sessionStorage", `${line} ${form}`);

/**
 * @param {string} form
 * @param {unknown} content
 */
export const keepUnsent = (form, content) => keep("sessionStorage", `${line} ${form}`, content);

/**
 * @param {() => void} listener
 * @param {AbortSignal} signal
 */
export function onChange(listener, signal) {
  changes.addEventListener("change", listener, { signal });
}

/**
 * Goes elsewhere with the same work.
 * @param {string} to
 * @param {Place} [at]
 * @param {{ replace?: boolean }} [how]
 */
export function go(to, at = {}, { replace = false } = {}) {
  const isHere = to === view && JSON.stringify(at) === JSON.stringify(place);
  [view, place] = [to, at];
  history[replace || isHere ? "replaceState" : "pushState"]({ line }, "", linkWithWork(to, at));
  show(view, place, true);
}

/** Draws the same place again, as the work has changed. */
export function refresh() {
  // A box is left as a click begins, and the click would be lost if its target were replaced.
  if (isPressed) setTimeout(refresh, 150);
  else show(view, place, false);
}

/**
 * Starts another line of work. The edits of this one stay among the drafts.
 * @param {Partial<Work>} fresh
 */
export function begin(fresh) {
  line = randomName();
  work = { ...BLANK, ...withoutEmpties(fresh) };
  keep("sessionStorage", line, work);
}

/**
 * Replaces the work in place, so that going back finds the new work too.
 * @param {Partial<Work>} part
 */
export function changeKeepingDraft(part) {
  keepDraft(randomName(), work);
  change(part);
}

/**
 * @param {string} to
 * @param {Place & Partial<Work>} [state]
 */
export const link = (to, state = {}) =>
  `#/${to}?${encodeURIComponent(JSON.stringify(withoutEmpties(state)))}`;

/**
 * @param {string} to
 * @param {Place} at
 */
export const linkWithWork = (to, at) => link(to, { ...work, ...at });

function arrive() {
  clearTimeout(rewriting);
  rewriting = 0;
  const [, name = "", text] = location.hash.match(/^#\/(\w*)\??(.*)/) ?? [];
  const state = parsed(text || "{}");
  const entries = Object.entries(state ?? {});
  view = name;
  place = Object.fromEntries(entries.filter(([key]) => !OF_THE_WORK.includes(key)));
  const known = history.state?.line && recall("sessionStorage", history.state.line);
  if (known) [line, work] = [history.state.line, known];
  else begin(Object.fromEntries(entries.filter(([key]) => OF_THE_WORK.includes(key))));
  const hasModel = Boolean(work.study ?? work.scenario_id);
  history.replaceState({ line }, "", hasModel ? linkWithWork(view, place) : undefined);
  show(view, state && place, true);
}

/**
 * @param {string} text
 * @returns {object | null}
 */
function parsed(text) {
  try {
    const state = JSON.parse(decodeURIComponent(text));
    return typeof state === "object" ? state : null;
  } catch {
    return null;
  }
}

function rewriteLink() {
  const write = () => history.replaceState({ line }, "", linkWithWork(view, place));
  if (!rewriting) write();
  clearTimeout(rewriting);
  rewriting = setTimeout(() => {
    rewriting = 0;
    write();
  }, 1000 * SECONDS_BETWEEN_LINKS);
}

/**
 * @template {object} T
 * @param {T} parts
 * @returns {Partial<T>} Without what is null or holds nothing.
 */
export function withoutEmpties(parts) {
  const holdsSomething = (/** @type {unknown} */ part) =>
    typeof part === "object"
      ? part !== null && Object.keys(part).length > 0
      : part !== undefined && part !== "";
  const entries = Object.entries(parts).filter(([, part]) => holdsSomething(part));
  return /** @type {Partial<T>} */ (Object.fromEntries(entries));
}
