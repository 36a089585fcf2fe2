// Inputs out to a spreadsheet and back. An upload is shown before it is saved.
import { actionButton, form, labelled, select } from "../components/controls.js";
import { fill, h } from "../components/dom.js";
import { caveats, noticeOfCells, problemNotice } from "../components/problems.js";
import { table } from "../components/table.js";
import { openModel } from "../components/work-notices.js";
import { counted } from "../model/numbers.js";
import { download, post, withQuery } from "../service/api.js";
import { inputsOfWork, workingCopy } from "../service/model.js";
import { discardDraft } from "../state/drafts.js";
import { begin, go, keepUnsent, unsent, work } from "../state/state.js";

const MOST_ROWS = 500;
const BRINGS = "Does it bring names of its own?";
const MOST_KEPT = 1e6; // a larger file would crowd the edits out of the browser's storage

/** @param {Page} page */
export async function sheet(page) {
  const { signal } = page;
  const [{ outline, notices }, { dimensions }] = await Promise.all([
    openModel(signal, "sheet"),
    inputsOfWork(signal),
  ]);
  const inputsPath = async () => `v1/scenarios/${await workingCopy(outline, signal)}/inputs`;
  const [status, found] = [h("div"), h("div")];
  const file = h("input", { type: "file", accept: ".xlsx,.csv,.tsv,.txt", onchange: takeFile });
  const replaceable = Object.entries(dimensions).filter(([name]) => name !== "strategy");
  const replace = select(
    [["", "No: only figures change"], ...replaceable.map(bringing)],
    unsent("replace") ?? "",
    (name) => [keepUnsent("replace", name), preview()],
  );
  /** @type {{ name: string, packed?: string } | null} */
  let upload = unsent("upload");
  let previews = 0;

  async function takeFile() {
    const [chosen] = file.files ?? [];
    if (!chosen) return;
    const [{ name }, packed] = [chosen, await packedFile(chosen)];
    upload = { name, packed };
    keepUnsent("upload", packed.length < MOST_KEPT ? upload : { name });
    file.value = ""; // so that the same file, once mended, can be chosen again
    await preview();
  }

  async function preview() {
    if (!upload) return;
    const [{ name, packed }, mine] = [upload, ++previews];
    if (packed === undefined)
      return void fill(
        found,
        h("p", { class: "notice" }, `Choose ${name} again: it was too large to keep.`),
      );
    const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0)).buffer;
    fill(found, h("p", { role: "status" }, `Reading ${name}…`));
    const read = async () => {
      const path = withQuery(await inputsPath(), { replace: replace.value, spread: "follow" });
      return changesOf(
        name,
        await post(withQuery(path, { dry_run: true }), bytes, { signal }),
        outline,
        (title) => post(withQuery(path, { title }), bytes, { once: true }),
      );
    };
    const shown = await read().catch((problem) => problemNotice(problem, onThisPage));
    if (mine === previews) fill(found, shown);
  }

  const save = (/** @type {string} */ text, /** @type {string} */ ending) =>
    actionButton(text, status, async () =>
      download(`${await inputsPath()}.${ending}`, `inputs.${ending}`),
    );
  page.show(
    { title: outline.title, step: "adjust" },
    h(
      "div",
      { class: "narrow" },
      h("h1", {}, "Edit in a spreadsheet"),
      notices,
      h(
        "section",
        { class: "card" },
        h("h2", {}, "First, download the inputs"),
        h("p", {}, whatItHolds(outline)),
        h(
          "p",
          { class: "row" },
          save("Download for Excel", "xlsx"),
          save("Download as CSV", "csv"),
        ),
        status,
      ),
      h(
        "section",
        { class: "card" },
        h("h2", {}, "Then upload your edited file"),
        labelled(
          BRINGS,
          replace,
          "To adapt a study to another country, let the file's regions replace the study's.",
        ),
        labelled("The edited file", file, "You will see what it changes before anything is saved."),
      ),
      found,
    ),
  );
  await preview();
}

/** @param {string} text It may name the option that programs set, for which this page has a list. */
const onThisPage = (text) => text.replace(/set 'replace' to \w+/, `answer Yes to “${BRINGS}”`);

/**
 * @param {File} file
 * @returns {Promise<string>} In base 64, as the browser stores only text.
 */
function packedFile(file) {
  const reader = new FileReader();
  reader.readAsDataURL(file);
  return new Promise((resolve, reject) => {
    reader.addEventListener("load", () => resolve(String(reader.result).split(",")[1] ?? ""));
    reader.addEventListener("error", () => reject(reader.error));
  });
}

/**
 * @param {[string, GridDimension]} dimension
 * @returns {[string, string]}
 */
const bringing = ([name, { label }]) => [name, `Yes, in place of: ${label}`];

/** @param {Outline} outline */
function whatItHolds({ variants, set_aside: aside }) {
  const edits = Object.keys(work.values).length - aside.length;
  const parts = [
    ...work.variants.map((name) => `“${variants[name].label}”`),
    ...(edits > 0 ? [`your ${counted(edits, "edit")}`] : []),
  ];
  const own =
    parts.length > 0 ? `, with ${new Intl.ListFormat("en-GB").format(parts)} built in` : "";
  return `The file has every input${own}. Each is in the unit that the file gives, so a share or probability is written from 0 to 1 there.`;
}

/**
 * @param {string} name The file's.
 * @param {Upload} upload
 * @param {Outline} outline
 * @param {(title: string) => Promise<ScenarioSummary>} store
 */
function changesOf(
  name,
  { changes, summary, kept_summary: kept, warnings_summary: warnings, title },
  outline,
  store,
) {
  const status = h("div");
  const undone = Object.values(outline.edits).filter((label) =>
    summary.some(([what]) => what === label),
  );
  const isRenamed = !title.startsWith(outline.title);
  const input = h("input", { maxlength: 200, size: 50, value: isRenamed ? title : work.label });

  async function save() {
    if (!input.value.trim()) throw new Error("Give the scenario a name.");
    const { id } = await store(input.value.trim());
    keepUnsent("upload", null);
    if (outline.set_aside.length === 0) discardDraft(work);
    begin({ scenario_id: id, view: work.view });
    go("choose");
  }
  return h(
    "section",
    { class: "card" },
    h(
      "h2",
      {},
      changes.length > 0
        ? `${name} makes ${counted(summary.length, "change")}`
        : `${name} changes nothing`,
    ),
    caveats(warnings.map(onThisPage)),
    noticeOfCells("The file has another figure than your edit here, and would replace it", undone),
    listed(`Kept an old value (${kept.length})`, ["Input", "Value", "Why"], kept),
    listed("What changes", ["What", "Was", "Now"], summary),
    changes.length > 0 && [
      form(
        actionButton("Save as a scenario", status, save, "primary"),
        labelled("A name for it", input),
      ),
      status,
    ],
  );
}

/**
 * @param {string} title
 * @param {string[]} header
 * @param {string[][]} rows
 */
function listed(title, header, rows) {
  const cut =
    rows.length > MOST_ROWS &&
    h(
      "p",
      { class: "muted" },
      `These are the first ${MOST_ROWS} of ${counted(rows.length, "row")}.`,
    );
  return (
    rows.length > 0 && [
      h("h3", {}, title),
      h("div", { class: "long" }, table(title, header, rows.slice(0, MOST_ROWS))),
      cut,
    ]
  );
}
