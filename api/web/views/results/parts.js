// The answer to a question, and the tabs of the model and the study.
import { answerCard } from "../../components/answer.js";
import { blockCard } from "../../components/blocks.js";
import { button, folded, workLink } from "../../components/controls.js";
import { fill, h } from "../../components/dom.js";
import { saveCard } from "../../components/edit-list.js";
import { caveats } from "../../components/problems.js";
import { switchToCorrected } from "../../components/switches.js";
import { counted } from "../../model/numbers.js";
import { CHECKS, OWN, missingSettings, questionCalled, viewOf } from "../../model/questions.js";
import { get, withQuery } from "../../service/api.js";
import { jobPath } from "../../service/jobs.js";
import { enter } from "../../state/edits.js";
import { change, go, link, work } from "../../state/state.js";
import { CHANGES } from "../adjust/input-pages.js";
import { finishedJob } from "./running.js";
import { askForSettings } from "./settings.js";

/** @typedef {import("../results.js").Scene} Scene */

const BLOCKS_IN_SIGHT = 2;

/** @param {Scene} scene */
export async function showAnswer(scene) {
  const { outline, question, body, signal } = scene;
  const isPinned = work.pinned?.question === question.id;
  if (missingSettings(question).length > 0 && !isPinned) return askForSettings(scene);
  const job = await answeringJob(scene);
  if (!job) return;
  const source = { id: job.id, view: viewOf(outline), signal };
  const account = await accountOf(source, "Findings");
  const title = [OWN, CHECKS.id].includes(question.id) ? job.question : question.title;
  const blocks = account.tabs.Findings;
  const others = blocks.slice(BLOCKS_IN_SIGHT);
  const cards = (/** @type {Block[]} */ some) => some.map((block) => blockCard(block, source));
  fill(
    body,
    answerCard(account, h("h1", { class: "eyebrow" }, title)),
    question.for_all_groups && notJustOneGroup(outline),
    caveatsOf(account, outline),
    job.analysis.type === "calibration" && (await fitCard(job, signal)),
    question === CHECKS && againstThePaper(),
    cards(blocks.slice(0, BLOCKS_IN_SIGHT)),
    others.length > 0 &&
      folded(`More: ${others.map((each) => each.title).join(" · ")}`, () => cards(others)),
  );
}

/**
 * A question counts as asked, and so goes into the brief, from when it starts until it fails.
 * @param {Scene} scene
 */
async function answeringJob(scene) {
  const { id, title } = scene.question;
  const isNew = !(id in work.asked) && scene.question !== CHECKS;
  if (isNew) change({ asked: { ...work.asked, [id]: {} } });
  const job = await finishedJob(scene, scene.question, title);
  if (!job && Object.keys(work.asked[id] ?? {}).length === 0) {
    change({
      asked: Object.fromEntries(Object.entries(work.asked).filter(([each]) => each !== id)),
    });
  }
  return job;
}

/**
 * @param {Scene} scene
 * @param {string} tab
 */
export async function showTab(scene, tab) {
  const { outline, body, signal } = scene;
  const isOfTheStudy = outline.tabs.includes(tab);
  // Once there are draws, a study's tables have their intervals.
  const wished =
    work.pinned?.question ?? (isOfTheStudy && "psa" in work.asked ? "psa" : "deterministic");
  const plain =
    outline.questions.some((each) => each.id === wished) || work.pinned ? wished : "outcomes";
  const job = await finishedJob(scene, questionCalled(outline, plain), tab);
  if (!job) return;
  const source = { id: job.id, view: viewOf(outline), signal };
  const account = await accountOf(source, tab);
  const blocks = account.tabs[tab];
  const hasEdits =
    Object.keys(work.values).length > 0 || work.variants.length > 0 || Boolean(work.patch);
  fill(
    body,
    h("h1", {}, tab),
    isOfTheStudy && caveatsOf(account, outline),
    blocks.map((block) => blockCard(block, source)),
    blocks.length === 0 && h("p", {}, "It has nothing to show with these choices and edits."),
    tab === "Changes" &&
      hasEdits && [
        h("p", {}, workLink("Undo an edit", "adjust", { section: CHANGES })),
        saveCard(outline),
      ],
  );
}

/**
 * @param {import("../../components/blocks.js").Source} source
 * @param {string} tab
 * @returns {Promise<Account>}
 */
const accountOf = ({ id, view, signal }, tab) =>
  get(withQuery(jobPath(id, "/account", view), { tab }), { signal });

/**
 * The scenario's own notes can wait for a click, but not a doubt about this very run.
 * @param {Account} account
 * @param {Outline} outline
 */
function caveatsOf({ warnings, corrected_differs: differs, doubts }, outline) {
  const action = differs && button("See that answer", () => switchToCorrected(outline), "plain");
  return caveats(warnings, { shown: Math.max(1, Math.min(doubts, 3)), action });
}

/** @param {Outline} outline */
function notJustOneGroup({ view, names, group_noun: noun }) {
  if (!work.view.group || view.group === "overall") return null;
  return h(
    "p",
    { class: "notice" },
    `This question is about all the ${noun} together, and not about “${names.group[view.group]}” alone.`,
  );
}

function againstThePaper() {
  const { study } = work;
  return (
    study &&
    h(
      "p",
      {},
      h("a", { href: link("validation", { study }) }, "See also how far it reproduces its paper."),
    )
  );
}

/**
 * @param {Job} job
 * @param {AbortSignal} signal
 */
async function fitCard(job, signal) {
  /** @type {[JobGlance, Schemas["Answer"]]} */
  const [{ fit }, { decision }] = await Promise.all([
    get(jobPath(job.id, "/glance"), { signal }),
    get(jobPath(job.id, "/answer"), { signal }),
  ]);
  const fitted = Object.entries(fit ?? {});

  function apply() {
    enter(fitted.map(([address, to]) => ({ address, field: "value", to })));
    change({
      own: undefined,
      latest: undefined,
      view: { ...work.view, reason: work.view.reason ?? "It was fitted to observed figures." },
    });
    go("adjust", { section: CHANGES });
  }
  const text = `The other questions do not have this fit until you apply it. It changes ${counted(fitted.length, "input")}.`;
  return (
    fitted.length > 0 &&
    h(
      "div",
      { class: "notice row" },
      h("p", {}, text),
      decision.fits
        ? button("Apply the fit", apply, "primary")
        : button("Apply the fit, though it misses", apply),
    )
  );
}
