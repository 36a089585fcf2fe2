// A chart that is drawn for the width that it has, and tells its values to a pointer or a keyboard.
import { fill, h } from "./dom.js";
import { problemNotice } from "./problems.js";

const [NARROWEST, WIDEST, STEP] = [280, 2000, 20];
const [ROOMY, LARGER_TEXT] = [700, 1.1];
const PIXELS_TO_A_MARK = 40;
const KEYS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

/**
 * It is fetched once it is nearly in sight, which spares a slow line.
 * @param {string} name
 * @param {(width: number) => Promise<Response>} fetchAt
 * @param {AbortSignal} signal
 */
export function chart(name, fetchAt, signal) {
  const element = h(
    "div",
    { class: "chart" },
    h("p", { class: "waiting", role: "status" }, "Drawing the chart…"),
  );
  let width = 0;
  /** @type {Promise<string[]>} */
  let tips = Promise.resolve([]);

  function fit() {
    const room = element.clientWidth / (element.clientWidth > ROOMY ? LARGER_TEXT : 1);
    const wanted = Math.min(WIDEST, Math.max(NARROWEST, STEP * Math.round(room / STEP)));
    if (room > 0 && Math.abs(wanted - width) > STEP) tips = draw((width = wanted));
  }

  /** @param {number} asked */
  async function draw(asked) {
    try {
      const text = await (await fetchAt(asked)).text();
      const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
      const marks = [
        ...svg.querySelectorAll("[role=graphics-symbol][aria-label]:not([aria-label=''])"),
      ];
      if (asked === width) fill(element, interactive(name, svg, marks));
      return marks.map(tipOf);
    } catch (problem) {
      if (!signal.aborted) fill(element, problemNotice(problem));
      return [];
    }
  }

  let settling = 0;
  const sized = new ResizeObserver(() => {
    clearTimeout(settling);
    settling = setTimeout(fit, width ? 300 : 0);
  });
  const seen = new IntersectionObserver(
    ([entry]) => entry.isIntersecting && sized.observe(element),
    { rootMargin: "150px" },
  );
  seen.observe(element);
  signal.addEventListener("abort", () => [seen, sized].forEach((each) => each.disconnect()));

  function values() {
    fit();
    return tips;
  }
  return { element, values };
}

/** @param {Element} mark */
const tipOf = (mark) => mark.getAttribute("aria-label") ?? "";

/**
 * @param {string} name
 * @param {Element} svg
 * @param {Element[]} marks
 */
function interactive(name, svg, marks) {
  const title = [...svg.querySelectorAll("text")].filter(
    (text) => text.getAttribute("font-size") === "15px",
  );
  svg.setAttribute("role", "img");
  svg.setAttribute("aria-label", title.map((text) => text.textContent).join(" ") || name);
  const tip = h("div", { class: "tip", "aria-live": "polite" });
  let current = -1;

  /** @param {number} position Or -1 for none. */
  function point(position) {
    if (position === current) return;
    marks[current]?.classList.remove("pointed");
    current = position;
    tip.textContent = current < 0 ? "" : tipOf(marks[current]);
    if (current < 0) return;
    marks[current].classList.add("pointed");
    const [mark, around] = [marks[current], frame].map((each) => each.getBoundingClientRect());
    const middle = mark.left + mark.width / 2 - around.left - tip.offsetWidth / 2;
    tip.style.left = `${Math.max(0, Math.min(middle, around.width - tip.offsetWidth))}px`;
    tip.style.top = `${mark.top - around.top - tip.offsetHeight - 8}px`;
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.key === "Escape") point(-1);
    if (!(event.key in KEYS)) return;
    event.preventDefault();
    const next = current < 0 ? 0 : current + KEYS[/** @type {keyof KEYS} */ (event.key)];
    point((next + marks.length) % marks.length);
  }

  const follow = (/** @type {PointerEvent} */ event) => point(nearest(marks, event));
  const behaviour = {
    tabindex: 0,
    role: "group",
    "aria-label": `${name}. The arrow keys read its values.`,
    onkeydown,
    onpointermove: follow,
    onpointerdown: follow,
    onfocus: () => current < 0 && frame.matches(":focus-visible") && point(0),
    onblur: () => point(-1),
    onmouseleave: () => point(-1),
  };
  const frame = h("div", marks.length > 0 ? behaviour : {}, /** @type {Node} */ (svg), tip);
  return frame;
}

/**
 * @param {Element[]} marks
 * @param {PointerEvent} pointer
 * @returns {number} Its position, or -1 if none is near.
 */
function nearest(marks, { clientX: x, clientY: y }) {
  const distances = marks.map((mark) => {
    const { left, right, top, bottom } = mark.getBoundingClientRect();
    return Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
  });
  const least = Math.min(...distances);
  return least <= PIXELS_TO_A_MARK ? distances.lastIndexOf(least) : -1;
}
