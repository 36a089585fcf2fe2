// A form for any analysis, made from its schema in the OpenAPI document.
import { get, post, startJob } from "./api.js";
import { button, fill, h, labelled, reporting, words } from "./dom.js";
import { readNumber } from "./inputs.js";

// The kind of name that each option takes.
const NAMES = {
  comparison: "comparison", group: "group", exclude: "group", order: "group", variants: "variant",
  strategy: "strategy", baseline_strategy: "strategy", fixed: "strategy",
  outcome: "outcome", parameter: "parameter", parameters: "parameter", sets: "parameter",
};

export async function analysisForm(model) {
  const [{ components: { schemas } }, { names }] = await Promise.all([get("openapi.json"), post("v1/form", model)]);
  const resolved = (schema) => (schema.$ref ? { ...schemas[schema.$ref.split("/").pop()], ...schema, $ref: undefined } : schema);

  /** `{ element, read }`, where `read` gives undefined if the control is left empty. */
  function control(name, schema) {
    schema = resolved(schema);
    const choices = (schema.anyOf ?? schema.oneOf)?.map(resolved).filter((each) => each.type !== "null");
    if (choices) return control(name, { "x-default": schema["x-default"], ...(choices.find((each) => each.type === "array" && each.items.type === "number") ?? choices[0]), single: choices[0].type === "number" });
    if (schema.properties) return record(schema);
    if (schema.type === "array" && schema.items.type === "number") return numbers(name, schema);
    if (schema.type === "array") return repeated(() => control(name, schema.items), (items) => items);
    if (schema.type === "object") return repeated(() => entry(name, schema.additionalProperties), Object.fromEntries);
    if (schema.type === "boolean") return select({ true: "Yes", false: "No" }, JSON.parse);
    if (schema.enum) return select(Object.fromEntries(schema.enum.map((each) => [each, words(each)])));
    if (schema.type === "string" && NAMES[name]) return select(names[NAMES[name]], String, viewed(name));
    return typed(schema["x-default"], (text) => (schema.type === "string" ? text : number(name, text)));
  }

  /** A further analysis is about the same group and comparison. A league's group is the nation. */
  const viewed = (name) => (name === "comparison" || (name === "group" && kinds[kind.value].properties.type.const !== "league") ? model.view?.[name] : undefined);

  function record({ properties, required = [] }) {
    const parts = Object.entries(properties).filter(([name]) => name !== "type").map(([name, schema]) => {
      const { element, read } = control(name, schema);
      const grouped = !["INPUT", "SELECT"].includes(element.tagName);
      const title = words(name) + (required.includes(name) ? " (needed)" : "");
      const hint = schema.description?.replace(/ Default: .*/, "").replaceAll("Null:", "If empty:").replaceAll("`", "");
      const shown = grouped ? h("fieldset", {}, h("legend", {}, title), h("small", {}, hint), element) : labelled(title, element, hint);
      return { name, read, shown, first: required.includes(name) };
    });
    const read = () => {
      const given = parts.map((part) => [part.name, part.read()]).filter(([, value]) => value !== undefined);
      return given.length > 0 ? Object.fromEntries(given) : undefined;
    };
    return { element: h("div", {}, parts.toSorted((a, b) => b.first - a.first).map((part) => part.shown)), read };
  }

  function entry(name, schema) {
    const [key, value] = [name === "fixed" ? select(names.group) : typed(null, String), control(name, schema)];
    const read = () => (key.read() === undefined ? undefined : [key.read(), value.read() ?? null]);
    return { element: h("div", {}, labelled(name === "fixed" ? "Group" : "Name", key.element), named(value.element)), read };
  }

  const kinds = schemas.AnalysisOptions.anyOf.map(resolved);
  const [options, problems] = [h("div"), h("div")];
  const kind = h("select", { onchange: show }, kinds.map((each, index) => h("option", { value: index }, each.description.split(". ")[0].replace(/\.$/, ""))));
  let form;
  function show() {
    form = record(kinds[kind.value]);
    fill(options, form.element);
  }
  show();
  const start = reporting(problems, () => startJob({ ...model, analysis: { type: kinds[kind.value].properties.type.const, ...form.read() } }));
  return h("section", { class: "card" }, labelled("Analysis", kind), options, h("p", {}, button("Start", start, "primary")), problems);
}

const named = (element) => (["INPUT", "SELECT"].includes(element.tagName) ? labelled("Choice", element) : element);

function number(name, text) {
  try {
    return readNumber(text, false);
  } catch (mend) {
    throw { detail: `${words(name)}: ${mend}` };
  }
}

function typed(placeholder, convert) {
  const element = h("input", { placeholder });
  return { element, read: () => (element.value.trim() ? convert(element.value.trim()) : undefined) };
}

function numbers(name, { single }) {
  return typed("One, or several with ; between", (text) => {
    const all = text.split(";").map((each) => number(name, each));
    return single && all.length === 1 ? all[0] : all;
  });
}

function select(labels, convert = String, chosen = undefined) {
  const element = h("select", {}, h("option", { value: "" }, "—"), Object.entries(labels).map(([value, text]) => h("option", { value, selected: value === chosen }, text)));
  return { element, read: () => (element.value ? convert(element.value) : undefined) };
}

function repeated(make, gather) {
  const [items, list] = [[], h("div")];
  const add = () => list.append(named(items[items.push(make()) - 1].element));
  const read = () => {
    const given = items.map((item) => item.read()).filter((value) => value !== undefined);
    return given.length > 0 ? gather(given) : undefined;
  };
  return { element: h("div", {}, list, button("Add one", add)), read };
}
