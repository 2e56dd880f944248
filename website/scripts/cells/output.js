// The area under a cell: the book's output at first, and then that of each run.

import { all, element, one, sanitized } from "../dom.js";
import { Explorer } from "../explorers/explorer.js";
import { readScene } from "../explorers/scenes.js";

/** @import {Output, Request} from "../worker/python.js" */

export class OutputArea {
  /** @type {Explorer[]} */ #live = [];
  /** @type {HTMLElement | undefined} */ #notice;

  /**
   * @param {HTMLElement} root
   * @param {() => Request["cells"]} originals The book's cells, down to this one.
   */
  constructor(root, originals) {
    this.root = root;
    this.stored = [...root.children];
    root.replaceChildren(...this.stored); // with no white space, an empty area takes no room
    this.figures = all(root, "[data-scenes]").map(
      (figure, explorer) => new Explorer(figure, () => ({ cells: originals(), explorer })),
    );
  }

  /** @param {Element[]} children */
  clear(children = []) {
    for (const explorer of this.#live.splice(0)) explorer.dispose();
    this.root.replaceChildren(...children);
  }

  restore() {
    this.clear(this.stored);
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
    if (type === "clear") this.clear();
    else if (type === "stream") this.#print(text);
    else if (type === "warning") this.root.append(element("p", "fd-warning", text));
    else if (type === "note") this.root.append(element("p", "fd-notice fd-note", text));
    else {
      const holder = this.root.appendChild(element("div", "output text_html fd-shown"));
      holder.append(sanitized(text));
      if (scene === undefined || number === undefined) return;
      const figure = one(holder, "figure");
      const id = this.figures[number]?.root.id; // it takes the place of the book's
      if (id) figure.id = id;
      this.#live.push(new Explorer(figure, () => ({ cells, explorer: number }), readScene(scene)));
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
