// Calls the API. A dropped line or a busy service is waited out; any other problem is thrown.
import { currentKey } from "../state/key.js";

/**
 * @typedef {object} Sending
 * @property {AbortSignal} [signal]
 * @property {Record<string, string>} [headers]
 * @property {boolean} [once] For what would be stored twice if it were sent twice.
 */

const WORTH_RETRYING = [429, 502, 503, 504];
const SECONDS_TO_ANSWER = 180;

/** Where the service is, which behind a proxy may be a sub-path. Our paths are relative to it. */
export const root = new URL("../..", import.meta.url);

export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {{ detail?: string, errors?: { pointer: string, detail: string }[] }} problem
   */
  constructor(status, problem) {
    super(problem.detail ?? `The service refused this, with the status ${status}.`);
    this.status = status;
    this.errors = problem.errors ?? [{ pointer: "", detail: this.message }];
  }
}

/**
 * @param {unknown} problem
 * @param {number} status
 * @returns {problem is Refusal}
 */
export const isRefusal = (problem, status) =>
  problem instanceof Refusal && problem.status === status;

/**
 * @param {string} path
 * @param {Sending} [how]
 * @returns {Promise<any>}
 */
export const get = async (path, how) => (await send("GET", path, undefined, how)).json();

/**
 * @param {string} path
 * @param {object | string | ArrayBuffer} body Text and bytes are sent as they are.
 * @param {Sending} [how]
 * @returns {Promise<any>}
 */
export async function post(path, body, how) {
  const isRaw = typeof body === "string" || body instanceof ArrayBuffer;
  return (await send("POST", path, isRaw ? body : JSON.stringify(body), how)).json();
}

/**
 * Files come through `fetch`, since a link cannot send the key.
 * @param {string} path
 * @param {string} name For a file that the service does not name.
 */
export async function download(path, name) {
  const answer = await send("GET", path);
  const given = answer.headers.get("Content-Disposition")?.match(/filename="([^"]+)"/)?.[1];
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await answer.blob());
  link.download = given ?? name;
  link.click();
}

/**
 * @param {string} path
 * @param {Record<string, string | number | boolean | null | undefined>} query
 */
export function withQuery(path, query) {
  const given = Object.entries(query).filter(([, value]) => value || value === 0);
  const text = String(new URLSearchParams(given.map(([name, value]) => [name, String(value)])));
  return text ? `${path}${path.includes("?") ? "&" : "?"}${text}` : path;
}

/**
 * @param {string} method
 * @param {string} path
 * @param {string | ArrayBuffer} [body]
 * @param {Sending} [how]
 * @returns {Promise<Response>} With its whole body at hand.
 */
export async function send(method, path, body, { signal, headers, once } = {}) {
  const key = currentKey();
  const request = {
    method,
    body,
    headers: { ...headers, ...(key && { Authorization: `Bearer ${key}` }) },
  };
  try {
    for (let seconds = 0.5; ; seconds = Math.min(2 * seconds, 5)) {
      const answer = await attempt(new URL(path, root), request, signal);
      signal?.throwIfAborted();
      if (answer?.ok) return answer;
      if (answer && !WORTH_RETRYING.includes(answer.status)) {
        throw new Refusal(answer.status, await answer.json().catch(() => ({})));
      }
      if (once)
        throw new Error(
          "The service did not answer. See on the first page whether this was saved, and if not, try again.",
        );
      tellOfWaiting(
        request,
        answer ? "The service is busy." : "The line is down. Nothing is lost.",
      );
      await pause(seconds);
    }
  } finally {
    tellOfWaiting(request, null);
  }
}

/**
 * @param {URL} address
 * @param {RequestInit} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response | null>} Null if the line dropped, even halfway through the body.
 */
async function attempt(address, request, signal) {
  signal?.throwIfAborted();
  const stopping = new AbortController();
  const timer = setTimeout(() => stopping.abort(), 1000 * SECONDS_TO_ANSWER);
  signal?.addEventListener("abort", () => stopping.abort(), { signal: stopping.signal });
  try {
    const answer = await fetch(address, { ...request, signal: stopping.signal });
    return new Response(await answer.blob(), answer);
  } catch {
    return null;
  } finally {
    clearTimeout(timer);
    stopping.abort();
  }
}

/** @param {number} seconds */
export const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));

/** @type {Map<object, string>} */
const waiting = new Map();

/**
 * @param {object} request
 * @param {string | null} why Null once it has ended.
 */
function tellOfWaiting(request, why) {
  if (why) waiting.set(request, why);
  else waiting.delete(request);
  const [first] = waiting.values();
  const line = /** @type {HTMLElement} */ (document.getElementById("line"));
  const text = first ? `${first} Trying again…` : "";
  if (line.textContent !== text) line.textContent = text;
}
