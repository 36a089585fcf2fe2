// The options of an analysis as a form. Each schema makes a field, and fields nest as schemas do.
import { named } from "../model/cells.js";
import { showNumber } from "../model/numbers.js";
import { work } from "../state/state.js";
import { words } from "./dom.js";
import {
  choiceField,
  listField,
  numberField,
  numbersField,
  recordField,
  textField,
} from "./fields.js";

/**
 * @typedef {import("./fields.js").Field} Field
 * @typedef {import("./fields.js").Unit} Unit
 *
 * @typedef {object} Context
 * @property {Record<string, Options>} schemas
 * @property {Outline} outline
 * @property {InputSections} model
 * @property {Options} own The scenario's options for this analysis.
 */

/** The kind of name that an option takes. @type {Record<string, string>} */
const NAMES = {
  group: "group",
  exclude: "group",
  order: "group",
  variants: "variant",
  outcome: "outcome",
  strategy: "strategy",
  among: "strategy",
  baseline_strategy: "strategy",
  fixed: "strategy",
  parameter: "parameter",
  parameters: "parameter",
  sets: "parameter",
};
/** @type {Record<string, string>} */
const TITLES = {
  x: "Across",
  y: "Up",
  parameter: "Input",
  parameters: "Inputs",
  se: "Standard error",
  iterations: "Draws",
  level: "Interval",
  sd: "Standard deviation",
  data: "What it observes",
  trace_by: "Trace by element",
};
const OF_A_STUDY = ["risk", "mean", "sd", "rate"];
const SHARES = ["uptake", "level", "discount_rate"];
const SELDOM_SET = [
  "seed",
  "among",
  "level",
  "invalid_draws",
  "keep_draws",
  "starts",
  "max_aversion",
  "rank_by",
  "order",
  "population",
  "opportunity_shares",
  "baseline_strategy",
  "index",
];

/**
 * @param {Options} schema
 * @param {Options} initial
 * @param {Context} context
 */
export function optionForm(schema, initial, context) {
  const isViewed = (/** @type {string} */ name) =>
    name === "comparison" || (name === "group" && schema.properties.type.const !== "league");
  const properties = Object.entries(schema.properties).filter(
    ([name]) => name !== "type" && !isViewed(name),
  );
  return record(
    { ...schema, properties: Object.fromEntries(properties) },
    initial,
    context,
    context.own,
  );
}

/**
 * @param {Options} schema
 * @param {Options | undefined} initial
 * @param {Context} context
 * @param {Options} [own]
 * @returns {Field}
 */
function record({ properties, required = [] }, initial, context, own = {}) {
  /** @type {Record<string, Field>} */
  const fields = {};
  const parts = Object.entries(properties).map(([name, schema]) => {
    const unit = () => unitOf(name, fields, context);
    fields[name] = field(name, schema, initial?.[name], context, unit);
    const isNeeded =
      (required.includes(name) || (name === "baseline" && "aversions" in properties)) &&
      !(name in own);
    const hint = hintOf(name, schema, own);
    return {
      name,
      field: fields[name],
      title: TITLES[name] ?? words(name),
      hint,
      isNeeded,
      isSeldomSet: SELDOM_SET.includes(name),
    };
  });
  return recordField(parts);
}

/**
 * @param {string} name
 * @param {Options} written Its schema, which may be a reference or a union.
 * @param {any} initial
 * @param {Context} context
 * @param {() => Unit} unit
 * @returns {Field}
 */
function field(name, written, initial, context, unit) {
  const shapes = shapesOf(written, context.schemas);
  const having = (/** @type {string} */ type) => shapes.find((each) => each.type === type);
  const [list, object] = [having("array"), having("object")];
  if (["number", "integer"].includes(list?.items.type))
    return numbersField(initial, unit, Boolean(having("number")));
  if (object?.properties && !having("number"))
    return record(
      object,
      typeof initial === "string" ? { parameter: initial } : (initial ?? undefined),
      context,
    );
  if (having("string") && NAMES[name]) return choiceField(namesOf(NAMES[name], context), initial);
  if (list)
    return listField(
      initial,
      (each) => field(name, list.items, each, context, unit),
      list.minItems > 0 && shapes.length === 1 && !written.anyOf,
    );
  if (object && !object.properties) return mapping(name, object, initial, context, unit);
  if (having("boolean"))
    return choiceField(
      [
        [true, "Yes"],
        [false, "No"],
      ],
      initial,
    );
  const { enum: choices } = shapes[0];
  if (choices)
    return choiceField(
      choices.map((/** @type {string} */ each) => [each, words(each).replace("Icer", "ICER")]),
      initial,
    );
  const isAFormula = having("string") && name !== "threshold";
  return isAFormula
    ? textField(
        initial,
        Object.keys(
          OF_A_STUDY.includes(name) ? context.model.inputs : context.outline.names.outcome,
        ),
      )
    : numberField(initial, unit);
}

/**
 * @param {string} name
 * @param {Options} schema
 * @param {Options | undefined} initial
 * @param {Context} context
 * @param {() => Unit} unit
 * @returns {Field}
 */
function mapping(name, schema, initial, context, unit) {
  /** @param {[string, any] | undefined} pair */
  function entry([key, value] = ["", undefined]) {
    const isByGroup = name === "fixed";
    const keyField = isByGroup ? choiceField(namesOf("group", context), key) : textField(key, []);
    const valueField = field(name, schema.additionalProperties, value, context, unit);
    return recordField([
      { name: "key", field: keyField, title: isByGroup ? "Group" : "Name", isNeeded: true },
      {
        name: "value",
        field: valueField,
        title: isByGroup ? "Strategy" : "Inputs",
        isNeeded: true,
      },
    ]);
  }
  const list = listField(Object.entries(initial ?? {}), entry, false);

  function read() {
    const pairs = list.read()?.map((/** @type {Options} */ { key, value }) => [key, value]);
    return pairs && Object.fromEntries(pairs);
  }
  return { ...list, read };
}

/**
 * @param {Options} schema
 * @param {Context["schemas"]} schemas
 * @returns {Options[]}
 */
function shapesOf(schema, schemas) {
  if (schema.$ref) return shapesOf(schemas[schema.$ref.split("/").pop()], schemas);
  const union = schema.anyOf ?? schema.oneOf;
  if (union) return union.flatMap((/** @type {Options} */ each) => shapesOf(each, schemas));
  return schema.type === "null" ? [] : [schema];
}

/**
 * @param {string} kind
 * @param {Context} context
 * @returns {[string, string][]}
 */
function namesOf(kind, { outline, model }) {
  if (kind === "variant")
    return Object.entries(outline.variants).map(([name, { label }]) => [name, label]);
  if (kind !== "parameter") return Object.entries(outline.names[kind]);
  const written = Object.values(model.inputs).flatMap(({ name, together, cells }) => [
    ...(together ? [name] : []),
    ...cells.map((each) => each.address),
  ]);
  return [...new Set([...Object.keys(work.values), ...written])].flatMap((address) => {
    const found = named(address, model);
    return found ? [/** @type {[string, string]} */ ([address, found.label])] : [];
  });
}

/**
 * An end of a span is in the unit of its input, and a target in that of its outcome.
 * @param {string} name
 * @param {Record<string, Field>} siblings
 * @param {Context} context
 * @returns {Unit}
 */
function unitOf(name, siblings, { outline, model }) {
  if (name === "low" || name === "high") {
    const found = named(siblings.parameter.read() ?? "", model);
    if (!found) return {};
    if (found.cells.length > 1)
      return { unit: "0 has all its cells at their low ends, and 1 at their high ends" };
    const [{ percent, unit, value, ...ends }] = found.cells;
    const told = (/** @type {number} */ figure) =>
      showNumber(figure, { percent }) + (unit.startsWith("%") ? "%" : "");
    const end = ends[name];
    return {
      percent,
      unit,
      usual: value,
      note: `Its value is ${told(value)}${end === null ? "" : `, and this end of its range is ${told(end)}`}.`,
    };
  }
  const isAShare =
    SHARES.includes(name) ||
    (["value", "se"].includes(name) && outline.shares.includes(siblings.outcome?.read()));
  return isAShare ? { percent: true, unit: "%" } : {};
}

/**
 * What it means, and what it is if it is left empty, which a scenario may have set for itself.
 * @param {string} name
 * @param {Options} schema
 * @param {Options} own
 */
function hintOf(name, { description = "", "x-default": usual }, own) {
  const [meaning, ifEmpty] = description
    .replace(/ Default: .*/, "")
    .replaceAll("`", "")
    .split(/ ?Null: /);
  const told = (/** @type {unknown} */ value) =>
    typeof value === "number" && SHARES.includes(name)
      ? `${showNumber(value, { percent: true })}%`
      : [value]
          .flat(2)
          .map((each) => (typeof each === "object" ? JSON.stringify(each) : each))
          .map((each) => (each === true ? "yes" : each === false ? "no" : each))
          .join("; ");
  const otherwise =
    name in own
      ? `this model's own, ${told(own[name])}.`
      : (ifEmpty ?? (usual === undefined ? "" : `${told(usual).replaceAll("_", " ")}.`));
  return [
    NAMES[name] === "parameter" && name !== "sets" ? "" : meaning,
    otherwise && `If empty: ${otherwise}`,
  ]
    .filter(Boolean)
    .join(" ");
}
