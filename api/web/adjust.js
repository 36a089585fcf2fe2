// Steps 1 and 2: a model's choices, then its inputs, with the headline following each edit.
import { pause, post, startJob } from "./api.js";
import { button, fill, finding, h, labelled, link, problemList, reporting, steps, warnings } from "./dom.js";
import { inputTable } from "./inputs.js";

const PREVIEW_DRAWS = 500;
const remember = (view, state) => history.replaceState(null, "", link(view, state));

export async function choose(page, state) {
  const form = await post("v1/form", { study: state.study, scenario_id: state.scenario_id });
  const options = Object.values(form.choices).map(Object.values);
  const picked = options.map((answers) => bestMatch(answers, state));
  const extras = new Set((state.variants ?? []).filter((name) => name in form.variants));
  const next = h("a", { class: "button primary" }, "Next: adjust the inputs");
  const nav = h("div");

  function update() {
    const answers = options.map((each, index) => each[picked[index]]);
    const variants = [...new Set([...extras, ...answers.flatMap((each) => each.variants)])];
    const view = Object.fromEntries(["group", "strategy"].map((key) => [key, answers.find((each) => each[key])?.[key]]));
    state = { ...state, variants, view: { ...state.view, ...view } };
    next.href = link("adjust", state);
    fill(nav, steps("choose", state));
    remember("choose", state);
  }

  const tick = (type, name, text, checked, change) =>
    h("label", {}, h("input", { type, name, checked, onchange: ({ target }) => [change(target.checked), update()] }), ` ${text}`);
  const questions = Object.entries(form.choices).map(([question, answers], index) =>
    h("fieldset", {}, h("legend", {}, question), Object.keys(answers).map((text, at) => tick("radio", `q${index}`, text, at === picked[index], () => (picked[index] = at)))),
  );
  const variants = Object.entries(form.variants).map(([name, text]) => tick("checkbox", name, text === name ? text : `${text} (${name})`, extras.has(name), (on) => extras[on ? "add" : "delete"](name)));
  fill(
    page,
    h("h1", {}, form.title),
    nav,
    h("p", {}, form.description),
    h("div", { class: "cards" }, questions),
    variants.length > 0 && h("fieldset", {}, h("legend", {}, "Variants (optional)"), variants),
    h("p", { class: "row" }, next, h("a", { href: link("sheet", state) }, "Edit in a spreadsheet"), h("a", { href: link("editor", state) }, "Edit as JSON")),
  );
  if (page.isConnected) update();
}

/** The answer that the state already holds: of those that fit, the one that says most. */
function bestMatch(answers, { variants = [], view = {} }) {
  const fits = (each) => each.variants.every((name) => variants.includes(name)) && ["group", "strategy"].every((key) => !each[key] || each[key] === view[key]);
  const scores = answers.map((each) => (fits(each) ? 1 + each.variants.length : 0));
  return scores.indexOf(Math.max(...scores));
}

/**
 * An edit of a whole row becomes one for each of its boxes.
 * @param {Record<string, number | object>} values
 * @param {string[]} addresses
 */
function shareOut(values, addresses) {
  for (const address of Object.keys(values).filter((each) => !addresses.includes(each))) {
    const start = address.replace(/(, \*)*\]$/, "");
    const below = addresses.filter((each) => each === `${start}]` || each.startsWith(start.includes("[") ? `${start}, ` : `${start}[`));
    for (const each of below) values[each] ??= values[address];
    if (below.length > 0) delete values[address];
  }
}

export async function adjust(page, state) {
  const { values = {}, view = {}, spread = "follow", ...model } = state;
  const form = await post("v1/form", { ...model, view });
  const [answer, notes, problems, nav] = [h("div", { class: "answer", "aria-live": "polite" }), h("div"), h("div"), h("div")];
  const reason = h("textarea", { rows: 2, oninput: () => save() }, view.reason);
  const askReason = labelled("Why was the calibrated baseline changed?", reason, "The report will say so.");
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
    const ask = (analysis) => post("v1/preview?tables=&headline=true", { ...body(), analysis }, { patient: true });
    const show = (result) => {
      if (mine !== latest) return;
      fill(answer, finding(result.headline)).classList.remove("stale");
      fill(notes, warnings(result.warnings));
    };
    try {
      for (const field of fields) field.complain("");
      show(await ask({ type: "deterministic" }));
      // The interval is an extra: a model that is too large for it still shows its base case.
      if (form.uncertain && mine === latest) await ask({ type: "psa", iterations: PREVIEW_DRAWS }).then(show, () => {});
    } catch (problem) {
      if (mine !== latest) return;
      fill(answer, problemList(problem));
      for (const { pointer, detail } of problem.errors ?? []) {
        (fields.find((field) => `${pointer}/`.startsWith(`${field.cell.pointer}/`)) ?? edited)?.complain?.(detail);
      }
    }
  }

  const run = (type) =>
    reporting(problems, async () => {
      if (unreadable()) throw { detail: `Mend "${unreadable().cell.label}" first.` };
      if (!askReason.hidden && !reason.value.trim()) throw { detail: "Say why the baseline was changed." };
      await startJob({ ...body(), label: name.value || undefined, analysis: { type } });
    });
  const boxes = Object.values(form.sections).flat().flatMap((input) => input.rows.flatMap((row) => row.cells));
  shareOut(values, boxes.filter(Boolean).map((cell) => cell.address));
  const sections = Object.entries(form.sections).map(([title, inputs], index) =>
    h("details", { class: "section", open: index === 0 }, h("summary", {}, title), inputs.map((input) => inputTable(input, values, fields, preview))),
  );
  // Edits that this view does not show would otherwise count unseen.
  const hidden = Object.keys(values).filter((address) => !fields.some((field) => field.cell.address === address));
  for (const address of hidden) delete values[address];
  const actions = h(
    "p",
    { class: "row" },
    form.uncertain && button("Run with uncertainty", run("psa"), "primary"),
    button("Run the base case", run("deterministic"), !form.uncertain && "primary"),
    button("Reset all", () => fields.forEach((field) => field.reset())),
  );
  fill(
    page,
    h("h1", {}, form.title),
    nav,
    hidden.length > 0 && warnings([`These edits do not belong to your present choices, and were undone: ${hidden.join("; ")}`]),
    h("div", { class: "columns" }, h("div", {}, h("h2", {}, "Inputs"), sections, notes), h("aside", { "aria-label": "The answer so far" }, answer, askReason, labelled("Name this run (optional)", name), actions, problems)),
  );
  preview();
}
