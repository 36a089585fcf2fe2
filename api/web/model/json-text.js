// JSON as text: laying it out, and finding where a problem lies in it.

const A_TOKEN = /("(?:[^"\\]|\\.)*")(\s*:)?|[{}[\],]/g;

/**
 * @param {{ pointer: string, detail: string }} problem
 * @param {string} text
 * @returns {number} Its line, from 1.
 */
export function lineOf({ pointer, detail }, text) {
  const stated = detail.match(/at line (\d+), column/);
  if (stated) return Number(stated[1]);
  const at = offsetOf(pointer, text);
  const gap = text.slice(at).search(/[^\s[,]/);
  return text.slice(0, at + Math.max(gap, 0)).split("\n").length;
}

/**
 * Where the longest part of a JSON Pointer that exists is written.
 * @param {string} pointer
 * @param {string} text
 */
function offsetOf(pointer, text) {
  const wanted = pointer
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  /** @type {(string | number | null)[]} */
  const path = [];
  let [best, depth] = [0, 0];
  for (const token of text.matchAll(A_TOKEN)) {
    const [sign, key, colon] = token;
    const last = path.at(-1);
    if (colon) path[path.length - 1] = JSON.parse(key);
    else if (sign === "{" || sign === "[") path.push(sign === "[" ? 0 : null);
    else if (sign === "}" || sign === "]") path.pop();
    else if (sign === "," && typeof last === "number") path[path.length - 1] = last + 1;
    const isOnTheWay = path.every((each, at) => each !== null && String(each) === wanted[at]);
    if (isOnTheWay && path.length > depth) [best, depth] = [token.index, path.length];
  }
  return best;
}

/**
 * JavaScript would put the keys that are numbers first, and the first strategy is the comparator.
 * @param {string} text An object's.
 * @param {string} member The one to lay out.
 */
export function laidOut(text, member) {
  const guarded = text.replace(A_TOKEN, (token, key, colon) =>
    colon ? `"#${key.slice(1)}:` : token,
  );
  const indented = JSON.stringify(JSON.parse(guarded)[`#${member}`], null, 2);
  return indented.replace(A_TOKEN, (token, key, colon) => (colon ? `"${key.slice(2)}:` : token));
}
