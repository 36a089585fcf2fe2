// Step 1: a model's questions, with its answer following each choice.
import { post } from "./api.js";
import { fill, finding, h, link, problemList, remember, steps, warnings } from "./dom.js";

const VIEW = ["comparison", "group", "strategy"];

export async function choose(page, state) {
  const source = { study: state.study, scenario_id: state.scenario_id };
  const form = await post("v1/form", source);
  const questions = Object.entries(form.choices).map(([title, answers]) => ({
    title,
    answers: Object.entries(answers).map(([text, option]) => ({ text, ...option })),
  }));
  for (const question of questions) question.picked = bestMatch(question.answers, state);
  const extras = Object.entries(form.variants).map(([name, text]) => ({ text, variants: [name], description: form.variant_details[name].description }));
  const ticked = new Set(extras.filter((each) => state.variants?.includes(each.variants[0])));
  const [nav, links, answer] = [h("div"), h("p", { class: "row" }), h("div", { class: "answer", "aria-live": "polite" })];
  const dropped = h("div");
  const controls = [];
  let latest = 0;

  const chosen = (except) => [...ticked, ...questions.filter((each) => each !== except).map((each) => each.picked)];
  const rulesOut = (one, other) =>
    one.variants.map((name) => form.variant_details[name]).some((each) => each?.drops_groups.includes(other.group) || each?.excludes.some((name) => other.variants.includes(name)));
  const obstacle = (option, question) => chosen(question).find((each) => each !== option && (rulesOut(each, option) || rulesOut(option, each)));

  /** A link may hold choices that exclude each other. The later one stays. */
  function settle() {
    const lost = [];
    for (const each of ticked) if (obstacle(each) && ticked.delete(each)) lost.push(each.text);
    for (const question of questions.filter((each) => each.picked !== each.answers[0])) {
      if (!obstacle(question.picked, question)) continue;
      lost.push(question.picked.text);
      question.picked = question.answers[0];
    }
    fill(dropped, warnings(lost.map((text) => `“${text}” cannot go with your other choices, and was taken off.`)));
  }

  function pick(question, option) {
    question.picked = option;
    for (const other of option.group ? questions.filter((each) => each.answers[0].group) : []) {
      other.picked = other.answers.find((each) => each.group === option.group) ?? other.picked;
    }
  }

  function update() {
    const variants = [...new Set(chosen().flatMap((each) => each.variants))];
    const view = Object.fromEntries(VIEW.map((key) => [key, chosen().find((each) => each[key])?.[key]]));
    state = { ...state, variants, view: { ...state.view, ...view } };
    for (const { option, question, input, hint } of controls) {
      const inTheWay = obstacle(option, question);
      input.checked = chosen().includes(option);
      input.disabled = Boolean(inTheWay) && !input.checked;
      hint.textContent = input.disabled ? `Not with “${inTheWay.text}”.` : option.description;
    }
    fill(
      links,
      h("a", { class: "button primary", href: link("adjust", state) }, "Next: adjust the inputs"),
      h("a", { href: link("sheet", state) }, "Edit in a spreadsheet"),
      h("a", { href: link("editor", state) }, "Edit as JSON"),
    );
    fill(nav, steps("choose", state));
    remember("choose", state);
    preview({ ...source, variants, view });
  }

  async function preview(body) {
    const mine = ++latest;
    answer.classList.add("stale");
    const analysis = opening(form, body.view);
    const shown = await post("v1/preview?tables=&headline=true", { ...body, analysis }, { patient: true }).then(({ headline }) => finding(headline), problemList);
    if (mine === latest) fill(answer, shown).classList.remove("stale");
  }

  function control(option, question) {
    const hint = h("small", { id: `hint-${controls.length}` });
    const onchange = ({ target }) => {
      if (question) pick(question, option);
      else ticked[target.checked ? "add" : "delete"](option);
      update();
    };
    const input = h("input", { type: question ? "radio" : "checkbox", name: question?.title, "aria-describedby": hint.id, onchange });
    controls.push({ option, question, input, hint });
    return h("div", { class: "option" }, h("label", {}, input, ` ${option.text}`), hint);
  }

  const cards = questions.map((question) => h("fieldset", {}, h("legend", {}, question.title), question.answers.map((each) => control(each, question))));
  const further = extras.length > 0 && h("details", { class: "section", open: ticked.size > 0 }, h("summary", {}, "Other assumptions"), extras.map((each) => control(each)));
  fill(
    page,
    h("h1", {}, form.title),
    nav,
    form.question && h("p", { class: "question" }, form.question),
    dropped,
    h("div", { class: "columns" }, h("div", {}, h("p", {}, form.description), h("div", { class: "cards" }, cards), further), h("aside", { "aria-label": "The answer so far" }, answer, links)),
  );
  settle();
  if (page.isConnected) update();
}

/** The analysis that answers a model's own question. A plain run holds every comparison. */
export const opening = (form, { comparison }) => (form.opens_with ? { type: form.opens_with, comparison } : { type: "deterministic" });

/** The answer that the state already holds: of those that fit, the one that says most. */
function bestMatch(answers, { variants = [], view = {} }) {
  const fits = (each) => each.variants.every((name) => variants.includes(name)) && (each.variants.length > 0 || VIEW.every((key) => !each[key] || each[key] === view[key]));
  const scores = answers.map((each) => (fits(each) ? 1 + each.variants.length : 0));
  return answers[scores.indexOf(Math.max(...scores))];
}
