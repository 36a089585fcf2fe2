// The workbook of the question in view, and the brief of all that were asked.
import { actionButton } from "../../components/controls.js";
import { h } from "../../components/dom.js";
import { missingSettings, questionCalled, questionsOf, viewOf } from "../../model/questions.js";
import { Refusal, download, withQuery } from "../../service/api.js";
import { jobPath, untilEnded } from "../../service/jobs.js";
import { work } from "../../state/state.js";
import { jobOf } from "./running.js";

/**
 * @param {import("../results.js").Scene} scene
 * @param {HTMLElement} status
 */
export function fileButtons({ outline, question, signal }, status) {
  const view = viewOf(outline);

  /** @returns {Question[]} The one in view leads. */
  function asked() {
    const isReady = (/** @type {Question} */ each) =>
      work.pinned?.question === each.id ||
      (each.id in work.asked && missingSettings(each).length === 0);
    const found = questionsOf(outline).filter(isReady);
    if (found.length === 0) return [questionCalled(outline, undefined)];
    return [
      ...found.filter((each) => each.id === question.id),
      ...found.filter((each) => each.id !== question.id),
    ];
  }

  /**
   * Each is run anew if the model has changed since it was asked.
   * @param {Question[]} questions
   * @param {(news: string) => void} tell
   */
  async function answered(questions, tell) {
    if (Object.keys(work.unread).length > 0)
      throw new Error(
        "The file would not say that it leaves out a figure of yours. Mend that figure or discard it first.",
      );
    const found = [];
    for (const each of questions) {
      tell(`Gathering “${each.title}”…`);
      const job = await jobOf(each, outline, signal).catch(unlessRefused);
      const ended = job && (await untilEnded(job, () => {}, signal));
      if (ended?.status === "succeeded") found.push({ id: ended.id, title: each.title });
    }
    if (found.length === 0) throw new Error("There is no result to save yet.");
    tell("Making the file…");
    return found;
  }

  /** @param {(news: string) => void} tell */
  async function saveBrief(tell) {
    const questions = asked();
    const jobs = await answered(questions, tell);
    const others = jobs
      .slice(1)
      .map((each) => each.id)
      .join(",");
    await download(
      withQuery(jobPath(jobs[0].id, "/report.pdf", view), { with: others }),
      "brief.pdf",
    );
    const [titles, missed] = [
      jobs,
      questions.filter(({ title }) => jobs.every((each) => each.title !== title)),
    ].map((some) => some.map((each) => each.title).join(" "));
    return h(
      "p",
      { class: "notice", role: "status" },
      `The brief is saved. It answers: ${titles}`,
      missed && ` It leaves out, for want of a result: ${missed}`,
    );
  }

  /** @param {(news: string) => void} tell */
  async function saveWorkbook(tell) {
    const [job] = await answered(
      missingSettings(question).length > 0 ? asked().slice(0, 1) : [question],
      tell,
    );
    await download(jobPath(job.id, "/workbook.xlsx", view), "results.xlsx");
  }

  return [
    actionButton("Workbook", status, saveWorkbook),
    actionButton("Save the brief (PDF)", status, saveBrief, "primary"),
  ];
}

/** @param {unknown} problem */
function unlessRefused(problem) {
  if (!(problem instanceof Refusal && problem.status === 422)) throw problem;
}
