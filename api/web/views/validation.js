// Each figure that a study's paper prints, beside ours.
import { h, words } from "../components/dom.js";
import { standingBar } from "../components/standing.js";
import { table } from "../components/table.js";
import { get } from "../service/api.js";
import { link, work } from "../state/state.js";

/** @param {Page} page */
export async function validation(page) {
  const { signal } = page;
  const study = work.study ?? "";
  /** @type {[Listing<StudySummary>, Listing<Figure>]} */
  const [studies, { items }] = await Promise.all([
    get("v1/studies", { signal }),
    get(`v1/studies/${encodeURIComponent(study)}/validation`, { signal }),
  ]);
  const [{ title, citation, trust, standing, figures }] = studies.items.filter(
    (each) => each.id === study,
  );
  const rows = items.map((each) => [
    each.table,
    words(each.quantity),
    [each.group, each.strategy].filter(Boolean).map(words).join(", "),
    shown(each.published),
    shown(each.computed),
    words(each.status),
    each.note,
  ]);
  page.show(
    { title },
    h("h1", {}, `How far can it be trusted? ${title}`),
    h(
      "section",
      { class: "card" },
      trust && h("p", { class: "lead" }, trust),
      standingBar(figures),
      h("p", {}, standing, figures.fitted > 0 && " A fitted figure proves nothing."),
      h("p", { class: "muted" }, citation),
      h("a", { href: link("choose", { study }) }, "Open the model"),
    ),
    rows.length > 0 &&
      h(
        "section",
        { class: "card" },
        table("Figures", ["Where", "Figure", "For", "Published", "Ours", "Status", "Note"], rows),
      ),
  );
}

/** @param {number | null} value */
const shown = (value) => value?.toLocaleString("en", { maximumSignificantDigits: 9 }) ?? "";
