// A scenario as JSON. Each problem is a button that selects its place in the text.
import { get, pause, upload } from "./api.js";
import { button, fill, h, labelled, link, reporting, warnings } from "./dom.js";

export const scenarioOf = async ({ study = "sick-sicker", scenario_id }) =>
  (await get(scenario_id ? `v1/scenarios/${encodeURIComponent(scenario_id)}` : `v1/studies/${encodeURIComponent(study)}`)).scenario;

export async function editor(page, state) {
  const draft = `draft ${state.scenario_id ?? state.study}`;
  const original = JSON.stringify(await scenarioOf(state), null, 2);
  const text = h("textarea", { class: "code", spellcheck: "false", oninput: check }, sessionStorage.getItem(draft) ?? original);
  const found = h("div", { "aria-live": "polite" });

  function jump({ pointer, detail }) {
    const [, line, column] = detail.match(/JSON at line (\d+), column (\d+)/) ?? [];
    const at = line ? text.value.split("\n", line - 1).join("\n").length + Number(column) - (line === "1") : offsetOf(pointer, text.value);
    const lineNumber = text.value.slice(0, at).split("\n").length;
    const select = () => {
      text.focus();
      text.setSelectionRange(at, `${text.value}\n`.indexOf("\n", at));
      text.scrollTop = (text.scrollHeight * (lineNumber - 4)) / text.value.split("\n").length;
    };
    return h("p", { class: "error" }, button(`Line ${lineNumber}`, select), ` ${detail}`);
  }

  async function check() {
    const sent = text.value;
    await pause(0.4);
    if (sent !== text.value) return;
    if (sent.length < 1e6) sessionStorage.setItem(draft, sent);
    const shown = await upload("v1/scenarios/check", sent).then(
      (answer) => [h("p", {}, "The scenario is valid."), warnings(answer.warnings)],
      (problem) => (problem.errors ?? [{ pointer: "", detail: problem.detail }]).map(jump),
    );
    if (sent === text.value) fill(found, shown);
  }

  const save = reporting(found, async () => {
    const parent = state.scenario_id ? { parent_id: state.scenario_id } : state.study && { study: state.study };
    const { id } = await upload(`v1/scenarios?${new URLSearchParams(parent)}`, text.value);
    sessionStorage.removeItem(draft);
    location.hash = link("choose", { scenario_id: id });
  });
  const revert = () => [(text.value = original), check()];
  fill(page, h("h1", {}, "JSON editor"), labelled("Scenario", text), h("p", { class: "row" }, button("Save as a new scenario", save, "primary"), button("Undo all edits", revert)), found);
  check();
}

/** Where the longest part of a JSON Pointer that exists is written. */
function offsetOf(pointer, text) {
  const wanted = pointer.split("/").slice(1).map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  const path = [];
  let [best, depth] = [0, 0];
  for (const token of text.matchAll(/("(?:[^"\\]|\\.)*")(\s*:)?|[{}[\],]/g)) {
    if (token[2]) path[path.length - 1] = JSON.parse(token[1]);
    else if (token[0] === "{" || token[0] === "[") path.push(token[0] === "[" ? 0 : null);
    else if (token[0] === "}" || token[0] === "]") path.pop();
    else if (token[0] === "," && typeof path.at(-1) === "number") path[path.length - 1]++;
    if (path.length > depth && path.every((key, index) => key !== null && String(key) === wanted[index])) [best, depth] = [token.index, path.length];
  }
  return best;
}
