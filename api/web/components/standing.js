// How many of a study's published figures are reproduced, fitted and missed, as one bar.
import { h } from "./dom.js";

/** @param {Record<string, number>} figures The count of each status. The words beside it say the same. */
export function standingBar(figures) {
  const parts = ["reproduced", "fitted", "not_reproduced"].map((status) => {
    const part = h("span", { class: status.replace("_", "-") });
    part.style.flexGrow = String(figures[status]);
    return figures[status] > 0 && part;
  });
  return h("div", { class: "standing", "aria-hidden": "true" }, parts);
}
