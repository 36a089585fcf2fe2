// Signing in with a key, and out.
import { actionButton, button, checkbox, form, labelled } from "../components/controls.js";
import { h } from "../components/dom.js";
import { isRefusal, get } from "../service/api.js";
import { currentKey, setKey } from "../state/key.js";
import { refresh } from "../state/state.js";

/**
 * @param {Page} page
 * @param {boolean} [isInTheWay] Whether it stands in for a page that needs a key.
 */
export async function signIn(page, isInTheWay = false) {
  if (!isInTheWay && !currentKey() && (await isLetIn(page.signal))) {
    const title = "This service needs no key";
    return page.show(
      { title },
      h(
        "section",
        { class: "card narrow" },
        h("h1", {}, title),
        h("a", { href: "#/" }, "Go to the first page"),
      ),
    );
  }
  const input = h("input", { type: "password", autocomplete: "current-password", size: 40 });
  const lasting = checkbox("Stay signed in on this computer", true);
  const status = h("div");

  function goOn() {
    if (isInTheWay) refresh();
    else location.hash = "#/";
  }

  async function submit() {
    setKey(input.value.replace(/[^!-~]/g, "") || null, lasting.input.checked);
    if (await isLetIn(page.signal)) return goOn();
    setKey(null);
    throw new Error("That key is unknown or revoked.");
  }

  function signOut() {
    setKey(null);
    location.hash = "#/";
    location.reload(); // so that nothing of the workspace stays in memory
  }
  const isSignedIn = Boolean(currentKey()) && !isInTheWay;
  const title = isSignedIn ? "You are signed in" : "Sign in";
  const why = currentKey()
    ? "Your key is unknown or revoked."
    : "This service needs a key. Ask whoever runs it.";
  const content = isSignedIn
    ? h("p", {}, button("Sign out", signOut, "primary"))
    : [
        isInTheWay && h("p", {}, why),
        form(
          actionButton("Sign in", status, submit, "primary"),
          labelled("Your key", input),
          lasting.element,
        ),
        status,
      ];
  page.show({ title }, h("section", { class: "card narrow" }, h("h1", {}, title), content));
}

/** @param {AbortSignal} signal */
async function isLetIn(signal) {
  try {
    await get("v1/jobs?limit=1", { signal });
    return true;
  } catch (problem) {
    if (isRefusal(problem, 401)) return false;
    throw problem;
  }
}
