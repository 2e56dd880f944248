// The area under a cell: the book's output at first, and then that of each run.

import { all, element, one, sanitized } from "../dom.js";
import { refreshAddress } from "../explorers/address.js";
import { Explorer, explorers } from "../explorers/explorer.js";
import { readScene } from "../explorers/scenes.js";

/** @import {Output, Request} from "../worker/python.js" */

export class OutputArea {
  /** The figures of the last run, by their number in the cell. @type {Explorer[]} */ #live = [];
  /** Those that this run's figures replace. @type {(Explorer | undefined)[]} */ #replaced = [];
  /** @type {HTMLElement | undefined} */ #notice;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    this.stored = [...root.children];
    this.figures = all(root, "[data-scenes]");
  }

  /**
   * @param {Element[]} children
   * @param {Explorer[]} live
   */
  #show(children, live = []) {
    for (const explorer of this.#live) explorer.rest();
    this.#live = live;
    this.root.replaceChildren(...children);
    for (const explorer of live) explorer.update();
  }

  /** Make room for a run's output. Returns a function that puts back what was there. */
  begin() {
    const [children, live] = [[...this.root.children], this.#live];
    const stored = this.figures.map((root) => (root.isConnected ? explorers.get(root) : undefined));
    // A run that ended before its figure was made leaves the settings to the next.
    if (live.length || stored.some(Boolean)) this.#replaced = live.length ? live : stored;
    this.#show([]);
    return () => this.#show(children, live);
  }

  restore() {
    this.#replaced = [];
    this.#show(this.stored);
    for (const root of this.figures) refreshAddress(root, explorers.get(root));
  }

  /**
   * Say why a run came to nothing, or with no text take that back. What was shown stays.
   * @param {string} text
   */
  notify(text, className = "fd-note", above = true) {
    this.#notice?.remove();
    if (!text) return;
    this.#notice = element("p", `fd-notice ${className}`, text);
    this.#notice.setAttribute("role", "alert");
    this.root[above ? "prepend" : "append"](this.#notice);
  }

  /**
   * @param {Output} output
   * @param {Request["cells"]} cells Those that ran.
   */
  add({ type, text, number, scene }, cells) {
    if (type === "stream") this.#print(text);
    else if (type === "warning") this.root.append(element("p", "fd-warning", text));
    else if (type === "note") this.root.append(element("p", "fd-notice fd-note", text));
    else {
      const holder = this.root.appendChild(element("div", "output text_html fd-shown"));
      holder.append(sanitized(text));
      if (scene === undefined || number === undefined) return;
      const figure = one(holder, "figure");
      const id = this.figures[number]?.id; // it takes the place of the book's
      if (id) figure.id = id;
      const explorer = new Explorer(figure, () => ({ cells, explorer: number }), readScene(scene));
      this.#live.push(explorer);
      explorer.succeed(this.#replaced[number]);
    }
  }

  /**
   * @param {string} text
   * @param {HTMLElement} [link] To the cell in which it arose, if that is another.
   */
  addFault(text, link) {
    const fault = Object.assign(element("pre", "fd-fault", text), { tabIndex: 0 });
    if (link) fault.append("\n", link);
    this.root.append(fault);
  }

  /** @param {string} text */
  #print(text) {
    let last = this.root.lastElementChild;
    if (!last?.matches(".fd-printed")) {
      last = this.root.appendChild(Object.assign(element("pre", "fd-printed"), { tabIndex: 0 }));
    }
    last.append(text);
  }
}
