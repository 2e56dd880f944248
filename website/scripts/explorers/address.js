// The address of a setting: #explorer-average&v=1&length=83&window=hann. It holds no code.

/** @import {Explorer} from "./explorer.js" */

import { announce, element, unfold } from "../dom.js";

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

/**
 * If the address is that of this figure, keep it true.
 * @param {HTMLElement} root
 * @param {Explorer | undefined} explorer Without one, the figure is at its opening values.
 */
export function refreshAddress(root, explorer) {
  if (!location.hash.startsWith(`#${root.id}&`)) return;
  if (explorer) writeAddress(explorer);
  else setFragment(root.id);
}

/** @param {(root: HTMLElement) => Explorer | undefined} find */
export function readAddress(find) {
  const [id, ...rest] = location.hash.slice(1).split("&");
  document.querySelector(".fd-lost")?.remove();
  if (!id.startsWith("explorer-")) return;
  const root = document.getElementById(id);
  const explorer = root && find(root);
  if (!explorer) return announce(element("p", "fd-warning fd-lost", UNKNOWN));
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
  explorer.root.scrollIntoView({ behavior: "instant" });
}
