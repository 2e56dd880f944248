// The address of a setting: #explorer-average&v=1&length=83&window=hann. It holds no code.

/** @import {Explorer} from "./explorer.js" */

import { element, unfold } from "../dom.js";

const VERSION = "1";
const DAMAGED =
  "This address does not hold a setting that the figure knows, so it shows its opening values.";
const UNKNOWN = "This address is for a figure that is not on this page.";

let retry = 0;

/**
 * Rewrite the address, without adding to the browser's history.
 * @param {string} fragment
 */
export function setFragment(fragment) {
  clearTimeout(retry);
  try {
    history.replaceState(history.state, "", `#${fragment}`);
  } catch {
    retry = window.setTimeout(setFragment, 1000, fragment); // Safari limits the rate
  }
}

/** @param {Explorer} explorer */
export function writeAddress({ root, controls }) {
  const values = new URLSearchParams([["v", VERSION], ...controls.map((c) => [c.name, c.text])]);
  if (root.id) setFragment(`${root.id}&${values}`);
}

/** @param {(root: Element | null) => Explorer | undefined} find */
export function readAddress(find) {
  const [id, ...rest] = location.hash.slice(1).split("&");
  document.querySelector(".fd-lost")?.remove();
  if (!id.startsWith("explorer-")) return;
  const explorer = find(document.getElementById(id));
  if (!explorer)
    return document.querySelector(".fd-page")?.after(element("p", "fd-warning fd-lost", UNKNOWN));
  if (!rest.length) return; // a plain anchor
  const [version, ...pairs] = new URLSearchParams(rest.join("&"));
  const given = new Map(pairs);
  const { controls } = explorer;
  for (const control of controls)
    control.set(control.read(given.get(control.name) ?? control.texts[control.start]));
  const sound =
    String(version) === `v,${VERSION}` &&
    given.size === pairs.length &&
    pairs.length > 0 &&
    pairs.every(([name]) => controls.some((control) => control.name === name)) &&
    controls.every((control) => !control.fault);
  if (!sound) for (const control of controls) control.set(control.start);
  explorer.note(sound ? "" : DAMAGED);
  explorer.update();
  unfold(explorer.root);
  const arrive = () => explorer.root.scrollIntoView({ behavior: "instant" });
  arrive();
  // The formulas above it change height as they are typeset.
  if (document.readyState !== "complete") {
    addEventListener("load", () => Reflect.get(window, "MathJax")?.startup?.promise?.then(arrive));
  }
}
