// Takes a block from a spreadsheet into a card: all of it, or none with the reason.
import { cellOf } from "../model/cells.js";
import { counted, readNumber } from "../model/numbers.js";
import { placeBlock, readBlock } from "../model/pasting.js";
import { enter } from "../state/edits.js";
import { entryFor } from "./cell-boxes.js";
import { button } from "./controls.js";
import { fill, h } from "./dom.js";
import { errorNotice } from "./problems.js";

/**
 * @typedef {{ box: Box, field: keyof Edit, column: number, text: string }} Pasted
 * @typedef {import("../model/numbers.js").Doubt} Doubt
 */

/**
 * @param {HTMLElement} body Whose boxes know their row and column.
 * @param {HTMLElement} status
 * @param {Card} card
 * @param {Pasted["field"][]} fields Of each column.
 * @param {import("./input-card.js").Editing} editing
 */
export function takePastes(body, status, card, fields, editing) {
  /** @param {Child} content */
  function tell(content) {
    fill(status, content).scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {Pasted[]} figures
   * @param {string} report
   */
  function settle(figures, report) {
    const readings = figures.map(reading);
    const doubts = readings.flatMap((each) => ("doubt" in each ? each.doubt : []));
    const faults = figures.flatMap((each, at) => {
      const read = readings[at];
      return "mend" in read ? `${each.box.label} would be “${each.text}”. ${read.mend}` : [];
    });
    if (faults.length > 0) return tell(errorNotice(["Nothing was pasted.", ...faults.slice(0, 5)]));
    if (doubts.length > 0)
      return ask(doubts[0], (answer) => settle(answered(figures, doubts[0].kind, answer), report));
    enterAll(figures);
    for (const box of editing.boxes.filter((each) => body.contains(each.input))) {
      box.complain();
      box.update(true);
    }
    tell(h("p", { class: "notice", role: "status" }, report));
  }

  /**
   * @param {Doubt} doubt
   * @param {(answer: number) => void} onAnswer
   */
  function ask({ question, answers }, onAnswer) {
    const buttons = answers.map(({ label }, at) => button(label, () => onAnswer(at)));
    const text = `Nothing is pasted yet. ${question} Your answer holds for the whole block.`;
    tell(
      h(
        "div",
        { class: "notice caveats", role: "alert" },
        h("p", {}, text),
        h(
          "p",
          { class: "row" },
          buttons,
          button("Cancel", () => fill(status), "plain"),
        ),
      ),
    );
    buttons[0].focus();
  }

  body.addEventListener("paste", (event) => {
    const block = readBlock(event.clipboardData?.getData("text") ?? "");
    const { row, column } = /** @type {HTMLElement} */ (event.target).dataset;
    if (block.flat().length < 2 || row === undefined) return;
    event.preventDefault();
    try {
      const { placed, byName } = placeBlock(block, card, {
        row: Number(row),
        column: Number(column),
      });
      const figures = placed.map((each) => {
        const box = card.rows[each.row].boxes[each.column];
        if (!box)
          throw new Error(`The row “${card.rows[each.row].label}” has no box for “${each.text}”.`);
        return { ...each, box, field: fields[each.column] };
      });
      settle(figures, reportOf(card, placed, byName));
    } catch (problem) {
      tell(errorNotice([`Nothing was pasted. ${/** @type {Error} */ (problem).message}`]));
    }
  });
}

/**
 * @param {Pasted} figure
 * @returns {import("../model/numbers.js").Reading | { source: string }}
 */
function reading({ box, field, text }) {
  const { percent, value, unit } = cellOf(box);
  return field === "source" ? { source: text } : readNumber(text, { percent, unit, usual: value });
}

/**
 * A figure that is as it was must still hold its box, if the rest of the block would move that.
 * @param {Pasted[]} figures Each can be read.
 */
function enterAll(figures) {
  const entries = () =>
    figures.map((figure) => {
      const [{ box, field }, read] = [figure, reading(figure)];
      if (field === "source" || !("value" in read))
        return { address: box.address, field, to: figure.text };
      return isShared(box)
        ? { address: box.address, field, to: read.value }
        : entryFor(box, field, read.value);
    });
  enter(entries());
  enter(entries()); // now each can see the others among the edits
}

/**
 * Whether the box for all the rows could move it later.
 * @param {Box} box
 */
const isShared = (box) => box.input.by.length === 1 && cellOf(box).address !== box.address;

/**
 * A column of shares also has some that raise no doubt by themselves, such as 1.
 * @param {Pasted[]} figures
 * @param {Doubt["kind"]} kind
 * @param {number} answer 0 for the smaller reading, and 1 for the larger.
 * @returns {Pasted[]}
 */
function answered(figures, kind, answer) {
  const isInPerCent = (/** @type {Pasted} */ each) =>
    each.field !== "source" && cellOf(each.box).unit.startsWith("%");
  const plain = (/** @type {string} */ text) => Number(text.replace(",", "."));
  const inPerCent = figures.filter(isInPerCent);
  const notOfShares = new Set(
    inPerCent.filter((each) => !(plain(each.text) <= 1)).map((each) => each.column),
  );
  return figures.map((each) => {
    const read = reading(each);
    if ("doubt" in read && read.doubt.kind === kind)
      return { ...each, text: read.doubt.answers[answer].text };
    const isAShare =
      kind === "share" && answer === 1 && isInPerCent(each) && !notOfShares.has(each.column);
    return isAShare ? { ...each, text: `${(100 * plain(each.text)).toPrecision(12)}%` } : each;
  });
}

/**
 * @param {Card} card
 * @param {import("../model/pasting.js").Placed[]} placed
 * @param {boolean} byName
 */
function reportOf(card, placed, byName) {
  const done = `Pasted ${counted(placed.length, "figure")}`;
  if (!byName) return `${done}, in the order of the rows here.`;
  const reached = new Set(placed.map((each) => each.row));
  const missed = card.rows
    .filter((row, at) => row.name !== "*" && !reached.has(at))
    .map((row) => row.label);
  const others = missed.length > 8 ? `; and ${missed.length - 8} more` : "";
  return `${done}, by the rows' names.${missed.length > 0 ? ` Left as they were: ${missed.slice(0, 8).join("; ")}${others}.` : ""}`;
}
