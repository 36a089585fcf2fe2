// Opens the model of the work, and tells of any edit or choice that its figures do not count.
import { overruled } from "../model/choices.js";
import { counted } from "../model/numbers.js";
import { pause } from "../service/api.js";
import { outlineOfWork } from "../service/model.js";
import {
  discardDraft,
  drafts,
  editCount,
  jsonDraft,
  keepCellLabels,
  keepJsonDraft,
  sourceOf,
} from "../state/drafts.js";
import { undo } from "../state/edits.js";
import { change, changeKeepingDraft, keepUnsent, refresh, unsent, work } from "../state/state.js";
import { button, workLink } from "./controls.js";
import { editsInBrief } from "./edit-list.js";
import { h, when } from "./dom.js";
import { list, noticeOfCells } from "./problems.js";

/**
 * @param {AbortSignal} signal
 * @param {"boxes" | "json" | "sheet"} [editing] What the page itself shows needs no notice.
 * @returns {Promise<{ outline: Outline, notices: HTMLElement }>}
 */
export async function openModel(signal, editing) {
  const first = await outlineOfWork(signal).catch(async (problem) => {
    // Variants that exclude each other may not even make a model.
    const plain = await outlineOfWork(signal, { variants: [] });
    if (overruled(plain, work.variants).length === 0) throw problem;
    return plain;
  });
  const dropped = work.pinned ? [] : dropWhatCannotHold(first);
  const outline = dropped.length > 0 ? await outlineOfWork(signal) : first;
  keepCellLabels(sourceOf(work), Object.entries(outline.edits));
  await listsClosed();
  const notices = [
    dropped.length > 0 && notice(dropped.join(" ")),
    setAside(outline),
    editing !== "boxes" && unread(),
    editing !== "json" && unsavedJson(),
    editing !== "sheet" && unsavedUpload(),
    editing === "boxes" && forOtherGroups(outline),
    earlierEdits(),
  ];
  return { outline, notices: h("div", {}, notices) };
}

/** To draw the page again would snatch away a list that has just been dropped down. */
async function listsClosed() {
  while (CSS.supports("selector(:open)") && document.querySelector("select:open")) await pause(0.1);
}

/**
 * @param {Outline} outline
 * @returns {string[]} A sentence for each.
 */
function dropWhatCannotHold(outline) {
  const lost = overruled(outline, work.variants);
  const told = lost.map(
    (name) =>
      `“${outline.variants[name].label}” cannot go with your other choices, and was taken off.`,
  );
  const view = { ...work.view };
  for (const kind of /** @type {const} */ (["comparison", "group", "strategy"])) {
    if (!view[kind] || view[kind] === outline.view[kind]) continue;
    const [name, other] = [view[kind], outline.view[kind]].map(
      (each) => each && (outline.names[kind][each] ?? each),
    );
    told.push(
      `With these choices, the answer cannot be about “${name}”.${other ? ` It is about “${other}”.` : ""}`,
    );
    delete view[kind];
  }
  if (told.length > 0)
    change({ view, variants: work.variants.filter((name) => !lost.includes(name)) });
  return told;
}

/** @param {Outline} outline */
function setAside({ set_aside: edits }) {
  if (edits.length === 0) return null;
  return notice(
    `Your present choices have no place for ${counted(edits.length, "edit")}, so the figures leave that out. Nothing is lost: choose as before, and it counts again.`,
    list(edits.slice(0, 5).map((each) => each.text)),
    action("Discard", () => undo(edits.map((each) => each.address))),
  );
}

function unsavedJson() {
  if (!jsonDraft(work)) return null;
  return notice(
    "You have unsaved text in the JSON editor, which these figures do not have.",
    workLink("Open it", "editor", {}, { class: "plain" }),
    action("Discard", () => keepJsonDraft(work, null)),
  );
}

function unsavedUpload() {
  const upload = unsent("upload");
  if (!upload) return null;
  return notice(
    `You uploaded ${upload.name} but did not save it, so these figures do not have its changes.`,
    workLink("Open it", "sheet", {}, { class: "plain" }),
    action("Discard", () => keepUnsent("upload", null)),
  );
}

/** @param {Outline} outline */
export function forOtherGroups({ for_other_groups: cells, names, view }) {
  return noticeOfCells(
    `The answer is for “${names.group[view.group]}”, but these edits are for others`,
    cells,
  );
}

function unread() {
  const boxes = Object.values(work.unread);
  if (boxes.length === 0) return null;
  return notice(
    "The figures leave out what could not be read as a number. Mend it in step 2.",
    list(boxes.map(({ label, text }) => `${label}: “${text}”`)),
    action("Discard", () => change({ unread: {} })),
  );
}

/** Once they are offered, the offer stands until it is answered. */
function earlierEdits() {
  const earlier = drafts().find((each) =>
    editCount(work) === 0 ? sourceOf(each.work) === sourceOf(work) : each.id === unsent("offer"),
  );
  keepUnsent("offer", earlier?.id ?? null);
  if (!earlier) return null;
  const { variants, view, values, spread, patch, label } = earlier.work;

  function bringBack() {
    keepUnsent("offer", null);
    changeKeepingDraft({ variants, view, values, spread, patch, label });
  }
  const element = notice(
    `You made ${counted(editCount(earlier.work), "edit")} to this model on ${when(earlier.time)}, which these figures do not have: ${editsInBrief(earlier.work)}.`,
    action("Bring that work back", bringBack),
    action("Discard", () => discardDraft(earlier.work)),
  );
  element.classList.replace("caveats", "earlier");
  return element;
}

/**
 * @param {string} text
 * @param {() => void} act
 */
const action = (text, act) => button(text, () => [act(), refresh()], "plain");

/**
 * @param {string} text
 * @param {...Child} rest
 */
const notice = (text, ...rest) =>
  h("div", { class: "notice caveats", role: "note" }, h("p", {}, text), rest);
