// Each view is a function of the state in its link, so any view survives a reload.
import { adjust } from "./adjust.js";
import { choose } from "./choose.js";
import { fill, h, problemList } from "./dom.js";
import { editor } from "./editor.js";
import { home, key, validation } from "./home.js";
import { compare, job } from "./results.js";
import { sheet } from "./sheet.js";

const views = { "": home, key, validation, choose, adjust, job, compare, editor, sheet };
const main = document.querySelector("main");

async function show() {
  const [, name = "", state] = location.hash.match(/^#\/(\w*)\??(.*)/) ?? [];
  const page = h("div", {}, h("p", { role: "status" }, "Loading…"));
  fill(main, page);
  try {
    await (views[name] ?? home)(page, JSON.parse(decodeURIComponent(state || "{}")));
  } catch (problem) {
    if (problem.status === 401) key(page, {}, problem.detail);
    else fill(page, h("h1", {}, "That did not work"), problemList(problem));
  }
  if (!page.isConnected) return;
  document.title = `${page.querySelector("h1")?.textContent} · Averted`;
  const tab = page.querySelector(".tabs [aria-current]:not(:first-child)");
  (tab ?? main).focus();
  if (!tab) scrollTo(0, 0);
}

addEventListener("hashchange", show);
show();
