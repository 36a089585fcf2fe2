// The first page: studies, saved scenarios and past runs.
import { get, root, upload } from "./api.js";
import { button, fill, h, labelled, link, reporting, table, warnings, words } from "./dom.js";

const when = (time) => new Date(time).toLocaleString();

export async function home(page, { runs = "v1/jobs?limit=20", saved = "v1/scenarios?limit=20" }) {
  const ours = (path) => (new URL(path, root).href.startsWith(`${root}v1/`) ? path : "v1/");
  const [studies, scenarios, jobs] = await Promise.all(["v1/studies", ours(saved), ours(runs)].map(get));
  const titles = Object.fromEntries([...studies.items, ...scenarios.items].map((each) => [each.id, each.title]));
  const cards = (kind) => h("div", { class: "cards" }, studies.items.filter((each) => each.kind === kind).map(card));
  const problems = h("div");
  const onchange = reporting(problems, async ({ target }) => {
    const file = target.files[0];
    const bytes = await file.arrayBuffer();
    target.value = "";
    const { id, warnings: found } = await upload("v1/scenarios", bytes);
    const next = link("choose", { scenario_id: id });
    if (found.length === 0) location.hash = next;
    else fill(problems, warnings(found), h("a", { class: "button primary", href: next }, "Go on"));
  });
  fill(
    page,
    h("h1", {}, "What does a programme cost, and what does it avert?"),
    h("p", {}, "Choose a model, change its assumptions for your country or year, and save a report."),
    h("h2", {}, "Published studies"),
    cards("study"),
    h("h2", {}, "Small examples"),
    cards("example"),
    h("h2", {}, "Your scenarios"),
    labelled("Upload a scenario file", h("input", { type: "file", accept: ".json", onchange })),
    problems,
    h("ul", {}, scenarios.items.map((each) => h("li", {}, h("a", { href: link("choose", { scenario_id: each.id }) }, each.title), ` ${when(each.created_at)}`))),
    scenarios.next && h("a", { href: link("", { runs, saved: scenarios.next }) }, "Older scenarios"),
    h("h2", {}, "Your runs"),
    jobs.items.length > 0 ? pastRuns(jobs.items, titles) : h("p", {}, "None yet."),
    jobs.next && h("a", { href: link("", { saved, runs: jobs.next }) }, "Older runs"),
  );
}

function card({ id, title, question, kind, figures }) {
  const standing = `Published figures: ${figures.reproduced} reproduced, ${figures.fitted} fitted, ${figures.not_reproduced} not reproduced`;
  return h(
    "article",
    { class: "card" },
    h("h3", {}, h("a", { href: link("choose", { study: id }) }, title)),
    h("p", {}, question),
    kind === "study" && h("small", {}, h("a", { href: link("validation", { study: id }) }, standing)),
  );
}

function pastRuns(jobs, titles) {
  const problems = h("div");
  const rows = jobs.map((job) => {
    const name = job.label ?? titles[job.study ?? job.scenario_id] ?? "A scenario";
    const box = h("input", { type: "checkbox", value: job.id, "aria-label": `Compare ${name}`, disabled: job.status !== "succeeded" });
    return [box, h("a", { href: link("job", { id: job.id }) }, name), job.analysis.type, job.status, when(job.created_at)];
  });
  const compare = reporting(problems, () => {
    const ids = rows.map(([box]) => box).filter((box) => box.checked).map((box) => box.value);
    if (ids.length !== 2) throw { detail: "Tick just two runs." };
    location.hash = link("compare", { ids: ids.toReversed() });
  });
  return [table("Your runs", ["Compare", "Run", "Analysis", "Status", "Started"], rows), h("p", {}, button("Compare two runs", compare)), problems];
}

export async function validation(page, { study }) {
  const { items } = await get(`v1/studies/${encodeURIComponent(study)}/validation`);
  const shown = (value) => value?.toLocaleString("en", { maximumSignificantDigits: 9 }) ?? "";
  const rows = items.map((each) => [each.table, each.quantity, each.group, each.strategy, shown(each.published), shown(each.computed), words(each.status), each.note]);
  fill(
    page,
    h("h1", {}, `How well ${study} reproduces its paper`),
    h("p", {}, "A fitted figure is met only because inputs were chosen to meet it, so it proves nothing."),
    table("Figures", ["Where", "Figure", "Group", "Strategy", "Published", "Computed", "Status", "Note"], rows),
  );
}

export function key(page, _state, reason) {
  const input = h("input", { type: "password", autocomplete: "current-password", size: 40 });
  const onsubmit = (event) => {
    event.preventDefault();
    sessionStorage.setItem("key", input.value.replace(/[^!-~]/g, ""));
    if (!reason) location.hash = "#/";
    else location.reload();
  };
  fill(
    page,
    h("h1", {}, "Sign in"),
    reason && h("p", {}, sessionStorage.getItem("key") ? "That key is unknown or revoked." : "This service needs a key. Ask whoever runs it."),
    h("form", { onsubmit }, labelled("Your key", input, "It is kept until you close this tab. Leave it empty to sign out."), h("button", { class: "primary" }, "Sign in")),
  );
}
