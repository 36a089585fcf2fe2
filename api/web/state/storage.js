// The browser's storage, which may be full or switched off. The pages then work from memory.

/** @typedef {"localStorage" | "sessionStorage"} Store */

/** @type {Map<string, any>} */
const unstored = new Map();

/** Two services under one host keep their things apart. */
const PREFIX = `averted ${new URL("../..", import.meta.url).pathname} `;

/**
 * @param {Store} store
 * @param {string} name
 * @returns {any}
 */
export function recall(store, name) {
  if (unstored.has(store + name)) return unstored.get(store + name);
  try {
    return JSON.parse(window[store].getItem(PREFIX + name) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {Store} store
 * @param {string} name
 * @param {unknown} value Null forgets it.
 */
export function keep(store, name, value) {
  try {
    if (value === null) window[store].removeItem(PREFIX + name);
    else window[store].setItem(PREFIX + name, JSON.stringify(value));
    unstored.delete(store + name);
  } catch {
    unstored.set(store + name, value);
  }
}

export const randomName = () => crypto.getRandomValues(new Uint32Array(3)).join("-");
