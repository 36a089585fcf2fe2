// The bar at the top: the model's title and the three steps, or else the site's own links.
import { root } from "../service/api.js";
import { currentKey } from "../state/key.js";
import { workLink } from "./controls.js";
import { fill, h } from "./dom.js";

const STEPS = { choose: "1 Choose", adjust: "2 Adjust", results: "3 Results" };

/**
 * @param {string} title
 * @param {string} [step] Empty for a page about a model that is none of the steps.
 */
export function showHeader(title, step) {
  const hasModel = step !== undefined;
  fill(
    /** @type {HTMLElement} */ (document.querySelector("header")),
    h("a", { class: "brand", href: "#/" }, "Averted"),
    h("span", { class: "model" }, hasModel && title),
    hasModel ? steps(step) : siteLinks(),
    currentKey() && h("a", { class: "account", href: "#/key" }, "Signed in"),
  );
}

/** @param {string} current */
function steps(current) {
  const links = Object.entries(STEPS).map(([view, name]) =>
    workLink(name, view, {}, { "aria-current": view === current && "step" }),
  );
  return h("nav", { "aria-label": "Steps" }, links);
}

function siteLinks() {
  return h(
    "nav",
    { "aria-label": "Site" },
    h("a", { href: "#/editor" }, "JSON editor"),
    h("a", { href: new URL("docs", root) }, "API"),
    !currentKey() && h("a", { href: "#/key" }, "Sign in"),
  );
}
