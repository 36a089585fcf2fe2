// Builds elements. A string is always made a text node, so users' text can never become markup.

export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

export const button = (text, onclick, kind) => h("button", { type: "button", class: kind, onclick }, text);
export const labelled = (text, control, hint) => h("label", {}, h("span", {}, text), control, hint && h("small", {}, ` ${hint}`));
export const link = (view, state = {}) => `#/${view}?${encodeURIComponent(JSON.stringify(state))}`;
export const words = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
export const scrolling = (name, content) => h("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": name }, content);

export function table(name, header, rows) {
  const cell = (value) => h("td", { class: typeof value === "string" && /^[-+−]?\d[\d,.]*(%| points| [mb]illion)?$/.test(value) && "number" }, value);
  const head = header.length > 0 && h("thead", {}, h("tr", {}, header.map((text) => h("th", { scope: "col" }, text))));
  return scrolling(name, h("table", {}, head, h("tbody", {}, rows.map((row) => h("tr", {}, row.map(cell))))));
}

/** Keeps a page's state in its link, with no new step in the history. */
export const remember = (view, state) => history.replaceState(null, "", link(view, state));

/** @param {string[]} sentences An answer's, of which the first is the finding. */
export const finding = ([first, ...rest]) => [h("p", {}, h("strong", {}, first)), rest.length > 0 && h("p", {}, rest.join(" "))];

export function warnings(texts) {
  const list = (some) => h("ul", {}, some.map((text) => h("li", {}, text)));
  const [gravest, others] = [texts.slice(0, 3), texts.slice(3)];
  const folded = others.length > 0 && h("details", {}, h("summary", {}, `${others.length} more`), list(others));
  return texts.length > 0 && h("div", { class: "warnings" }, h("strong", {}, "Read this before using the figures"), list(gravest), folded);
}

export function problemList(problem) {
  const errors = problem.errors ?? [{ detail: problem.detail ?? String(problem) }];
  const item = ({ pointer, detail }) => h("li", {}, pointer && h("code", {}, `${pointer} `), detail);
  return h("div", { class: "error", role: "alert" }, h("ul", {}, errors.map(item)));
}

/** An action whose problems, if any, are shown in `place`. */
export const reporting = (place, action) => async (event) => {
  fill(place);
  try {
    await action(event);
  } catch (problem) {
    fill(place, problemList(problem));
  }
};

export function steps(current, state) {
  const names = { choose: "1. Choose", adjust: "2. Adjust", job: "3. Results" };
  const step = ([view, name]) =>
    h(view === "job" ? "span" : "a", { href: view !== "job" && link(view, state), "aria-current": view === current && "step" }, name);
  return h("nav", { class: "steps", "aria-label": "Steps" }, Object.entries(names).map(step));
}
