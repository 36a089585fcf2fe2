// Buttons, links and labelled controls.
import { go, linkWithWork } from "../state/state.js";
import { fill, h, newId } from "./dom.js";
import { problemNotice } from "./problems.js";

/**
 * @param {Child} text
 * @param {() => unknown} onclick
 * @param {"primary" | "plain" | ""} [kind] A plain one looks like a link.
 */
export const button = (text, onclick, kind = "") =>
  h("button", { type: "button", class: kind || null, onclick }, text);

/**
 * A button that takes one click at a time, and tells in `status` how its work goes.
 * @param {string} text
 * @param {HTMLElement} status
 * @param {(tell: (news: string) => void) => Promise<Child | void>} action It may give something to show.
 * @param {"primary" | "plain" | ""} [kind]
 */
export function actionButton(text, status, action, kind = "") {
  const control = button(text, act, kind);
  const tell = (/** @type {string} */ news) => void fill(status, h("p", { role: "status" }, news));

  async function act() {
    if (control.getAttribute("aria-disabled")) return;
    control.setAttribute("aria-disabled", "true"); // `disabled` would drop the keyboard's focus
    fill(status);
    try {
      fill(status, (await action(tell)) || null);
    } catch (problem) {
      fill(status, problemNotice(problem));
    } finally {
      control.removeAttribute("aria-disabled");
    }
  }
  return control;
}

/**
 * A link to another place with the same work, as that stands when it is followed.
 * @param {Child} text
 * @param {string} view
 * @param {Place} [place]
 * @param {Record<string, any>} [attributes]
 */
export function workLink(text, view, place = {}, attributes = {}) {
  const renew = () => link.setAttribute("href", linkWithWork(view, place));

  /** @param {MouseEvent} event */
  function onclick(event) {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(view, place);
  }
  const link = h("a", { ...attributes, onclick, onfocus: renew, onpointerdown: renew }, text);
  renew();
  return link;
}

/**
 * @param {string} text
 * @param {HTMLElement} control
 * @param {string} [hint]
 */
export function labelled(text, control, hint) {
  const note = hint ? h("small", { id: newId() }, hint) : null;
  control.id ||= newId();
  if (note) control.setAttribute("aria-describedby", note.id);
  return h("div", { class: "field" }, h("label", { for: control.id }, text), note, control);
}

/**
 * @param {[string, string][]} entries Each value with its label.
 * @param {string | undefined} chosen
 * @param {(value: string) => void} [onChoose]
 */
export function select(entries, chosen, onChoose = () => {}) {
  const options = entries.map(([value, text]) =>
    h("option", { value, selected: value === chosen }, text),
  );
  const control = h("select", { onchange: () => onChoose(control.value) }, options);
  return control;
}

/**
 * A control of a toolbar, with its name inside its frame.
 * @param {string} name
 * @param {HTMLElement} control
 * @param {Child} [after]
 */
export function chip(name, control, after) {
  control.id ||= newId();
  control.setAttribute("data-focus", name);
  return h("div", { class: "chip" }, h("label", { for: control.id }, name), control, after);
}

/**
 * @param {string} text
 * @param {boolean} checked
 * @param {(checked: boolean) => void} [onTick]
 */
export function checkbox(text, checked, onTick = () => {}) {
  const input = h("input", { type: "checkbox", checked, onchange: () => onTick(input.checked) });
  return { input, element: h("label", { class: "tick" }, input, text) };
}

/**
 * A form that Enter submits, by a press of its button.
 * @param {HTMLButtonElement} submit
 * @param {...Child} content
 */
export function form(submit, ...content) {
  submit.type = "submit";
  const onsubmit = (/** @type {Event} */ event) => event.preventDefault();
  return h("form", { onsubmit }, content, h("p", {}, submit));
}

/**
 * @param {string} summary
 * @param {() => Child} content It is made once someone looks.
 */
export function folded(summary, content) {
  const details = h("details", {}, h("summary", {}, summary));
  details.addEventListener("toggle", () => details.append(h("div", {}, content())), { once: true });
  return details;
}
