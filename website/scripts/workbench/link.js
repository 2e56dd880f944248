// The workbench's address, #v=1&kind=lowpass&fs=8000&…, which docs/workbench.md describes.

import { setFragment } from "../explorers/address.js";

/**
 * @import {Workbench} from "./bench.js"
 * @import {Texts} from "./form.js"
 * @typedef {{texts: Texts, note: string, refusal?: string, aside?: Texts, files?: Texts}} Link
 *   An entry in the browser's history also keeps what no link needs: the fields that are set
 *   `aside`, and the keys of its `files`.
 */

const VERSION = "1";

/**
 * @param {Workbench} bench
 * @param {boolean} [step] Whether Back is to return to the entry that is there now.
 */
export function writeLink({ form, files }, step = false) {
  const fragment = String(new URLSearchParams([["v", VERSION], ...form.essentials]));
  const same =
    location.hash === `#${fragment}` &&
    JSON.stringify(history.state?.files ?? {}) === JSON.stringify(files.keys);
  remember({ aside: form.setAside, files: files.keys }, step && !same, `#${fragment}`);
  setFragment(fragment);
}

/**
 * Mark an address without settings as that of the opening design.
 * @param {boolean} [step] Whether to go to the bare address as a new entry in the history.
 */
export function markOpening(step = false) {
  const bare = location.pathname + location.search;
  remember({ aside: {}, files: {} }, step && location.hash !== "", step ? bare : location.href);
}

/**
 * @param {{aside: Texts, files: Texts}} kept
 * @param {boolean} step
 * @param {string} address
 */
function remember(kept, step, address) {
  try {
    history[step ? "pushState" : "replaceState"]({ workbench: VERSION, ...kept }, "", address);
  } catch {} // Safari limits the rate, and `setFragment` tries again
}

/**
 * The settings in the address, or nothing if it is a plain anchor that the reader has just followed.
 * @param {Texts} known
 * @returns {Link | undefined}
 */
export function readLink(known) {
  /** @type {Partial<Link>} */
  const { aside, files } = history.state?.workbench === VERSION ? history.state : {};
  if (!location.hash.includes("=")) return aside && { texts: {}, note: "", files };
  const pairs = [...new URLSearchParams(location.hash.slice(1))];
  const version = pairs.find(([name]) => name === "v")?.[1] ?? VERSION;
  if (version !== VERSION) {
    const refusal =
      `This address is of version “${version.slice(0, 20)}”, and this workbench reads version ` +
      `${VERSION}. It may be damaged, or come from a newer site. Change a setting to start afresh.`;
    return { texts: {}, note: "", refusal };
  }
  /** @type {Texts} */
  const texts = {};
  const unused = [];
  for (const [name, text] of pairs.filter(([name]) => name !== "v")) {
    if (Object.hasOwn(known, name) && !(name in texts)) texts[name] = text;
    else unused.push(`${name}=${text}`.slice(0, 40));
  }
  const note = `The address holds unknown or repeated settings, left out: ${unused.slice(0, 5).join(", ")}`;
  const kept = Object.entries(aside ?? {}).filter(([name]) => Object.hasOwn(known, name));
  return { texts, aside: Object.fromEntries(kept), files, note: unused.length ? note : "" };
}
