// On a phone the switches are folded behind one button, which says how they stand.
import { h } from "./dom.js";

let isOpen = false;

/** @param {Child[]} chips */
export function unfolder(chips) {
  const chosen = chips.flatMap((each) =>
    each instanceof HTMLElement
      ? (each.querySelector("select")?.selectedOptions[0]?.text ?? [])
      : [],
  );
  const toggle = () => button.setAttribute("aria-expanded", String((isOpen = !isOpen)));
  const button = h(
    "button",
    { type: "button", class: "unfolder", "aria-expanded": String(isOpen), onclick: toggle },
    h("strong", {}, "Options"),
    h("small", {}, chosen.filter((text) => text !== "Automatic").join(" · ")),
  );
  return button;
}
