// Which places answer a query, best first. search.py collects the places.

import MiniSearch from "minisearch";

/**
 * @typedef {[string, string, string, string, string, string[]]} Row
 * @typedef {{id: number, address: string, title: string, within: string, text: string,
 *   code: string, names: string[], weight: number}} Place
 */

/** What a bare number such as 3.14 most likely means, and how each is abbreviated. */
const KINDS = Object.entries({
  section: /^(sec\w*|§)$/,
  example: /^(ex|exam\w*)$/,
  "design example": /^design ex\w*$/,
  equation: /^(eq\w*|formula)$/,
  exercise: /^(ex|exer\w*)$/,
  figure: /^fig\w*$/,
  table: /^tab\w*$/,
  problem: /^(prob\w*|homework)$/,
  program: /^prog\w*$/,
});
const SMALL_WORDS = new Set("a an and are do for how i in is it of on the to what why".split(" "));

/**
 * Numbers keep their points. "Low-pass" is also found as "lowpass".
 * @param {string} text
 */
function words(text) {
  const joined = text.replace(/\b(low|high|band|pass|stop|all|half)[- ](?=pass|stop|band)/gi, "$1");
  return joined.match(/\d+(?:\.\d+)+|[\p{L}\d]+/gu) ?? [];
}

/**
 * Plurals and the two spellings of "quantize" meet in one stem.
 * @param {string} word
 */
function stem(word) {
  const lower = word.toLowerCase();
  if (SMALL_WORDS.has(lower)) return null;
  return lower.replace(/(?<=...)is(?=e|ing|ation)/, "iz").replace(/(?<=..[^su])s$/, "");
}

/**
 * The exact names that a query may be asking for.
 * @param {string} query
 */
function namesIn(query) {
  const numbered = query.toLowerCase().match(/^([a-z §]*?)[ .(]*(\d+(?:\.\d+)*[a-d]?)[.):]?$/);
  if (!numbered) return [query.replace(/`|\(\)$/g, "")];
  const [, word, number] = numbered;
  const kinds = KINDS.filter(([, said]) => !word || said.test(word));
  return kinds.map(([kind]) => `${kind} ${number}`);
}

export class Finder {
  #index = new MiniSearch({
    fields: ["title", "text", "code"],
    tokenize: words,
    processTerm: stem,
  });

  /** @param {[string, string, Row[]][]} pages */
  constructor(pages) {
    /** @type {Place[]} */
    this.places = [];
    for (const [page, chapter, rows] of pages) {
      for (const [anchor, title, lesson, text, code, names] of rows) {
        const within = [chapter, lesson].filter((part) => part && part !== title).join(" › ");
        const aside = /^(equation|figure|table|exercise|problem|recap|in-scipy)/.test(anchor);
        const taught = anchor.startsWith("lesson-") ? 1.5 : /\/\d/.test(page) ? 1 : 0.6;
        const weight = /\/api/.test(page) ? 0 : aside ? 0.4 : taught;
        const [id, address] = [this.places.length, `${page}#${anchor}`];
        this.places.push({ id, address, title, within, text, code, names, weight });
      }
    }
    this.#index.addAll(this.places);
  }

  /**
   * First the places of that very name, then the teaching text, then the reference.
   * @param {string} query
   * @returns {{place: Place, terms: string[]}[]}
   */
  find(query) {
    const boost = { title: 4, code: 0.5 };
    const boostDocument = (/** @type {number} */ id) => this.places[id].weight || 1;
    const prefix = (/** @type {string} */ term) => /^\D{4}/.test(term);
    /** @param {import("minisearch").SearchOptions} options */
    const search = (options) =>
      this.#index.search(query, { boost, boostDocument, prefix, combineWith: "AND", ...options });
    let found = search({});
    if (!found.length) found = search({ fuzzy: (term) => (/\d/.test(term) ? 0 : 0.2) });
    if (!found.length && !/\d/.test(query)) found = search({ combineWith: "OR" });
    const hits = found.map(({ id, terms }) => ({ place: this.places[id], terms }));
    hits.sort((a, b) => Number(!a.place.weight) - Number(!b.place.weight));

    const exact = namesIn(query).flatMap((name) =>
      this.places.filter((p) => p.names.includes(name)),
    );
    const named = [...new Set(exact)].map((place) => ({ place, terms: [] }));
    // A function such as `notch` shares its name with a word of the text, which is then meant.
    // Not so `remez`, which the text writes with a capital.
    const taught = hits.flatMap(({ place }) => (place.weight ? place.text.split(" ") : []));
    const uses = taught.filter((word) => word.toLowerCase() === query.toLowerCase());
    const common = uses.filter((word) => word === query).length > Math.max(5, uses.length / 2);
    const first = common && /^[a-z]+$/i.test(query) ? [] : named;
    return [...first, ...hits.filter(({ place }) => !first.some((hit) => hit.place === place))];
  }
}
