// Small helpers for the page. Text only ever enters it as `textContent`.

import DOMPurify from "dompurify";

/** The address of the site's `_static` folder, found from that of the running script. */
export const STATIC = new URL("..", /** @type {HTMLScriptElement} */ (document.currentScript).src);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 */
export function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/**
 * @param {string} className
 * @param {string} text
 * @param {() => unknown} action
 */
export function button(className, text, action) {
  const made = Object.assign(element("button", className, text), { type: "button" });
  made.addEventListener("click", action);
  return made;
}

/**
 * The first match, which the markup guarantees.
 * @template {HTMLElement} [Found=HTMLElement]
 * @param {ParentNode} root
 * @param {string} selector
 */
export function one(root, selector) {
  return /** @type {Found} */ (root.querySelector(selector));
}

/**
 * @template {HTMLElement} [Found=HTMLElement]
 * @param {ParentNode} root
 * @param {string} selector
 */
export function all(root, selector) {
  return /** @type {Found[]} */ ([...root.querySelectorAll(selector)]);
}

/**
 * HTML from Python, less anything that could run.
 * @param {string} html
 */
export function sanitized(html) {
  return DOMPurify.sanitize(html, { RETURN_DOM_FRAGMENT: true }) ?? "";
}

/**
 * Open every fold around an element, and have its lesson shown.
 * @param {Element} inner
 */
export function unfold(inner) {
  inner.dispatchEvent(new Event("beforematch", { bubbles: true }));
  let fold = inner.closest("details");
  for (; fold; fold = fold.parentElement?.closest("details") ?? null) fold.open = true;
}

/**
 * Put a note at the top of the page, where it shows with every lesson.
 * @param {Element} note
 */
export function announce(note) {
  one(document, ".bd-article").prepend(note);
}

/**
 * Run a script and return what it left in its own `data`. Unlike `fetch`, this works from file://.
 * @param {string} address
 * @returns {Promise<any>}
 */
export async function loadData(address) {
  const script = document.createElement("script");
  try {
    await new Promise((resolve, reject) => {
      script.onload = resolve;
      script.onerror = () => reject(new Error(`could not load ${address}`));
      script.src = address;
      document.head.append(script);
    });
  } finally {
    script.remove();
  }
  return Reflect.get(script, "data");
}

/**
 * Hand the reader a file.
 * @param {string} name
 * @param {Blob} content
 */
export function offer(name, content) {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
