// The workbench's address, #v=1&kind=lowpass&fs=8000&…, which docs/workbench.md describes.

import { setFragment } from "../explorers/address.js";

/** @import {Form, Texts} from "./form.js" */

const VERSION = "1";

/**
 * An entry in the browser's history also keeps the fields of the other tabs, which no link needs.
 * @param {Form} form
 * @param {boolean} [step] Whether Back is to return to the address that is there now.
 */
export function writeLink(form, step = false) {
  const fragment = String(new URLSearchParams([["v", VERSION], ...form.essentials]));
  remember(form.setAside, step && location.hash !== `#${fragment}`, `#${fragment}`);
  setFragment(fragment);
}

/**
 * Mark an address without settings as that of the opening design.
 * @param {boolean} [step] Whether to go to the bare address as a new entry in the history.
 */
export function markOpening(step = false) {
  const bare = location.pathname + location.search;
  remember({}, step && location.hash !== "", step ? bare : location.href);
}

/**
 * @param {Texts} aside
 * @param {boolean} step
 * @param {string} address
 */
function remember(aside, step, address) {
  try {
    history[step ? "pushState" : "replaceState"]({ workbench: VERSION, aside }, "", address);
  } catch {} // Safari limits the rate, and `setFragment` tries again
}

/**
 * The settings in the address, or nothing if it is a plain anchor that the reader has just followed.
 * @param {Texts} known
 * @returns {{texts: Texts, note: string, refusal?: string} | undefined}
 */
export function readLink(known) {
  /** @type {Texts | undefined} */
  const aside = history.state?.workbench === VERSION ? history.state.aside : undefined;
  if (!location.hash.includes("=")) return aside && { texts: {}, note: "" };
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
  return { texts: { ...Object.fromEntries(kept), ...texts }, note: unused.length ? note : "" };
}
