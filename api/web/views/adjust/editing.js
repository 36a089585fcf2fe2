// Keeps the boxes on the page in step with the work, and with what the service makes of it.
import { cellOf, splitAddress } from "../../model/cells.js";
import { boxName, editAt } from "../../state/edits.js";
import { onChange, work } from "../../state/state.js";

/**
 * @param {AbortSignal} signal
 * @returns {import("../../components/input-card.js").Editing & { take(found: SoFar): void, complain(): void }}
 */
export function editingOf(signal) {
  /** @type {Pick<SoFar, "inputs" | "problems" | "caveats_by_address">} */
  let known = { inputs: {}, problems: [], caveats_by_address: {} };
  let valuesThen = work.values;
  let editedNames = namesIn(work.values);
  let lastEdited = "";
  let valuesBefore = work.values;
  /** @type {import("../../components/cell-boxes.js").CellBox[]} */
  let faulty = [];

  const editing = {
    boxes: /** @type {typeof faulty} */ ([]),
    inDetail: false,
    latest,
    take,
    complain,
  };

  /**
   * An edit can move other boxes: its range, a strategy that follows it, the rest of a whole.
   * @param {Box} box
   */
  function latest(box) {
    const { name } = box.input;
    const isUndone =
      Object.hasOwn(valuesThen, box.address) &&
      valuesThen[box.address] !== work.values[box.address];
    const isKnown = Object.hasOwn(known.inputs, name) && editedNames.has(name) && !isUndone;
    return cellOf(box, isKnown ? known.inputs[name] : box.input);
  }

  /** @param {SoFar} found */
  function take(found) {
    [known, valuesThen] = [found, work.values];
    for (const box of editing.boxes) box.update();
    complain();
  }

  /** A problem that names no cell stands at the one that was edited last. */
  function complain() {
    for (const box of faulty) if (!isUnread(box)) box.complain();
    const caveats = Object.entries(known.caveats_by_address);
    faulty = [
      ...caveats.flatMap(([address, text]) => tell(address, text, true)),
      ...known.problems.flatMap(({ address, text }) => tell(address, text, false)),
    ];
  }

  /**
   * @param {string | null} address
   * @param {string} text
   * @param {boolean} isACaveat
   */
  function tell(address, text, isACaveat) {
    const place = address !== null && Object.hasOwn(work.values, address) ? address : lastEdited;
    const boxes = editing.boxes.filter((each) => each.box.address === place);
    const box =
      boxes.find(({ field }) => field in editAt(place) && text.includes(`${field} end`)) ??
      boxes[0];
    if (!box || isUnread(box)) return [];
    box.complain(text, isACaveat);
    return [box];
  }

  onChange(() => {
    lastEdited =
      Object.keys(work.values).find((address) => work.values[address] !== valuesBefore[address]) ??
      lastEdited;
    [valuesBefore, editedNames] = [work.values, namesIn(work.values)];
    for (const box of editing.boxes) box.update();
  }, signal);
  return editing;
}

/** @param {Work["values"]} values */
const namesIn = (values) =>
  new Set(Object.keys(values).map((address) => splitAddress(address).name));

/** @param {import("../../components/cell-boxes.js").CellBox} box */
const isUnread = ({ box, field }) => boxName(box.address, field) in work.unread;
