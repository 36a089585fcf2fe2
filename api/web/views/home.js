// The first page: what Averted is, a real answer, the studies, and the user's own things.
import { finding, keyFigures } from "../components/answer.js";
import { chart } from "../components/chart.js";
import { fill, h, when } from "../components/dom.js";
import { caveats, problemNotice } from "../components/problems.js";
import { standingBar } from "../components/standing.js";
import { isRefusal, get, send } from "../service/api.js";
import { drafts } from "../state/drafts.js";
import { link } from "../state/state.js";
import { ownThings } from "./home/own-things.js";

/** @param {Page} page */
export async function home(page) {
  const { signal } = page;
  /** @type {Listing<StudySummary>} */
  const { items: studies } = await get("v1/studies", { signal });
  const featured = studies.find((each) => each.featured) ?? studies[0];
  const [sample, own] = [h("section", { class: "card answer sample" }), h("div")];
  const cards = (/** @type {string} */ kind) =>
    h("div", { class: "cards" }, studies.filter((each) => each.kind === kind).map(studyCard));
  page.show(
    { title: "What a programme costs, and what it averts" },
    h("div", { class: "hero" }, introduction(studies), sample),
    h("h2", { class: "part" }, "Published studies, and how far each can be trusted"),
    cards("study"),
    h("h2", { class: "part" }, "Small examples to learn from"),
    cards("example"),
    own,
  );
  const showOwn = async () => {
    fill(own, await ownThings(page));
    if (page.place.runs ?? page.place.saved) own.scrollIntoView();
  };
  await Promise.all([
    showSample(sample, featured, signal),
    showOwn().catch((problem) => fill(own, whyNotOwn(problem))),
  ]);
}

/** @param {StudySummary[]} studies */
function introduction(studies) {
  const [latest] = drafts();
  const published = studies.filter((each) => each.kind === "study");
  return h(
    "div",
    {},
    h("h1", {}, "What does a health programme cost, and what does it avert?"),
    h(
      "p",
      { class: "lead" },
      "Averted works that out for a ministry: where, for whom, and how surely. Start from a published study, put in your own figures, and save a brief.",
    ),
    latest &&
      h(
        "p",
        { class: "notice" },
        h(
          "a",
          { href: link("adjust", latest.work) },
          `Go on with your unsaved edits of ${when(latest.time)}`,
        ),
      ),
    h("h2", { class: "quiet" }, "Start from a study"),
    h(
      "ul",
      { class: "starts" },
      published.map(({ id, title }) =>
        h("li", {}, h("a", { href: link("choose", { study: id }) }, title)),
      ),
    ),
  );
}

/**
 * @param {HTMLElement} card
 * @param {StudySummary} study
 * @param {AbortSignal} signal
 */
async function showSample(card, { id, title }, signal) {
  const path = `v1/studies/${encodeURIComponent(id)}`;
  const drawn = chart(
    title,
    (width) => send("GET", `${path}/chart.svg?width=${width}`, undefined, { signal }),
    signal,
  );
  const told = h("div", {}, h("p", { class: "muted" }, "Working out the answer…"));
  const open = h("a", { href: link("results", { study: id }) }, "Ask it more");
  fill(
    card,
    h(
      "div",
      { class: "card-head" },
      h("h2", { class: "eyebrow" }, `A real answer: ${title}`),
      open,
    ),
    told,
    drawn.element,
  );
  /** @type {Answer} */
  const answer = await get(`${path}/answer`, { signal });
  fill(told, finding(answer.sentences[0]), keyFigures(answer.figures));
  card.append(caveats(answer.caveats, { shown: 1 }) ?? "");
}

/** @param {StudySummary} study */
function studyCard({ id, title, question, trust, standing, figures }) {
  return h(
    "article",
    { class: "card" },
    h("h3", {}, h("a", { href: link("choose", { study: id }) }, title)),
    h("p", {}, question),
    trust && [
      h("p", { class: "trust" }, trust),
      standingBar(figures),
      h(
        "p",
        { class: "muted" },
        `${standing} `,
        h(
          "a",
          { href: link("validation", { study: id }), "aria-label": `See each figure of ${title}` },
          "See each figure",
        ),
      ),
    ],
  );
}

/** @param {unknown} problem */
function whyNotOwn(problem) {
  if (!isRefusal(problem, 401)) return problemNotice(problem);
  return h(
    "p",
    { class: "notice" },
    "This service needs a key. ",
    h("a", { href: "#/key" }, "Sign in"),
    " to run a model and to see your own.",
  );
}
