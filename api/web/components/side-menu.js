// The menu beside a step. On a phone it is a strip that scrolls to its current item.
import { h } from "./dom.js";

/**
 * @param {string} name
 * @param {[string, Child[]][]} groups Each heading with its links. One with none is left out.
 */
export function sideMenu(name, groups) {
  const parts = groups.map(([heading, links]) => {
    const items = links.filter(Boolean).map((link) => h("li", {}, link));
    return (
      items.length > 0 && [
        heading && h("p", {}, heading),
        h("ul", { "aria-label": heading || null }, items),
      ]
    );
  });
  const menu = h("nav", { class: "menu", "aria-label": name }, parts);
  requestAnimationFrame(() => {
    const current = menu.querySelector("[aria-current]");
    if (current instanceof HTMLElement)
      menu.scrollLeft = current.offsetLeft - (menu.clientWidth - current.clientWidth) / 2;
  });
  return menu;
}
