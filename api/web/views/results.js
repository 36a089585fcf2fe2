// Step 3: the results, a question at a time.
import { workLink } from "../components/controls.js";
import { fill, h } from "../components/dom.js";
import { problemNotice } from "../components/problems.js";
import { sideMenu } from "../components/side-menu.js";
import { modelSwitch, strategySwitch, viewSwitch } from "../components/switches.js";
import { forOtherGroups, openModel } from "../components/work-notices.js";
import { unfolder } from "../components/unfolder.js";
import { CHECKS, questionCalled, questionsOf } from "../model/questions.js";
import { change, work } from "../state/state.js";
import { analysisTool } from "./results/analysis-tool.js";
import { apiCall } from "./results/api-call.js";
import { compareWith } from "./results/compare-with.js";
import { fileButtons, fileNews } from "./results/files.js";
import { showAnswer, showTab } from "./results/parts.js";
import { settingChips, thresholdChip } from "./results/settings.js";

/**
 * @typedef {object} Scene What each part of the results is given.
 * @property {Outline} outline
 * @property {Question} question The one that is shown, or was last.
 * @property {HTMLElement} body
 * @property {AbortSignal} signal
 */

const TOOLS = {
  analysis: { title: "Any analysis, with options", show: analysisTool },
  compare: { title: "Compare two runs", show: compareWith },
  api: { title: "This run as an API call", show: apiCall },
};
const NEED_NO_THRESHOLD = ["outcomes", "scale_up", "budget", CHECKS.id];
const OF_THE_MODEL = ["Assumptions", "Changes", "References"];

/** @param {Page} page */
export async function results(page) {
  const { signal } = page;
  const { outline, notices } = await openModel(signal);
  const question = questionCalled(outline, page.place.question ?? work.latest);
  const tab = [...OF_THE_MODEL, ...outline.tabs].find((each) => each === page.place.tab);
  const tool = Object.entries(TOOLS).find(([name]) => name === page.place.tool);
  const here = tab ? { tab } : tool ? { tool: tool[0] } : { question: question.id };
  if (here.question && question !== CHECKS) change({ latest: question.id });

  const [body, status] = [h("div", { class: "body" }), h("div", { class: "status" })];
  const scene = { outline, question, body, signal };
  const isForAll = Boolean(here.question) && question.for_all_groups;
  const switches = [
    viewSwitch(outline, "group"),
    viewSwitch(outline, "comparison"),
    modelSwitch(outline),
  ];
  const shared = [
    !isForAll && strategySwitch(outline),
    !NEED_NO_THRESHOLD.includes(here.question ?? "") && !tab && thresholdChip(outline, status),
  ];
  const settings = [
    here.question && settingChips(question, status),
    shared.some(Boolean) && h("div", { class: "shared" }, shared),
  ];
  const toolbar = [
    unfolder([...switches, ...shared]),
    h("div", { class: "row switches" }, switches),
    h("div", { class: "row files" }, fileButtons(scene)),
  ];
  page.show(
    { title: outline.title, step: "results" },
    h(
      "div",
      { class: "with-menu" },
      h("div", { class: "side" }, menu(outline, here)),
      h(
        "div",
        { class: "results" },
        toolbar,
        status,
        fileNews,
        notices,
        !isForAll && forOtherGroups(outline),
        h("div", {}, h("div", { class: "row switches settings" }, settings), body),
      ),
    ),
  );
  try {
    if (tab) await showTab(scene, tab);
    else await (tool?.[1].show ?? showAnswer)(scene);
  } catch (problem) {
    if (!signal.aborted) fill(body, h("h1", {}, "That did not work"), problemNotice(problem));
  }
}

/**
 * @param {Outline} outline
 * @param {Place} here
 */
function menu(outline, here) {
  /**
   * @param {string} text
   * @param {Place} place
   */
  function entry(text, place) {
    const name = JSON.stringify(place);
    const isAsked = place.question !== undefined && place.question in work.asked;
    const attributes = {
      "aria-current": name === JSON.stringify(here) && "page",
      "data-focus": name,
      class: isAsked && "asked",
    };
    return workLink(text, "results", place, attributes);
  }
  const checks = outline.tabs.includes(CHECKS.title) ? "Checks of its workings" : CHECKS.title;
  return sideMenu("Results", [
    ["Questions", questionsOf(outline).map(({ id, title }) => entry(title, { question: id }))],
    [
      work.study ? "From the study" : "More results",
      outline.tabs.map((tab) => entry(tab, { tab })),
    ],
    [
      "The model",
      [
        entry("Assumptions", { tab: "Assumptions" }),
        entry(`Changes (${outline.changes})`, { tab: "Changes" }),
        entry(checks, { question: CHECKS.id }),
        entry("References", { tab: "References" }),
      ],
    ],
    ["For analysts", Object.entries(TOOLS).map(([tool, { title }]) => entry(title, { tool }))],
  ]);
}
