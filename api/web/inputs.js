// A parameter as a table of fields, which also takes a block pasted from a spreadsheet.
import { button, h, scrolling } from "./dom.js";

const tidy = (value) => Number(value.toPrecision(14));

/** Throws a text that says how to mend it. Nothing that could be read in two ways is read. */
export function readNumber(text, percent) {
  const bare = text.replace(/\s/g, "").replace("−", "-");
  const marked = bare.endsWith("%");
  let digits = marked ? bare.slice(0, -1) : bare;
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(digits)) throw `Is the comma a decimal mark? Write ${digits.replace(",", "")} or ${digits.replace(",", ".")}.`;
  digits = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(digits) ? digits.replaceAll(",", "") : digits.replace(",", ".");
  if (!/^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(digits) || !Number.isFinite(Number(digits))) throw "Write a number, such as 12.5.";
  if (marked && !percent) throw "This is not a percentage. Remove the % sign.";
  if (percent && (Number(digits) < 0 || Number(digits) > 100)) throw "Write a percentage from 0 to 100.";
  return percent ? tidy(Number(digits) / 100) : Number(digits);
}

/** A share typed where a percentage belongs is valid, so it can only be asked about. A % sign settles it. */
function doubtAbout(text, value, was) {
  if (text.includes("%") || !(value > 0 && value < 0.01 && was >= 0.05)) return "";
  return `This is read as ${tidy(100 * value)}%. If you meant ${tidy(10000 * value)}%, write ${tidy(10000 * value)}.`;
}

export function inputTable(input, values, fields, changed) {
  const grid = input.rows.map((row) => row.cells.map((cell) => cell && field(cell, input.percent, values, changed)));
  fields.push(...grid.flat().filter(Boolean));

  const paste = (top, left) => (event) => {
    const block = event.clipboardData.getData("text").replace(/[\r\n]+$/, "").split(/\r\n?|\n/).map((line) => line.split("\t"));
    if (block.flat().length < 2) return;
    event.preventDefault();
    const targets = block.flatMap((line, down) => line.map((text, across) => [grid[top + down]?.[left + across], text]));
    if (targets.every(([target]) => target)) for (const [target, text] of targets) target.set(text);
    else grid[top][left].complain(`A block of ${block.length} by ${block[0].length} does not fit here. Nothing was pasted.`);
  };
  const named = input.rows.some((row) => row.label);
  const rows = grid.map((row, top) =>
    h(
      "tr",
      {},
      named && h("th", { scope: "row" }, input.rows[top].label),
      row.map((each, left) => h("td", { colspan: row.length === 1 && Math.max(1, input.columns.length), onpaste: paste(top, left) }, each?.parts)),
    ),
  );
  const head = input.columns.length > 0 && h("thead", {}, h("tr", {}, named && h("td"), input.columns.map((text) => h("th", { scope: "col" }, text))));
  const unit = input.percent ? input.unit.replace(/^\w+/, "%") : input.unit;
  return [
    h("h3", {}, input.label, unit && ` (${unit})`),
    input.source && h("small", {}, `Source: ${input.source}`),
    scrolling(input.label, h("table", {}, head, h("tbody", {}, rows))),
  ];
}

let made = 0;

function field(cell, asPercent, values, changed) {
  const percent = asPercent && cell.value >= 0 && cell.value <= 1;
  const shown = (value) => String(tidy(percent ? 100 * value : value));
  const given = (address) => (typeof values[address] === "object" ? values[address].value : values[address]);
  const unedited = () => given(cell.follows) ?? cell.value;
  const error = h("span", { class: "error", id: `error-${++made}` });
  const doubt = h("small", { id: `doubt-${made}` });
  const box = h("input", { inputmode: "decimal", "aria-label": cell.label, "aria-describedby": `${error.id} ${doubt.id}`, value: shown(given(cell.address) ?? unedited()), oninput: () => self.set(box.value) });
  const undo = button("↺", () => [self.reset(), box.focus()]);
  undo.setAttribute("aria-label", `Reset ${cell.label} to ${shown(cell.value)}`);

  function mark() {
    undo.hidden = !(cell.address in values || self.unreadable);
    box.classList.toggle("changed", cell.address in values);
  }

  const self = {
    cell,
    unreadable: false,
    parts: [box, asPercent && !percent && " (not %)", undo, cell.range && h("small", {}, `range ${cell.range.map(shown).join(" to ")}`), doubt, error],
    complain(text) {
      error.textContent = text;
      box.setAttribute("aria-invalid", Boolean(text));
    },
    set(text) {
      if (box.value !== text) box.value = text;
      doubt.textContent = "";
      try {
        const value = readNumber(text, percent);
        if (percent) doubt.textContent = doubtAbout(text, value, unedited());
        if (shown(value) === shown(unedited())) delete values[cell.address];
        else if (typeof values[cell.address] === "object") values[cell.address].value = value;
        else values[cell.address] = value;
        self.unreadable = false;
        self.complain("");
      } catch (mend) {
        self.unreadable = true;
        self.complain(mend);
      }
      mark();
      changed(self);
    },
    reset: () => undo.hidden || self.set(shown(unedited())),
    follow() {
      if (cell.follows && !(cell.address in values) && !self.unreadable && box !== document.activeElement) box.value = shown(unedited());
    },
  };
  mark();
  return self;
}
