// The workbook of the question in view, and the brief of all that were asked.
import { actionButton } from "../../components/controls.js";
import { fill, h } from "../../components/dom.js";
import { missingSettings, questionCalled, questionsOf, viewOf } from "../../model/questions.js";
import { isRefusal, download, withQuery } from "../../service/api.js";
import { jobPath, untilEnded } from "../../service/jobs.js";
import { work } from "../../state/state.js";
import { jobOf } from "./running.js";

/** @typedef {(news: string) => void} Tell */

/** These weigh an answer, so a brief does not open on one while it has another. */
const SUPPORT = ["psa", "one_way", "evppi", "evsi"];

/** A file goes on being made while its user reads another answer, so its news moves with them. */
export const fileNews = h("div");
const { signal: never } = new AbortController();
let underWay = 0;

/** @param {import("../results.js").Scene} scene */
export function fileButtons({ outline, question }) {
  if (underWay === 0) fill(fileNews);

  /**
   * @param {(outline: Outline, question: Question, tell: Tell) => Promise<Child | void>} save
   * @returns {(tell: Tell) => Promise<Child | void>}
   */
  const saving = (save) => (tell) => {
    underWay++;
    return save(outline, question, tell).finally(() => underWay--);
  };
  return [
    actionButton("Workbook", fileNews, saving(saveWorkbook)),
    actionButton("Save the brief (PDF)", fileNews, saving(saveBrief), "primary"),
  ];
}

/**
 * @param {Outline} outline
 * @param {Question} leading
 * @param {Tell} tell
 */
async function saveBrief(outline, leading, tell) {
  const [questions, view] = [asked(outline, leading), viewOf(outline)];
  questions.sort(
    (one, other) => Number(SUPPORT.includes(one.id)) - Number(SUPPORT.includes(other.id)),
  );
  const jobs = await answered(questions, outline, tell);
  const [first, ...others] = jobs.values();
  await download(
    withQuery(jobPath(first, "/report.pdf", view), { with: others.join(",") }),
    "brief.pdf",
  );
  const titles = (/** @type {boolean} */ isIn) =>
    questions
      .filter((each) => jobs.has(each) === isIn)
      .map((each) => each.title)
      .join(" ");
  const missed = titles(false) && ` It leaves out, for want of a result: ${titles(false)}`;
  return h(
    "p",
    { class: "notice", role: "status" },
    `The brief is saved. It answers: ${titles(true)}`,
    missed,
  );
}

/**
 * @param {Outline} outline
 * @param {Question} question
 * @param {Tell} tell
 */
async function saveWorkbook(outline, question, tell) {
  const view = viewOf(outline);
  const shown = missingSettings(question).length > 0 ? asked(outline, question)[0] : question;
  const [id] = (await answered([shown], outline, tell)).values();
  await download(jobPath(id, "/workbook.xlsx", view), "results.xlsx");
}

/**
 * @param {Outline} outline
 * @param {Question} leading It comes first, if it is one of them.
 */
function asked(outline, leading) {
  const isReady = (/** @type {Question} */ each) =>
    work.pinned?.question === each.id ||
    (each.id in work.asked && missingSettings(each).length === 0);
  const found = questionsOf(outline).filter(isReady);
  if (found.length === 0) return [questionCalled(outline, undefined)];
  const leads = (/** @type {Question} */ each) => Number(each.id === leading.id);
  return found.sort((one, other) => leads(other) - leads(one));
}

/**
 * Each is run anew if the model has changed since it was asked. All start at once, so that all
 * are of the work as it stands now.
 * @param {Question[]} questions
 * @param {Outline} outline
 * @param {Tell} tell
 * @returns {Promise<Map<Question, string>>} The id of the job of each that has a result.
 */
async function answered(questions, outline, tell) {
  if (Object.keys(work.unread).length > 0) {
    throw new Error(
      "The file would not say that it leaves out a figure of yours. Mend that figure or discard it first.",
    );
  }
  if (document.querySelector(".switches [aria-invalid=true]"))
    throw new Error("Mend the marked figure first.");
  tell("Gathering the answers…");
  const jobs = await Promise.all(
    questions.map((each) => jobOf(each, outline, never).catch(unlessRefused)),
  );
  const found = new Map();
  for (const [at, job] of jobs.entries()) {
    const ended =
      job && (await untilEnded(job, () => tell(`Working out “${questions[at].title}”…`), never));
    if (ended?.status === "succeeded") found.set(questions[at], ended.id);
  }
  if (found.size === 0) throw new Error("There is no result to save yet.");
  tell("Making the file…");
  return found;
}

/** @param {unknown} problem */
function unlessRefused(problem) {
  if (!isRefusal(problem, 422)) throw problem;
}
