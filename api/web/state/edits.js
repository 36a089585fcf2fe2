// The edits of the present work, a field at a time.
import { keepCellLabels, sourceOf } from "./drafts.js";
import { change, changeKeepingDraft, work } from "./state.js";

/**
 * @param {string} address
 * @returns {Edit}
 */
export function editAt(address) {
  const edit = Object.hasOwn(work.values, address) ? work.values[address] : {};
  return typeof edit === "number" ? { value: edit } : edit;
}

/** @typedef {{ address: string, field: keyof Edit, to: number | string | null | undefined, label?: string }} Entry */

/** @param {Entry[]} entries Undefined takes a field's edit back, and null removes the field. */
export function enter(entries) {
  const values = new Map(Object.entries(work.values));
  const unread = { ...work.unread };
  for (const { address, field, to } of entries) {
    const old = values.get(address);
    const edit = { ...(typeof old === "number" ? { value: old } : old), [field]: to };
    const fields = Object.entries(edit).filter(([, each]) => each !== undefined);
    const isJustAValue = fields.length === 1 && edit.value !== undefined;
    if (fields.length === 0) values.delete(address);
    else values.set(address, isJustAValue ? Number(edit.value) : Object.fromEntries(fields));
    delete unread[boxName(address, field)];
  }
  keepCellLabels(
    sourceOf(work),
    entries.flatMap(({ address, label }) => (label ? [[address, label]] : [])),
  );
  change({ values: Object.fromEntries(values), unread });
}

/**
 * Text that is no number yet counts for nothing, but is kept.
 * @param {string} address
 * @param {keyof Edit} field
 * @param {{ label: string, text: string }} typed
 */
export function leaveUnread(address, field, typed) {
  enter([{ address, field, to: undefined }]);
  change({ unread: { ...work.unread, [boxName(address, field)]: typed } });
}

/**
 * @param {string} address
 * @param {keyof Edit} field
 */
export const boxName = (address, field) => `${field} ${address}`;

/** @param {string[]} addresses */
export function undo(addresses) {
  const isKept = (/** @type {[string, unknown]} */ [address]) => !addresses.includes(address);
  change({ values: Object.fromEntries(Object.entries(work.values).filter(isKept)) });
}

/** They stay among the drafts, so this too can be undone. */
export function undoAll() {
  changeKeepingDraft({
    values: {},
    patch: undefined,
    unread: {},
    view: { ...work.view, reason: undefined },
  });
}
