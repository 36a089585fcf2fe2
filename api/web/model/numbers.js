// Numbers as people type and read them. Nothing that could be read in two ways is read.

/**
 * @typedef {object} Scale
 * @property {boolean} [percent] Whether a share is typed times 100.
 * @property {string} [unit] One that starts with % takes that sign, though it is not scaled.
 * @property {number} [least]
 * @property {number} [wholeUpTo] If it is a whole number from 1 up.
 * @property {number} [usual] What the box held, by which a slip of scale shows.
 * @property {string} [shown] A text of our own, which is never doubted.
 *
 * @typedef {object} Doubt
 * @property {"mark" | "share"} kind
 * @property {string} question
 * @property {{ label: string, text: string }[]} answers The smaller first, each with a plain text.
 *
 * @typedef {{ value: number } | { mend: string } | { doubt: Doubt }} Reading
 */

const THIN_SPACE = "\u202f";
/** @type {Record<string, string[]>} */
const SIGNS = { USD: ["US$", "$"], CAD: ["$"], AUD: ["$"], EUR: ["€"], GBP: ["£"], INR: ["₹"] };
const POWERS = { thousand: 3, k: 3, million: 6, m: 6, billion: 9, bn: 9 };
const A_NUMBER =
  /^([-+]?)([\d.,' ]*\d[.,]?)(?:e([-+]?\d+))? ?(thousand|k|million|m|billion|bn)? ?(%?)$/;
const EITHER_WAY = /^[1-9]\d{0,2}[.,]\d{3}$/;
const WRITE_A_NUMBER = { mend: "Write a number, such as 12.5 or 12 500." };

/**
 * @param {string} text
 * @param {Scale} [scale]
 * @returns {Reading}
 */
export function readNumber(
  text,
  { percent = false, unit = "", least = -Infinity, wholeUpTo, usual, shown } = {},
) {
  const plain = text.normalize("NFKC").replace(/\s+/g, " ").replace("−", "-").replaceAll("’", "'");
  const found = withoutMoney(plain, unit).trim().toLowerCase().match(A_NUMBER);
  if (!found) return WRITE_A_NUMBER;
  const [, sign, written, exponent = "0", word, isMarked] = found;
  const isPlain = Boolean(isMarked) || text === shown;
  if (EITHER_WAY.test(written) && !isPlain && !percent && !found[3]) {
    return { doubt: aboutTheMark(sign, written, word) };
  }
  const digits = withAPoint(written);
  const power = Number(exponent) + (word ? POWERS[/** @type {keyof POWERS} */ (word)] : 0);
  const value = Number(`${sign}${digits}e${power}`);
  if (digits === null || !Number.isFinite(value)) return WRITE_A_NUMBER;
  if (wholeUpTo && !(Number.isInteger(value) && value >= 1 && value <= wholeUpTo))
    return { mend: `Write a whole number from 1 to ${wholeUpTo}.` };
  if (value < least) return { mend: `Write a number of ${least} or more.` };
  if (!percent && !unit.startsWith("%"))
    return isMarked ? { mend: "This is not a percentage. Remove the % sign." } : { value };
  if (percent && (value < 0 || value > 100)) return { mend: "Write a percentage from 0 to 100." };
  if (!isPlain && mayBeAShare(value, percent ? usual : usual && usual / 100))
    return { doubt: aboutTheScale(value) };
  return { value: percent ? tidy(value / 100) : value };
}

/**
 * As it is typed. Thousands are set apart by spaces, which nobody reads as a decimal mark.
 * @param {number} value
 * @param {Scale} [scale]
 */
export function showNumber(value, { percent = false } = {}) {
  const text = String(tidy(percent ? 100 * value : value));
  return text.replace(/^-?\d{5,}/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, THIN_SPACE));
}

/**
 * The same, with round millions in words.
 * @param {number} value
 * @param {Scale} [scale]
 */
export function showAmount(value, scale) {
  if (Math.abs(value) >= 1e9 && value % 1e7 === 0) return `${value / 1e9} billion`;
  if (Math.abs(value) >= 1e6 && value % 1e4 === 0) return `${value / 1e6} million`;
  return showNumber(value, scale);
}

/**
 * To three digits, as the answers have it.
 * @param {number} value
 */
export function showChange(value) {
  const notation = Math.abs(value) >= 999_500 ? "compact" : "standard";
  const text = value.toLocaleString("en", {
    notation,
    compactDisplay: "long",
    maximumSignificantDigits: 3,
    signDisplay: "exceptZero",
  });
  return text.replace("-", "−");
}

/** @param {number} value */
export const tidy = (value) => Number(value.toPrecision(14));

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/**
 * Just the box's own currency: another would be a mistake.
 * @param {string} text
 * @param {string} unit
 */
function withoutMoney(text, unit) {
  const [code] = unit.match(/^[A-Z]{3,4}\b/) ?? [];
  const marks = code ? [code, ...(SIGNS[code] ?? [])] : [];
  return marks.reduce((rest, mark) => rest.replace(mark, ""), text);
}

/**
 * Takes 1,234.5 and 1.234,5 and 1 234,5 and 12,34,567.
 * @param {string} written
 * @returns {string | null}
 */
function withAPoint(written) {
  const simple = written.match(/^(\d*)[.,]?(\d*)$/);
  if (simple) return `${simple[1]}.${simple[2]}0`;
  const grouped = written.match(/^([1-9]\d{0,2}([.,' ])(?:\d{3}\2)*\d{3})(?:(?!\2)[.,](\d*))?$/);
  const inLakhs = written.match(/^([1-9]\d?(,)(?:\d{2},)+\d{3})(?:\.(\d*))?$/);
  const found = grouped ?? inLakhs;
  return found && `${found[1].replaceAll(found[2], "")}.${found[3] ?? ""}0`;
}

/**
 * @param {number} value In per cent.
 * @param {number | undefined} usual A share.
 */
function mayBeAShare(value, usual) {
  const isUsuallySmall =
    usual !== undefined && usual > 0 && (usual < 0.02 || value / 100 > usual / 5);
  return value > 0 && value < 1 && !isUsuallySmall;
}

/**
 * @param {string} sign
 * @param {string} written
 * @param {string | undefined} word
 * @returns {Doubt}
 */
function aboutTheMark(sign, written, word) {
  const [whole, part] = written.split(/[.,]/);
  const ending = word ? ` ${word}` : "";
  const small = Number(`${sign}${whole}.${part}`);
  const large = `${sign}${whole}${THIN_SPACE}${part}${ending}`;
  return {
    kind: "mark",
    question: `Is the ${written.includes(",") ? "comma" : "point"} in ${written} a decimal mark?`,
    answers: [
      {
        label: `Yes: ${small}${ending}`,
        text: `${part.endsWith("0") ? small : `${small}0`}${ending}`,
      },
      { label: `No: ${large}`, text: large },
    ],
  };
}

/**
 * @param {number} value
 * @returns {Doubt}
 */
function aboutTheScale(value) {
  const [small, large] = [value, 100 * value].map((each) => `${tidy(each)}%`);
  return {
    kind: "share",
    question: `This box is in per cent. Do you mean ${small} or ${large}?`,
    answers: [small, large].map((text) => ({ label: text, text })),
  };
}
