// From a parameter's elements to its address, its label and its cell, and back.

/** @typedef {Record<string, GridDimension>} Dimensions */

const A_KEY = /\s*(?:'((?:[^']|'')*)'|([^,]+))\s*(?:,|$)/g;

/**
 * @param {InputGrid} input
 * @param {Dimensions} dimensions
 * @param {Record<string, number>} at For each of its dimensions, the position of an element.
 * @returns {Box}
 */
export function boxAt(input, dimensions, at) {
  const elements = input.by.map((name) => dimensions[name].elements[at[name]]);
  const keys = elements.map((each) => each.key).join(", ");
  const label = joined(
    input,
    elements.map((each) => each.label),
  );
  return { input, at, label, address: keys ? `${input.name}[${keys}]` : input.name };
}

/**
 * @param {Box} box
 * @param {InputGrid} [input] Its parameter as it is after some edits.
 * @returns {GridCell}
 */
export function cellOf(box, input = box.input) {
  const { at } = box;
  if (at === null)
    return box.input.cells.find((each) => each.address === box.address) ?? input.cells[0];
  const position = input.by.reduce(
    (sum, name, axis) => sum * input.shape[axis] + (at[name] % input.shape[axis]),
    0,
  );
  return input.cells[input.owners[position]];
}

/**
 * @param {string} address
 * @returns {{ name: string, keys: string[] }}
 */
export function splitAddress(address) {
  const [, name, inside = ""] = address.match(/^([^[]*)(?:\[(.*)\])?/s) ?? [];
  const keys = [...inside.matchAll(A_KEY)].map(
    (key) => key[1]?.replaceAll("''", "'") ?? key[2].trim(),
  );
  return { name: name.trim(), keys };
}

/**
 * What any address names, though it may reach many boxes.
 * @param {string} address
 * @param {InputSections} model
 * @returns {{ input: InputGrid, label: string, cells: GridCell[] } | null} Null if there is none.
 */
export function named(address, model) {
  const { name, keys } = splitAddress(address);
  if (!Object.hasOwn(model.inputs, name)) return null;
  const input = model.inputs[name];
  const places = input.by.map((dimension, axis) =>
    model.dimensions[dimension].elements.findIndex((each) => each.name === keys[axis]),
  );
  if (keys.some((key, axis) => key !== "*" && !(places[axis] >= 0))) return null;
  const labels = keys.map(
    (_, axis) => model.dimensions[input.by[axis]].elements[places[axis]]?.label ?? "all others",
  );
  const written = input.cells.filter((each) => each.address === address);
  return {
    input,
    label: joined(input, labels),
    cells: written.length > 0 ? written : cellsAt(input, places),
  };
}

/**
 * @param {InputGrid} input
 * @param {number[]} places For each dimension a position, or -1 for any.
 */
function cellsAt(input, places) {
  let positions = [0];
  for (const [axis, size] of input.shape.entries()) {
    const along = places[axis] < 0 ? [...Array(size).keys()] : [places[axis] % size];
    positions = positions.flatMap((start) => along.map((step) => start * size + step));
  }
  return [...new Set(positions.map((position) => input.cells[input.owners[position]]))];
}

/**
 * @param {InputGrid} input
 * @param {string[]} labels
 */
function joined(input, labels) {
  return labels.length > 0 ? `${input.label.split(": ")[0]} (${labels.join(", ")})` : input.label;
}
