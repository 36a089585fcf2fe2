// The latest question as the calls that a program would make.
import { actionButton } from "../../components/controls.js";
import { fill, h } from "../../components/dom.js";
import { answerable, requestFor } from "../../model/questions.js";
import { get, root } from "../../service/api.js";
import { jobPath } from "../../service/jobs.js";
import { currentKey } from "../../state/key.js";
import { work } from "../../state/state.js";

/** @param {import("../results.js").Scene} scene */
export async function apiCall({ outline, question: latest, body, signal }) {
  const isPinned = work.pinned?.question === latest.id;
  const question = isPinned ? latest : answerable(outline, latest);
  const request = requestFor(question, outline);
  if (work.pinned && isPinned) {
    const { analysis, view } = await get(jobPath(work.pinned.id), { signal });
    Object.assign(request, { analysis, view: { ...request.view, about: view.about ?? undefined } });
  }
  const key = currentKey() ? ' -H "Authorization: Bearer $AVERTED_KEY"' : "";
  const submit = [
    `curl -s ${quoted(`${root}v1/jobs`)}${key}`,
    "-H 'Content-Type: application/json' -H 'Prefer: wait=60'",
    `-d ${quoted(JSON.stringify(request, null, 2))}`,
  ];
  fill(
    body,
    h(
      "section",
      { class: "card" },
      h("h1", {}, "This run as an API call"),
      h(
        "p",
        {},
        `This submits the job behind “${question.title}”, with your choices and edits, and waits for it. Shares are written from 0 to 1 here.`,
      ),
      command(submit.join(" \\\n  ")),
      h(
        "p",
        {},
        "The job's links lead to its tables, charts and brief. This gives the answer of the newest job:",
      ),
      command(`curl -s ${quoted(`${root}v1/jobs/latest/answer`)}${key}`),
      key && h("p", {}, "Set AVERTED_KEY to your key first."),
      h(
        "p",
        {},
        h("a", { href: new URL("docs", root) }, "Every route is described in the API's own pages."),
      ),
    ),
  );
}

/**
 * For a POSIX shell, in which nothing between single quotes has a meaning.
 * @param {string} text
 */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** @param {string} text */
function command(text) {
  const [code, status] = [h("pre", { tabindex: 0 }, text), h("span", { role: "status" })];

  async function copy() {
    getSelection()?.selectAllChildren(code);
    if (!navigator.clipboard) return "Selected. Press Ctrl+C."; // plain HTTP has no clipboard
    await navigator.clipboard.writeText(text);
    return "Copied.";
  }
  return [code, h("div", { class: "row" }, actionButton("Copy", status, copy), status)];
}
