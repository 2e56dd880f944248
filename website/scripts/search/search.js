// The search page. It answers as the reader types.

import { element, one } from "../dom.js";
import { Finder } from "./ranking.js";

/** @import {Place} from "./ranking.js" */

const SHOWN = 30;
const finder = new Finder(Reflect.get(window, "places"));
/** @type {HTMLInputElement} */
const field = one(document, ".bd-search-container input");

/**
 * Some thirty words around the first match, with the matches marked.
 * @param {string} text
 * @param {string[]} terms
 */
function excerpt(text, terms) {
  const words = text.split(" ");
  const matches = (/** @type {string} */ word) =>
    terms.some((term) => word.toLowerCase().replace(/^\W|-/g, "").startsWith(term));
  const start = Math.max(words.findIndex(matches) - 10, 0);
  const parts = words
    .slice(start, start + 30)
    .flatMap((word) => [matches(word) ? element("mark", "", word) : word, " "]);
  return [start ? "… " : "", ...parts, start + 30 < words.length ? "…" : ""];
}

/** @param {{place: Place, terms: string[]}} hit */
function row({ place, terms }) {
  const [item, text] = [element("li", ""), element("p", "")];
  text.append(...excerpt(place.text, terms));
  const link = Object.assign(element("a", "", place.title), { href: place.address });
  item.append(link, element("small", "", place.within), text);
  return item;
}

function answer() {
  const query = field.value
    .trim()
    .replace(/\s+/g, " ")
    .replace(/^["“]|["”]$/g, "");
  const hits = query ? finder.find(query) : [];
  const list = element("ol", "fd-results");
  list.append(...hits.slice(0, SHOWN).map(row));
  one(document, "#search-results").replaceChildren(list);
  const count = hits.length > SHOWN ? `The best ${SHOWN} of ${hits.length}` : hits.length;
  one(document, ".fd-found").textContent = hits.length
    ? `${count} ${hits.length > 1 ? "places" : "place"}.`
    : `${query ? "Nothing was found. " : ""}Try a topic, a function, or a number such as Example 7.4.`;
}

field.value = new URLSearchParams(location.search).get("q") ?? "";
field.addEventListener("input", answer);
field.addEventListener("change", () =>
  history.replaceState(null, "", `?${new URLSearchParams({ q: field.value })}`),
);
if (!field.value) field.focus();
answer();
