// Runs a job just once, however often it is asked for, and follows it to its end.
import { keep, randomName, recall } from "../state/storage.js";
import { isRefusal, get, pause, post, withQuery } from "./api.js";

const MOST_KEPT = 300;
const WAIT = { Prefer: "wait=1" };

/**
 * @param {string} id
 * @param {string} [part] Such as `/account`.
 * @param {View} [view]
 */
export function jobPath(id, part = "", { comparison, group, strategy } = {}) {
  return withQuery(`v1/jobs/${encodeURIComponent(id)}${part}`, { comparison, group, strategy });
}

/**
 * @param {Options} request
 * @param {string} edition Of the model, so that a new release does not find an old job.
 * @param {{ signal: AbortSignal, again?: boolean }} how
 * @returns {Promise<Job>}
 */
export async function jobFor(request, edition, { signal, again = false }) {
  const name = digest([edition, inAnyView(request)]);
  const known = !again && keptJobs().get(name);
  const found = known && (await get(jobPath(known), { signal }).catch(unlessGone));
  if (found) return found;
  const headers = { ...WAIT, "Idempotency-Key": again ? randomName() : digest([edition, request]) };
  const job = await post("v1/jobs", request, { signal, headers });
  keep("localStorage", "jobs", [...keptJobs().set(name, job.id)].slice(-MOST_KEPT));
  return job;
}

/**
 * @param {Job} job
 * @param {(job: Job) => void} onProgress
 * @param {AbortSignal} signal
 */
export async function untilEnded(job, onProgress, signal) {
  while (job.status === "queued" || job.status === "running") {
    onProgress(job);
    await pause(0.1); // a proxy may not pass on the wish to wait
    job = await get(jobPath(job.id), { signal, headers: WAIT });
  }
  return job;
}

/** @returns {Map<string, string>} */
const keptJobs = () => new Map(recall("localStorage", "jobs"));

/** @param {unknown} problem */
function unlessGone(problem) {
  if (!isRefusal(problem, 404)) throw problem;
}

/**
 * A slow job that holds every group serves them all, and a PSA every comparison too.
 * @param {Options} request
 */
function inAnyView(request) {
  if (!["psa", "scale_up"].includes(request.analysis.type)) return request;
  return { ...request, view: { ...request.view, group: undefined, comparison: undefined } };
}

/**
 * FNV-1a in 64 bits. The browser's own digests are missing on plain HTTP.
 * @param {unknown} value
 */
function digest(value) {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(JSON.stringify(value, inOrder))) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return `page-${hash.toString(16)}`;
}

/**
 * @param {string} key
 * @param {any} value
 */
function inOrder(key, value) {
  if (key !== "values" || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)));
}
