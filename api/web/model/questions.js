// The questions that can be asked, and the job that answers each for the present work.
import { soundRequest } from "../service/model.js";
import { withoutEmpties, work } from "../state/state.js";

export const OWN = "own";

/** @type {Question} */
export const CHECKS = {
  id: "audit",
  title: "Checks",
  analysis: { type: "audit" },
  about: null,
  settings: [],
  for_all_groups: false,
};

/**
 * The model's, and then the user's own analysis if they have made one.
 * @param {Outline} outline
 * @returns {Question[]}
 */
export function questionsOf(outline) {
  if (!work.own) return outline.questions;
  const analysis = inView(work.own, outline);
  const own = {
    id: OWN,
    title: "Your own analysis",
    analysis,
    about: null,
    settings: [],
    for_all_groups: false,
  };
  return [...outline.questions, own];
}

/**
 * @param {Outline} outline
 * @param {string | undefined} id
 * @returns {Question} The model's opening question, if it has no such.
 */
export function questionCalled(outline, id) {
  const questions = [...questionsOf(outline), CHECKS];
  const called = (/** @type {string | undefined} */ name) =>
    questions.find((each) => each.id === name);
  return called(id) ?? called(outline.opening) ?? questions[0];
}

/**
 * An analysis that is of one comparison or group follows the view. A league's group is the nation.
 * @param {Options} analysis
 * @param {Outline} outline
 */
export function inView(analysis, { view }) {
  const hasGroup = "group" in analysis && analysis.type !== "league";
  return {
    ...analysis,
    ...("comparison" in analysis && { comparison: view.comparison }),
    ...(hasGroup && { group: view.group }),
  };
}

/** @param {Question} question */
export const missingSettings = (question) =>
  question.settings.filter(
    (each) => each.needed && work.asked[question.id]?.[each.option] === undefined,
  );

/**
 * @param {Outline} outline
 * @param {Question} question
 * @returns {Question} That one; or the opening one, while that one lacks a figure.
 */
export const answerable = (outline, question) =>
  missingSettings(question).length > 0 ? questionCalled(outline, undefined) : question;

/**
 * @param {Outline} outline
 * @returns {View} Named in full, so that a job that was run in another view is turned to it.
 */
export const viewOf = ({ view }) =>
  withoutEmpties({
    comparison: view.comparison ?? undefined,
    group: view.group,
    strategy: work.view.strategy,
  });

/**
 * @param {Question} question
 * @param {Outline} outline
 * @returns {Options}
 */
export function requestFor(question, outline) {
  const { about } = question;
  return withoutEmpties({
    ...soundRequest(outline),
    view: withoutEmpties({ ...viewOf(outline), reason: work.view.reason, about }),
    analysis: { ...question.analysis, ...work.asked[question.id] },
    label: work.label,
  });
}
