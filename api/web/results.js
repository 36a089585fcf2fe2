// Step 3: follow a job, then show its account. Also two runs side by side.
import { analysisForm } from "./analyses.js";
import { download, fileAddress, get, pause, post } from "./api.js";
import { button, fill, finding, h, link, problemList, reporting, steps, table, warnings } from "./dom.js";

const path = (id) => `v1/jobs/${encodeURIComponent(id)}`;

/** What leads to the same model again. */
function modelOf({ study, scenario_id, variants, view, values, spread, patch }) {
  const source = study ? { study } : { scenario_id };
  return { ...source, variants, view, values, spread, patch };
}

export async function job(page, { id, tab }) {
  const ended = await follow(page, id);
  if (!page.isConnected) return;
  const model = modelOf(ended);
  if (ended.status !== "succeeded") {
    const title = ended.error ? "The run failed" : "The run was cancelled";
    fill(page, h("h1", {}, title), steps("job", model), ended.error && problemList(ended.error), h("a", { href: link("adjust", model) }, "Back to the inputs"));
    return;
  }
  const account = await get(`${path(id)}/account`);
  const shown = tab in account.tabs ? tab : "Findings";
  const [problems, further] = [h("div"), h("div")];
  const save = (text, address, kind) =>
    button(text, reporting(problems, async () => {
      fill(problems, h("p", { role: "status" }, "Making the file…"));
      await download(address);
      fill(problems);
    }), kind);
  const analyse = reporting(problems, async () => fill(further, await analysisForm(model)));
  const tabs = Object.keys(account.tabs).map((title) => h("a", { href: link("job", { id, tab: title }), "aria-current": title === shown && "page" }, title));
  fill(
    page,
    h("h1", {}, account.title),
    steps("job", model),
    summary(account),
    h("p", { class: "row" }, save("Save the report (PDF)", ended.links.report, "primary"), save("Save the workbook", ended.links.workbook), button("Run another analysis", analyse)),
    problems,
    further,
    h("nav", { class: "tabs", "aria-label": "Parts of the report" }, tabs),
    account.tabs[shown].map((each) => block(each, ended)),
  );
}

async function follow(page, id) {
  const [bar, status] = [h("progress", { max: 1, "aria-label": "Progress" }), h("p", { role: "status" })];
  const waiting = [h("h1", {}, "Running the model"), status, bar, h("p", {}, button("Cancel", () => post(`${path(id)}/cancel`)))];
  for (let wait = 0.1; ; wait = Math.min(1.5 * wait, 1)) {
    const now = await get(path(id));
    if (!["queued", "running"].includes(now.status) || !page.isConnected) return now;
    if (!bar.isConnected) fill(page, waiting);
    status.textContent = now.status === "queued" ? "Waiting for a worker." : "Working.";
    bar.value = now.progress;
    await pause(wait);
  }
}

function summary({ subtitle, question, headline, figures, basis, changed, warnings: found }) {
  const large = ({ text, label, note }) => h("p", {}, h("strong", {}, text), label, h("small", {}, note));
  const lines = Object.entries(basis).filter(([name]) => name !== "Inputs").map(([name, text]) => `${name}: ${text}.`);
  return [
    subtitle && h("p", { class: "muted" }, subtitle),
    h("p", { class: "question" }, question),
    h("div", { class: "answer" }, finding(headline)),
    figures.length > 0 && h("div", { class: "figures" }, figures.map(large)),
    h("p", {}, h("small", {}, [...lines, changed].join(" "))),
    warnings(found),
  ];
}

function block({ title, chart, header, rows, note }, { links }) {
  const figures = rows.length > 0 && table(title, header, rows);
  const picture = chart && h("div");
  if (chart) {
    const width = Math.max(280, Math.min(900, document.querySelector("main").clientWidth - 68));
    reporting(picture, async () => {
      fill(picture, h("p", { class: "muted" }, "Drawing the chart…"));
      const src = await fileAddress(`${links.self}/charts/${encodeURIComponent(chart)}.svg?width=${width}`);
      fill(picture, h("img", { src, alt: `Chart: ${title}` }));
    })();
  }
  const folded = chart && figures && h("details", { open: rows.length <= 16 }, h("summary", {}, "The figures"), figures);
  return h("section", { class: "card" }, h("h2", {}, title), picture, note && h("p", { class: "muted" }, note), folded || figures);
}

export async function compare(page, { ids }) {
  const runs = await Promise.all(ids.map((id) => Promise.all([get(`${path(id)}/account`), get(`${path(id)}/result?tables=outcomes`), get(path(id))])));
  const place = (row) => JSON.stringify([row.variant, row.group, row.strategy, row.outcome, row.by]);
  const [first, second] = runs.map(([, result]) => result.tables.outcomes);
  const others = new Map(second.map((row) => [place(row), row]));
  const group = runs[0][2].view.group ?? (first.some((row) => row.group === "overall") ? "overall" : first[0].group);
  const shown = (value) => value.toLocaleString("en", Math.abs(value) < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 });
  const rows = first
    .filter((row) => row.group === group && !row.variant && Object.keys(row.by).length === 0 && others.has(place(row)))
    .map((row) => {
      const [a, b] = [row, others.get(place(row))].map((each) => each.total ?? each.value);
      return [row.outcome, row.strategy, shown(a), shown(b), shown(b - a)];
    });
  const side = ([account], index) => {
    const [changes] = account.tabs.Changes;
    const title = h("a", { href: link("job", { id: ids[index] }) }, `Run ${"AB"[index]}: ${account.title}`);
    return h("section", { class: "card" }, h("h2", {}, title), summary(account), changes.rows.length > 0 && table(changes.title, changes.header, changes.rows));
  };
  fill(
    page,
    h("h1", {}, "Two runs compared"),
    h("h2", {}, `Totals that both have, for ${group}`),
    table("Outcomes", ["Outcome", "Strategy", "Run A", "Run B", "B less A"], rows),
    runs.map(side),
  );
}
