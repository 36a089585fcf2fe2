// Any analysis that applies, with a form for its options that is made from the OpenAPI document.
import { actionButton, form, labelled, select } from "../../components/controls.js";
import { fill, h } from "../../components/dom.js";
import { optionForm } from "../../components/option-form.js";
import { errorNotice } from "../../components/problems.js";
import { OWN, inView } from "../../model/questions.js";
import { get } from "../../service/api.js";
import { answerSoFar, inputsOfWork } from "../../service/model.js";
import { change, go, keepUnsent, unsent, work } from "../../state/state.js";

/** @param {import("../results.js").Scene} scene */
export async function analysisTool({ outline, body, signal }) {
  fill(body, h("p", { role: "status" }, "Loading…"));
  const [document, model] = await Promise.all([
    get("openapi.json", { signal }),
    inputsOfWork(signal),
  ]);
  const { schemas } = document.components;
  /** @type {Map<string, Options>} */
  const kinds = new Map();
  for (const { $ref } of schemas.AnalysisOptions.anyOf) {
    const schema = schemas[$ref.split("/").pop()];
    if (outline.analyses.includes(schema.properties.type.const))
      kinds.set(schema.properties.type.const, schema);
  }
  const earlier = unsent("analysis") ?? work.own;
  const kind = select(
    [...kinds].map(([type, { description }]) => [type, description.split(/\.(?: |$)/)[0]]),
    earlier?.type,
    showOptions,
  );
  const [fields, status] = [h("div"), h("div")];
  let options = made();

  function made() {
    const own = outline.own_options[kind.value] ?? {};
    const initial = earlier?.type === kind.value ? earlier : {};
    return optionForm(/** @type {Options} */ (kinds.get(kind.value)), initial, {
      schemas,
      outline,
      model,
      own,
    });
  }

  function showOptions() {
    options = made();
    fill(fields, options.element);
    fill(status);
  }

  function typed() {
    const { properties } = /** @type {Options} */ (kinds.get(kind.value));
    const viewed = ["comparison", "group"].filter(
      (name) => name in properties && !(name === "group" && kind.value === "league"),
    );
    return inView(
      {
        type: kind.value,
        ...options.read(),
        ...Object.fromEntries(viewed.map((name) => [name, null])),
      },
      outline,
    );
  }

  async function start() {
    if (!options.check()) return;
    const analysis = typed();
    const { problems } = await answerSoFar({ analysis }, signal);
    const unplaced = problems.filter(
      ({ option, text }) => !(option && options.complain(option.split("/"), text)),
    );
    if (problems.length > 0)
      return unplaced.length > 0 && errorNotice(unplaced.map((each) => each.text));
    change({ own: analysis, asked: { ...work.asked, [OWN]: {} } });
    go("results", { question: OWN });
  }

  // What is typed outlasts a reload, and a switch of the region or the model.
  for (const event of ["input", "change", "click"])
    body.addEventListener(event, () => keepUnsent("analysis", typed()), { signal });
  fill(fields, options.element);
  const hint = "It is run for the group and the comparison that are chosen above.";
  const content = form(
    actionButton("Start", status, start, "primary"),
    labelled("Analysis", kind, hint),
    fields,
  );
  fill(
    body,
    h("section", { class: "card" }, h("h1", {}, "Any analysis, with options"), content, status),
  );
}
