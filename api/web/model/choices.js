// A model's choices as the work has answered them, and the work that another answer would make.

/**
 * @typedef {Partial<Schemas["OutlineOption"]> & { text: string, variants: string[] }} Option
 * @typedef {{ title: string, options: Option[], picked: Option | undefined }} Choice
 */

const OF_A_VIEW = /** @type {const} */ (["comparison", "group", "strategy"]);

/**
 * @param {Outline} outline
 * @param {Work} work
 * @returns {Choice[]}
 */
export function choicesOf(outline, work) {
  return outline.choices.map(({ title, options }) => {
    const fitting = options.filter((option) => fits(option, outline, work));
    const saysMore = (/** @type {Option} */ one, /** @type {Option} */ other) =>
      weight(other) - weight(one);
    return { title, options, picked: fitting.sort(saysMore)[0] };
  });
}

/**
 * The variants that are ticked one by one: those of no choice, and any that a link has brought.
 * @param {Outline} outline
 * @param {Work} work
 * @returns {Option[]}
 */
export function extrasOf(outline, work) {
  const explained = choicesOf(outline, work).flatMap((each) => each.picked?.variants ?? []);
  const brought = work.variants.filter((name) => !explained.includes(name));
  return [...new Set([...outline.other_variants, ...brought])].map((name) => {
    const { label, description } = outline.variants[name];
    return { text: label, description, variants: [name] };
  });
}

/**
 * @param {Outline} outline
 * @param {Work} work
 * @param {string} title The choice's.
 * @param {Option} option
 * @returns {Pick<Work, "variants" | "view">}
 */
export function picking(outline, work, title, option) {
  const choices = choicesOf(outline, work);
  const own = choices.filter((each) => each.title === title);
  const picks = choices.map((each) => (own.includes(each) ? option : each.picked));
  const known = [...own.flatMap((each) => each.options), ...choices.map((each) => each.picked)];
  const extras = work.variants.filter(
    (name) => !known.some((each) => each?.variants.includes(name)),
  );
  const view = { ...work.view };
  for (const kind of OF_A_VIEW) {
    const isAnothers = choices.some((each) => !own.includes(each) && isAllAbout(each, kind));
    if (option[kind]) view[kind] = option[kind];
    else if (own[0].picked?.[kind] && !isAnothers) delete view[kind];
  }
  return {
    variants: [...new Set([...extras, ...picks.flatMap((each) => each?.variants ?? [])])],
    view,
  };
}

/**
 * @param {Choice} choice
 * @param {"comparison" | "group" | "strategy"} kind
 */
export const isAllAbout = (choice, kind) => choice.options.every((each) => each[kind]);

/**
 * What is chosen elsewhere that this option cannot go with, if anything is.
 * @param {Outline} outline
 * @param {Work} work
 * @param {Option} option
 * @param {string} [title] Of its choice, whose other options it would replace.
 */
export function obstacleTo(outline, work, option, title) {
  const picked = choicesOf(outline, work).flatMap(
    (each) => (each.title !== title && each.picked) || [],
  );
  const ticked = extrasOf(outline, work).filter((each) => work.variants.includes(each.variants[0]));
  return [...ticked, ...picked].find(
    (each) => rulesOut(outline, each, option) || rulesOut(outline, option, each),
  );
}

/**
 * A link may hold variants that exclude each other.
 * @param {Outline} outline
 * @param {string[]} variants
 * @returns {string[]} Those that a later one rules out.
 */
export function overruled(outline, variants) {
  const options = outline.choices.flatMap((each) => each.options);
  const goTogether = (/** @type {string[]} */ pair) =>
    options.some((option) => pair.every((name) => option.variants.includes(name)));
  return variants.filter((name, at) =>
    variants
      .slice(at + 1)
      .some(
        (later) => outline.variants[later]?.excludes.includes(name) && !goTogether([name, later]),
      ),
  );
}

/**
 * @param {Outline} outline
 * @param {Option} one
 * @param {Option} other
 */
function rulesOut(outline, one, other) {
  return one.variants.some((name) => {
    const { drops_groups = [], excludes = [] } = outline.variants[name] ?? {};
    return (
      drops_groups.includes(other.group ?? "") ||
      other.variants.some((each) => excludes.includes(each))
    );
  });
}

/**
 * One with variants fits by those alone, as its view can be changed elsewhere.
 * @param {Option} option
 * @param {Outline} outline
 * @param {Work} work
 */
function fits(option, outline, work) {
  if (option.variants.length > 0)
    return option.variants.every((name) => work.variants.includes(name));
  return OF_A_VIEW.every(
    (kind) => !option[kind] || option[kind] === (work.view[kind] ?? outline.view[kind]),
  );
}

/** @param {Option} option */
const weight = (option) =>
  option.variants.length + (OF_A_VIEW.some((kind) => option[kind]) ? 0.5 : 0);
