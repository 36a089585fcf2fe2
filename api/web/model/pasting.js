// A block that was copied from a spreadsheet, placed by its names where it has them.
import { readNumber } from "./numbers.js";
import { folded } from "./search.js";

/**
 * @typedef {{ row: number, column: number, text: string }} Placed
 * @typedef {{ rows: Heading[], columns: Heading[] }} Names
 */

const A_YEAR = /^(19|20)\d\d$/;

/**
 * @param {string} text
 * @returns {string[][]}
 */
export function readBlock(text) {
  const lines = text
    .replace(/^\ufeff/, "")
    .replace(/[\r\n]+$/, "")
    .split(/\r\n?|\n/);
  return lines.map((line) => line.split("\t").map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")));
}

/**
 * Throws an error that says how to mend a block that cannot be placed for certain.
 * @param {string[][]} block
 * @param {Names} table
 * @param {{ row: number, column: number }} start The box that it was pasted into.
 * @returns {{ placed: Placed[], byName: boolean }}
 */
export function placeBlock(block, table, start) {
  const hasHeadings = block.length > 1 && areHeadings(block[0], block[1], table);
  const lines = block.slice(hasHeadings ? 1 : 0);
  const filled = lines.filter((line) => line.some(Boolean));
  const byName = hasRowNames(
    filled,
    table,
    start,
    hasHeadings && matches(block[0][0], table.columns).length === 0,
  );
  const figures = (byName ? filled : lines).map((line) => line.slice(byName ? 1 : 0));
  const width = Math.max(...figures.map((line) => line.length));
  const rows = byName
    ? positionsOf(
        filled.map((line) => line[0]),
        table.rows,
        "row",
      )
    : figures.map((_, down) => start.row + down);
  const headings = block[0].slice(-width);
  const columns =
    hasHeadings && table.columns.length > 1
      ? positionsOf(headings, table.columns, "column")
      : [...Array(width).keys()].map((across) => start.column + across);
  if (
    Math.max(...rows) >= table.rows.length ||
    Math.max(...columns) >= Math.max(1, table.columns.length)
  ) {
    throw new Error(`A block of ${rows.length} by ${width} does not fit from this box on.`);
  }
  const placed = figures.flatMap((line, down) =>
    line.map((text, across) => ({ row: rows[down], column: columns[across], text })),
  );
  return { placed: placed.filter((each) => each.text), byName };
}

/** @param {string} text */
const isWords = (text) => Boolean(text) && "mend" in readNumber(text.replace("%", ""));

/**
 * Columns may be named by numbers, such as years, and then stand under an empty or named corner.
 * @param {string[]} first
 * @param {string[]} second
 * @param {Names} table
 */
function areHeadings(first, second, table) {
  const [corner, ...others] = first;
  if (isWords(corner) && matches(corner, table.rows).length > 0) return false;
  if (
    others.length > 0 &&
    first.every((text) => A_YEAR.test(text) && matches(text, table.columns).length > 0)
  )
    return true;
  if (
    others.length > 0 &&
    first.every((text) => !isWords(text) && matches(text, table.columns).length > 0)
  ) {
    throw new Error(
      "The block's first line could be the columns' names, or figures. Copy it with its row names too, and with its headings.",
    );
  }
  const areColumns =
    others.length > 0 && others.every((text) => matches(text, table.columns).length > 0);
  if (areColumns && (isWords(corner) || (!corner && matches(second[0], table.rows).length > 0)))
    return true;
  return first.filter(Boolean).length > 0 && first.filter(Boolean).every(isWords);
}

/**
 * Rows may be named by numbers too, such as ages. Then the block must be too wide to be all figures,
 * or have an empty corner; otherwise it could be read in two ways.
 * @param {string[][]} lines
 * @param {Names} table
 * @param {{ column: number }} start
 * @param {boolean} hasCorner
 */
function hasRowNames(lines, table, start, hasCorner) {
  if (lines[0].length < 2) return false;
  if (lines.some(([first]) => isWords(first) && matches(first, table.rows).length > 0)) return true;
  if (lines.every(([first]) => isWords(first))) return true;
  if (!lines.every(([first]) => matches(first, table.rows).length > 0)) return false;
  if (hasCorner || start.column + lines[0].length > Math.max(1, table.columns.length)) return true;
  if (lines.length < 2) return false;
  throw new Error(
    "The block's first column could be the rows' names, or figures. Copy it with its headings too, under an empty corner.",
  );
}

/**
 * @param {string[]} texts
 * @param {Heading[]} headings
 * @param {string} noun
 */
function positionsOf(texts, headings, noun) {
  const found = texts.map((text) => matches(text, headings));
  const unknown = texts.filter((_, at) => found[at].length !== 1);
  if (unknown.length > 0) {
    const known =
      headings
        .slice(0, 12)
        .map((each) => each.label)
        .join("; ") + (headings.length > 12 ? "…" : ".");
    throw new Error(
      `No ${noun} here is called ${unknown
        .slice(0, 5)
        .map((text) => `“${text}”`)
        .join(" or ")}. The ${noun}s are: ${known}`,
    );
  }
  const positions = found.flat();
  const twice = texts.find((_, at) => positions.indexOf(positions[at]) !== at);
  if (twice !== undefined) throw new Error(`The ${noun} “${twice}” is in the block twice.`);
  return positions;
}

/**
 * @param {string} text
 * @param {Heading[]} headings
 * @returns {number[]} Those that it names, in full or else without a remark in brackets.
 */
function matches(text, headings) {
  const brief = (/** @type {string} */ name) => folded(name.replace(/\s*(\(.*\)|: .*)$/, ""));
  for (const form of text ? [folded, brief] : []) {
    const found = [...headings.entries()].filter(([, each]) =>
      [each.label, each.name].map(form).includes(form(text)),
    );
    if (found.length > 0) return found.map(([position]) => position);
  }
  return [];
}
