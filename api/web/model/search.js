// Finds inputs by the words of their labels, sources and elements.

/**
 * Without case, accents or spacing, as names are seldom typed just as they are written.
 * @param {string} text
 */
export const folded = (text) =>
  text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[\s_’'-]+/g, " ")
    .trim();

/**
 * @param {string} query
 * @param {InputSections} model
 * @returns {SectionPart[]} Where a word names an element, just its rows.
 */
export function partsMatching(query, model) {
  const words = folded(query).split(" ");
  return Object.values(model.inputs).flatMap((input) => {
    const own = folded([input.label, input.name, input.description ?? ""].join(" "));
    const only = narrowed(
      input,
      model,
      words.filter((word) => !own.includes(word)),
    );
    return only ? [{ name: input.name, only }] : [];
  });
}

/**
 * @param {InputGrid} input
 * @param {InputSections} model
 * @param {string[]} words
 * @returns {Record<string, string[]> | null} Null if a word names none of its elements.
 */
function narrowed(input, model, words) {
  /** @type {Record<string, string[]>} */
  const only = {};
  for (const word of words) {
    const having = (/** @type {string} */ dimension) =>
      model.dimensions[dimension].elements
        .filter((each) => folded(`${each.label} ${each.name}`).includes(word))
        .map((each) => each.name)
        .filter((name) => only[dimension]?.includes(name) ?? true);
    const dimension = input.by.find((each) => having(each).length > 0);
    if (dimension === undefined) return null;
    only[dimension] = having(dimension);
  }
  return only;
}
