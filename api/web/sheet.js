// Inputs out to a spreadsheet and back. An upload is previewed before it is kept.
import { download, post, upload } from "./api.js";
import { button, fill, h, labelled, link, reporting, table, warnings } from "./dom.js";
import { scenarioOf } from "./editor.js";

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
    const [bytes, query] = [await file.files[0].arrayBuffer(), replace.value && `replace=${encodeURIComponent(replace.value)}`];
    const answer = await upload(`${await inputs()}?dry_run=true&${query}`, bytes);
    const keep = reporting(found, async () => (location.hash = link("choose", { scenario_id: (await upload(`${await inputs()}?${query}`, bytes)).id })));
    const rows = answer.changes.map((each) => [each.pointer, JSON.stringify(each.old), JSON.stringify(each.new)]);
    fill(found, h("h2", {}, `Changes: ${rows.length}`), warnings(answer.warnings), rows.length > 0 && [table("Changes", ["What", "Was", "Now"], rows), button("Save as a new scenario", keep, "primary")]);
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
