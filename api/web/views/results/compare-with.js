// Picks the run to set beside the latest answer.
import { fill, h } from "../../components/dom.js";
import { modelTitles, runList } from "../../components/run-list.js";
import { answerable, viewOf } from "../../model/questions.js";
import { get } from "../../service/api.js";
import { link } from "../../state/state.js";
import { finishedJob } from "./running.js";

const TITLE = "Compare two runs";

/** @param {import("../results.js").Scene} scene */
export async function compareWith(scene) {
  const { outline, body, signal } = scene;
  const question = answerable(outline, scene.question);
  const own = await finishedJob(scene, question, TITLE);
  if (!own) return;
  /** @type {[Listing<Job>, Map<string, string>]} */
  const [{ items }, titles] = await Promise.all([
    get("v1/jobs?limit=40&status=succeeded", { signal }),
    modelTitles(signal),
  ]);
  const [{ id }, view] = [own, viewOf(outline)];
  const isThisOne = (/** @type {Job} */ job) =>
    job.id === id &&
    [job.view.group ?? view.group, job.view.comparison ?? view.comparison].join() ===
      [view.group, view.comparison].join();
  const isOfAnother = (/** @type {Job} */ job) => Number(job.scenario_id !== own.scenario_id);
  const others = items
    .filter((job) => !isThisOne(job))
    .sort((one, other) => isOfAnother(one) - isOfAnother(other));

  /**
   * @param {Job} job
   * @param {string} name
   */
  function control(job, name) {
    const href = link("compare", { ids: [job.id, id], views: [{}, view] });
    return h("a", { href, "aria-label": `Compare with ${name}` }, "Compare");
  }
  const hint = `Choose a run to set beside this answer to “${question.title}”. Each change of a region, a choice or an input makes another run.`;
  fill(
    body,
    h(
      "section",
      { class: "card" },
      h("h1", {}, TITLE),
      h("p", {}, hint),
      others.length > 0
        ? runList(others, titles, control)
        : h("p", {}, "There is no other run yet."),
    ),
  );
}
