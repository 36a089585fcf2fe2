// What the service says of the model that is being worked on.
import { withoutEmpties, work } from "../state/state.js";
import { post } from "./api.js";

const MOST_REMEMBERED = 20;

/** @type {Map<string, any>} */
const remembered = new Map();

/**
 * @param {AbortSignal} signal
 * @param {Options} [changes] To the request.
 * @returns {Promise<Outline>}
 */
export const outlineOfWork = (signal, changes = {}) =>
  recalled("v1/drafts/outline", { ...draftRequest(), ...changes }, signal);

/**
 * @param {AbortSignal} signal
 * @returns {Promise<InputSections>}
 */
export const inputsOfWork = (signal) =>
  recalled("v1/drafts/inputs", { ...draftRequest(), values: {} }, signal);

/**
 * @param {Options} changes To the request, such as its `analysis`.
 * @param {AbortSignal} signal
 * @returns {Promise<SoFar>}
 */
export const answerSoFar = (changes, signal) =>
  post("v1/drafts/answer", { ...draftRequest(), ...changes }, { signal });

/** The work as the API takes it. */
export function draftRequest() {
  const { study, scenario_id, variants, patch, values, spread, view } = work;
  const hasValues = Object.keys(values).length > 0;
  const model = { study, scenario_id, variants, patch, values, spread: hasValues ? spread : "" };
  return withoutEmpties({ ...model, view: withoutEmpties(view) });
}

/**
 * The same for what is run or stored, which would refuse the edits that are set aside.
 * @param {Outline} outline
 */
export function soundRequest(outline) {
  const aside = outline.set_aside.map((each) => each.address);
  const values = Object.entries(work.values).filter(([address]) => !aside.includes(address));
  return withoutEmpties({ ...draftRequest(), values: Object.fromEntries(values) });
}

/**
 * The id of a scenario that is the work as it stands, with its choices and edits built in.
 * @param {Outline} outline
 * @param {AbortSignal} signal
 * @returns {Promise<string>}
 */
export async function workingCopy(outline, signal) {
  return (await post("v1/drafts/save", soundRequest(outline), { signal })).id;
}

/**
 * @param {string} path
 * @param {object} body
 * @param {AbortSignal} signal
 */
async function recalled(path, body, signal) {
  const name = path + JSON.stringify(body);
  if (!remembered.has(name)) remembered.set(name, await post(path, body, { signal }));
  const answer = remembered.get(name);
  if (remembered.size > MOST_REMEMBERED) remembered.delete([...remembered.keys()][0]);
  return answer;
}
