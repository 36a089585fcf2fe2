// Step 2: a model's inputs, with its answer following each edit.
import { pause, post, startJob } from "./api.js";
import { opening } from "./choose.js";
import { button, fill, finding, h, labelled, problemList, remember, reporting, steps, warnings } from "./dom.js";
import { inputTable } from "./inputs.js";

const PREVIEW_DRAWS = 500;

/**
 * An edit of a whole row becomes one for each of its boxes.
 * @param {Record<string, number | object>} values
 * @param {{address: string, within: string | null}[]} cells
 */
function shareOut(values, cells) {
  const addresses = cells.map((cell) => cell.address);
  for (const address of Object.keys(values).filter((each) => !addresses.includes(each))) {
    const start = address.replace(/(, \*)*\]$/, "");
    const shared = cells.filter((cell) => cell.within === address).map((cell) => cell.address);
    const below = shared.length > 0 ? shared : addresses.filter((each) => each === `${start}]` || each.startsWith(start.includes("[") ? `${start}, ` : `${start}[`));
    for (const each of below) values[each] ??= values[address];
    if (below.length > 0) delete values[address];
  }
}

export async function adjust(page, state) {
  const { values = {}, view = {}, spread = "follow", ...model } = state;
  const form = await post("v1/form", { ...model, view });
  const [answer, notes, problems, nav] = [h("div", { class: "answer", "aria-live": "polite" }), h("div"), h("div"), h("div")];
  const reason = h("textarea", { rows: 2, oninput: () => save() }, view.reason);
  const askReason = labelled("Why was the calibrated baseline changed?", reason, "Name your source. The report will print this.");
  const name = h("input", { maxlength: 200 });
  const fields = [];
  let latest = 0;

  const body = () => ({ ...model, values, spread, view: { ...view, reason: askReason.hidden ? undefined : reason.value } });
  const unreadable = () => fields.find((field) => field.unreadable);

  function save() {
    askReason.hidden = !fields.some((field) => field.cell.baseline && field.cell.address in values);
    fill(nav, steps("adjust", body()));
    if (page.isConnected) remember("adjust", body());
  }

  async function preview(edited) {
    const mine = ++latest;
    for (const field of fields) field.follow();
    save();
    answer.classList.add("stale");
    await pause(edited ? 0.25 : 0);
    if (mine !== latest) return;
    if (unreadable()) return void fill(answer, h("p", {}, "Mend the marked input to see the answer."));
    const ask = (analysis) => post("v1/preview?tables=&answer=true", { ...body(), analysis }, { patient: true });
    const show = (result) => {
      if (mine !== latest) return;
      fill(answer, finding(result.answer.sentences)).classList.remove("stale");
      fill(notes, warnings(result.answer.caveats));
    };
    try {
      for (const field of fields) field.complain("");
      show(await ask(opening(form, view)));
      // The interval is an extra: a model that is too large for it still shows its base case.
      if (form.uncertain && !form.opens_with && mine === latest) await ask({ type: "psa", iterations: PREVIEW_DRAWS }).then(show, () => {});
    } catch (problem) {
      if (mine !== latest) return;
      fill(answer, problemList(problem));
      for (const { pointer, detail } of problem.errors ?? []) {
        (fields.find((field) => `${pointer}/`.startsWith(`${field.cell.pointer}/`)) ?? edited)?.complain?.(detail);
      }
    }
  }

  const run = (analysis) =>
    reporting(problems, async () => {
      if (unreadable()) throw { detail: `Mend "${unreadable().cell.label}" first.` };
      if (!askReason.hidden && !reason.value.trim()) throw { detail: "Say why the baseline was changed." };
      await startJob({ ...body(), label: name.value || undefined, analysis });
    });
  const boxes = Object.values(form.sections).flat().flatMap((input) => input.rows.flatMap((row) => row.cells));
  shareOut(values, boxes.filter(Boolean));
  const sections = Object.entries(form.sections).map(([title, inputs], index) =>
    h("details", { class: "section", open: index === 0 }, h("summary", {}, title), inputs.map((input) => inputTable(input, values, fields, preview))),
  );
  // Edits that this view does not show would otherwise count unseen.
  const hidden = Object.keys(values).filter((address) => !fields.some((field) => field.cell.address === address));
  for (const address of hidden) delete values[address];
  const actions = h(
    "p",
    { class: "row" },
    form.opens_with && button("Answer the question", run(opening(form, view)), "primary"),
    form.uncertain && button("Run with uncertainty", run({ type: "psa" }), !form.opens_with && "primary"),
    button("Run the base case", run({ type: "deterministic" }), !form.uncertain && !form.opens_with && "primary"),
    button("Reset all", () => fields.forEach((field) => field.reset())),
  );
  fill(
    page,
    h("h1", {}, form.title),
    nav,
    form.question && h("p", { class: "question" }, form.question),
    hidden.length > 0 && warnings([`These edits do not belong to your present choices, and were undone: ${hidden.join("; ")}`]),
    h("div", { class: "columns" }, h("div", {}, h("h2", {}, "Inputs"), sections), h("aside", { "aria-label": "The answer so far" }, answer, askReason, labelled("Name this run (optional)", name), actions, problems, notes)),
  );
  preview();
}
