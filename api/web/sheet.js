// Inputs out to a spreadsheet and back. An upload is previewed before it is kept.
import { download, post, upload } from "./api.js";
import { button, fill, h, labelled, link, reporting, table, warnings } from "./dom.js";
import { scenarioOf } from "./editor.js";

const REASONS = {
  some_sheets: "Its name is on some sheets only",
  old_name: "It belongs to an old group that stays",
  not_reached: "The row for * does not reach it",
  all_others: "It stands for a new name that has no row",
  between: "It lies between the rows that were given",
};

export async function sheet(page, state) {
  const scenario = await scenarioOf(state);
  const [found, file] = [h("div"), h("input", { type: "file", accept: ".xlsx,.csv,.tsv,.txt" })];
  const dimensions = ["group", ...Object.keys(scenario.dimensions ?? {})];
  const replace = h("select", {}, h("option", { value: "" }, "Nothing: only values change"), dimensions.map((name) => h("option", {}, name)));
  let id = state.scenario_id;

  async function inputs() {
    id ??= (await post("v1/scenarios", scenario, { once: true })).id; // a study is first copied
    history.replaceState(null, "", link("sheet", { scenario_id: id }));
    return `v1/scenarios/${encodeURIComponent(id)}/inputs`;
  }

  const preview = reporting(found, async () => {
    if (!file.files[0]) throw { detail: "Choose the edited file first." };
    const [bytes, query] = [await file.files[0].arrayBuffer(), new URLSearchParams({ replace: replace.value, spread: "follow" })];
    const answer = await upload(`${await inputs()}?dry_run=true&${query}`, bytes);
    const keep = reporting(found, async () => (location.hash = link("choose", { scenario_id: (await upload(`${await inputs()}?${query}`, bytes)).id })));
    const kept = answer.kept.map((each) => [each.address, String(each.value), REASONS[each.reason]]);
    fill(
      found,
      h("h2", {}, `Changes: ${answer.summary.length}`),
      warnings(answer.warnings),
      answer.changes.length > 0 && h("p", {}, button("Save as a new scenario", keep, "primary")),
      kept.length > 0 && [h("h3", {}, `Kept an old value: ${kept.length}`), table("Kept an old value", ["Input", "Value", "Why"], kept)],
      answer.summary.length > 0 && [h("h3", {}, "What changes"), table("Changes", ["What", "Was", "Now"], answer.summary)],
    );
  });
  const save = (text, ending) => button(text, reporting(found, async () => download(`${await inputs()}.${ending}`)));
  fill(
    page,
    h("h1", {}, `Inputs of ${scenario.title}`),
    h("p", {}, "Download the inputs, edit them, and upload the file. Your original is never changed."),
    h("p", { class: "row" }, save("Download for Excel", "xlsx"), save("Download as CSV", "csv")),
    labelled("The edited file", file),
    labelled("Replace with the sheet's own", replace, "Choose group to bring your own regions."),
    h("p", {}, button("See what changes", preview, "primary")),
    found,
  );
}
