// Calls the API. A dropped line is waited out; any other problem is thrown as the API gave it.
import { h, link } from "./dom.js";

export const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, seconds * 1000));

/** Where the service is, which behind a proxy may be a sub-path. Our own paths are relative to it. */
export const root = new URL("..", import.meta.url);

async function send(path, options, read) {
  const key = sessionStorage.getItem("key");
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  const notice = document.getElementById("line");
  for (let wait = 0.5; ; wait = Math.min(2 * wait, 5)) {
    let answer, body, busy;
    try {
      answer = await fetch(new URL(path, root), { ...options, headers, signal: AbortSignal.timeout(120_000) });
      busy = answer.status === 429 && options.patient;
      if (!busy && ![502, 503, 504].includes(answer.status)) body = await (answer.ok ? read(answer) : answer.json());
    } catch {
      // The line dropped.
    }
    if (body !== undefined) {
      notice.textContent = "";
      if (answer.ok) return body;
      throw body;
    }
    if (options.once) throw { detail: "The service did not answer. Check whether this was saved, then try again." };
    notice.textContent = `The service is ${busy ? "busy" : "not answering"}. Trying again…`;
    await pause(wait);
  }
}

const asJson = (answer) => answer.json();
export const get = (path) => send(path, {}, asJson);
export const post = (path, body, options) => send(path, { method: "POST", body: JSON.stringify(body), ...options }, asJson);
export const upload = (path, body) => send(path, { method: "POST", body, once: true }, asJson);

/** Files come through `fetch`, since a link or an image cannot send the key. */
export async function fileAddress(path) {
  return URL.createObjectURL(await send(path, {}, (answer) => answer.blob()));
}

export async function download(path) {
  const [file, disposition] = await send(path, {}, async (answer) => [await answer.blob(), answer.headers.get("Content-Disposition")]);
  const name = disposition?.match(/filename="([^"]+)"/)?.[1] ?? path.split("/").pop();
  h("a", { href: URL.createObjectURL(file), download: name }).click();
}

/** The key makes it safe to send again if the line drops. */
export async function startJob(body) {
  const headers = { "Idempotency-Key": crypto.getRandomValues(new Uint32Array(4)).join("-") };
  location.hash = link("job", { id: (await post("v1/jobs", body, { headers })).id });
}
