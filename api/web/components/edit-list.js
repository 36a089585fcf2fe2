// Every edit of the work, whichever section or selector it was made under; and saving them.
import { named } from "../model/cells.js";
import { showNumber } from "../model/numbers.js";
import { post, withQuery } from "../service/api.js";
import { soundRequest } from "../service/model.js";
import { cellLabels, discardDraft } from "../state/drafts.js";
import { editAt, undo } from "../state/edits.js";
import { begin, change, go, keepUnsent, refresh, unsent, work } from "../state/state.js";
import { actionButton, button, form, labelled } from "./controls.js";
import { h, words } from "./dom.js";
import { table } from "./table.js";

/**
 * @param {InputSections} model
 * @param {Outline} outline
 */
export function editList(model, outline) {
  const rows = Object.keys(work.values).flatMap((address) => {
    const found = named(address, model);
    if (!found) return []; // it is set aside, and has a notice of its own
    const { label, cells } = found;
    const was = cells.every((each) => each.value === cells[0].value)
      ? described(cells[0], cells[0], editAt(address))
      : "Various";
    return [
      [
        label,
        was,
        described(editAt(address), cells[0], editAt(address)),
        undoButton(label, () => undo([address])),
      ],
    ];
  });
  if (work.patch) {
    const [label, was, now] = patchInWords(work.patch, outline);
    rows.push([label, was, now, undoButton(label, () => change({ patch: undefined }))]);
  }
  if (rows.length === 0) return h("p", {}, "You have changed nothing yet.");
  return table("Your changes", ["Input", "Was", "Now", ""], rows);
}

/** @param {{ study?: string | null, scenario_id?: string, values: object, titles?: object }} edited A draft or a job. */
export function editsInBrief({ study, scenario_id: id, values, titles }) {
  const labels = { ...cellLabels(study ?? id ?? ""), ...titles };
  const names = Object.keys(values).map((address) =>
    Object.hasOwn(labels, address)
      ? labels[address]
      : words(address).replace("[", " (").replace(/\]$/, ")"),
  );
  return names.slice(0, 3).join("; ") + (names.length > 3 ? "…" : "");
}

/**
 * @param {Options} patch
 * @param {Outline} outline
 * @returns {string[]} What, was and now.
 */
function patchInWords(patch, { threshold, view }) {
  const leaves = leavesOf(patch);
  const isThreshold =
    leaves.length === 1 && "threshold" in (patch.comparisons?.[view.comparison ?? ""] ?? {});
  if (!(threshold && isThreshold)) return ["Beyond the inputs", "", leaves.join("; ")];
  const told = [threshold.before, threshold.value].map((each) =>
    each === null ? "None" : `${showNumber(each)} ${threshold.unit}`,
  );
  return ["Threshold", ...told];
}

/**
 * @param {Options} patch
 * @returns {string[]} Such as `Comparisons, payer, threshold: 500`.
 */
function leavesOf(patch) {
  return Object.entries(patch).flatMap(([key, part]) => {
    const isALevel = part !== null && typeof part === "object" && !Array.isArray(part);
    return isALevel
      ? leavesOf(part).map((rest) => `${words(key)}, ${rest}`)
      : `${key}: ${part === null ? "none" : JSON.stringify(part)}`;
  });
}

/**
 * @param {Edit} figures
 * @param {GridCell} cell Whose unit they have.
 * @param {Edit} edit Just its fields are told.
 */
function described(figures, cell, edit) {
  const unit = cell.unit.startsWith("%") ? cell.unit : ` ${cell.unit}`;
  const parts = Object.keys(edit).map((field) => {
    const figure = figures[/** @type {keyof Edit} */ (field)] ?? "none";
    const text =
      typeof figure === "number"
        ? (showNumber(Number(figure.toPrecision(9)), cell) + unit).trim()
        : figure;
    return field === "value"
      ? text
      : `${field}: ${typeof text === "string" ? text : JSON.stringify(text)}`;
  });
  return parts.join("; ");
}

/**
 * @param {string} label
 * @param {() => void} action
 */
function undoButton(label, action) {
  const control = button("Undo", () => [action(), refresh()], "plain");
  control.setAttribute("aria-label", `Undo ${label}`);
  return control;
}

/** @param {Outline} outline */
export function saveCard(outline) {
  const status = h("div");
  const oninput = () => change({ label: name.value });
  const name = h("input", { maxlength: 200, size: 40, value: work.label, oninput });

  async function save() {
    const title = name.value.trim();
    if (!title) throw new Error("Give the scenario a name.");
    const { id } = await post(withQuery("v1/drafts/save", { title }), soundRequest(outline), {
      once: true,
    });
    if (outline.set_aside.length === 0) discardDraft(work);
    const upload = unsent("upload");
    begin({ scenario_id: id, view: work.view, asked: work.asked, latest: work.latest });
    keepUnsent("upload", upload); // it is in no scenario yet, so its notice goes along
    go("results", { tab: "Changes" });
  }
  const hint =
    "The brief and the list of runs show it. Saved, it joins your scenarios, with your choices built in." +
    (outline.set_aside.length > 0 ? " The edits that are set aside are not saved in it." : "");
  const fields = form(
    actionButton("Save as a scenario", status, save),
    labelled("A name for this version", name, hint),
  );
  return h("section", { class: "card" }, h("h2", {}, "Keep these changes"), fields, status);
}
