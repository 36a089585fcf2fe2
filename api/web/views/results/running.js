// Gets the job that answers a question, and shows how it goes: its progress, or why it stopped.
import { actionButton, button, workLink } from "../../components/controls.js";
import { fill, h } from "../../components/dom.js";
import { errorNotice, problemNotice } from "../../components/problems.js";
import { OWN, requestFor } from "../../model/questions.js";
import { isRefusal, get, post } from "../../service/api.js";
import { jobFor, jobPath, untilEnded } from "../../service/jobs.js";
import { answerSoFar } from "../../service/model.js";
import { change, refresh, work } from "../../state/state.js";

/** @typedef {import("../results.js").Scene} Scene */

/**
 * @param {Question} question
 * @param {Outline} outline
 * @param {AbortSignal} signal
 * @returns {Promise<Job>} It may not have ended.
 */
export function jobOf(question, outline, signal) {
  if (work.pinned?.question === question.id) return get(jobPath(work.pinned.id), { signal });
  return jobFor(requestFor(question, outline), outline.edition, { signal });
}

/**
 * @param {Scene} scene
 * @param {Question} question
 * @param {string} title
 * @returns {Promise<Job | null>} Null if it has no result. The page then says why.
 */
export async function finishedJob(scene, question, title) {
  const { outline, body, signal } = scene;
  const progress = progressCard(title);
  fill(body, progress.element);
  try {
    const job = await untilEnded(await jobOf(question, outline, signal), progress.show, signal);
    if (job.status === "succeeded") return job;
    fill(body, stoppedCard(title, await whyStopped(job, scene, question)));
  } catch (problem) {
    if (!isRefusal(problem, 422)) throw problem;
    const { problems } = await answerSoFar(
      { analysis: requestFor(question, outline).analysis },
      signal,
    );
    fill(
      body,
      stoppedCard(
        title,
        problems.length > 0 ? whyRefused(problems, question) : problemNotice(problem),
      ),
    );
  }
  return null;
}

/** @param {string} title */
function progressCard(title) {
  const [bar, state, stop] = [
    h("progress", { max: 1, "aria-label": "Progress" }),
    h("p", { role: "status" }, "Starting…"),
    h("div"),
  ];

  /** @param {Job} job */
  function show({ id, status, progress }) {
    const text =
      status === "queued"
        ? "Waiting for its turn."
        : "Running the model. You can go elsewhere meanwhile.";
    if (state.textContent !== text) state.textContent = text;
    if (progress > 0) bar.value = progress;
    const cancel = async () => void (await post(jobPath(id, "/cancel"), ""));
    if (!stop.hasChildNodes()) fill(stop, actionButton("Cancel", state, cancel));
  }
  return {
    show,
    element: h(
      "section",
      { class: "card working" },
      h("h1", { class: "eyebrow" }, title),
      state,
      bar,
      stop,
    ),
  };
}

/**
 * @param {Job} job
 * @param {Scene} scene
 * @param {Question} question
 */
async function whyStopped(job, { outline, signal }, question) {
  const status = h("div");

  async function runAgain() {
    await jobFor(requestFor(question, outline), outline.edition, { signal, again: true });
    change({ pinned: undefined });
    refresh();
  }

  function dropInvalidDraws() {
    change({
      pinned: undefined,
      asked: {
        ...work.asked,
        [question.id]: { ...work.asked[question.id], invalid_draws: "drop" },
      },
    });
    refresh();
  }
  const again = actionButton("Run it again", status, runAgain);
  if (!job.error) return [h("p", {}, "The run was cancelled."), h("p", {}, again), status];
  /** @type {JobGlance} */
  const { problems } = await get(jobPath(job.id, "/glance"), { signal });
  const mayDrop = JSON.stringify(job.error).includes("'invalid_draws' to 'drop'");
  return [
    h("p", {}, "The run failed."),
    errorNotice(problems.map((each) => each.text)),
    h(
      "p",
      { class: "row" },
      mayDrop ? button("Leave those draws out", dropInvalidDraws) : again,
      backToInputs(),
    ),
    status,
  ];
}

/**
 * @param {Mend[]} problems
 * @param {Question} question
 */
function whyRefused(problems, { id, settings }) {
  const texts = problems.map(({ option, text }) => {
    const setting = settings.find((each) => each.option === option);
    return setting ? `${setting.label}, above: ${text}` : text;
  });
  const ways = [
    problems.some((each) => each.option === null) && backToInputs(),
    id === OWN && workLink("Back to its options", "results", { tool: "analysis" }),
  ];
  return [errorNotice(texts), h("p", { class: "row" }, ways)];
}

const backToInputs = () => workLink("Back to the inputs", "adjust");

/**
 * @param {string} title
 * @param {Child} content
 */
const stoppedCard = (title, content) =>
  h("section", { class: "card" }, h("h1", { class: "eyebrow" }, title), content);
