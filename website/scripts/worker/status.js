// The bar at the foot of the window that says what Python is doing, when that takes a while.

import { button, element } from "../dom.js";

const QUIET = 1500; // ms of computing before the bar appears

export class Status {
  #bar = element("div", "fd-status");
  #text = element("span", "");
  #progress = element("progress", "");
  #timer = 0;
  #doing = "";

  /** @param {() => void} stop */
  constructor(stop) {
    this.#bar.hidden = true;
    this.#text.setAttribute("role", "status");
    this.#progress.setAttribute("aria-label", "Python's progress");
    this.#bar.append(this.#text, this.#progress, button("fd-button", "Stop", stop));
    document.body.append(this.#bar);
  }

  /** @param {import("./python.js").Progress} progress */
  loading({ text, share }) {
    clearTimeout(this.#timer);
    if (this.#text.textContent !== text) this.#text.textContent = text;
    if (share === undefined) this.#progress.removeAttribute("value");
    else this.#progress.value = share;
    const host = document.fullscreenElement ?? document.body;
    if (this.#bar.parentElement !== host) host.append(this.#bar);
    this.#bar.hidden = false;
  }

  computing() {
    this.hide();
    this.#doing = "Python is running";
    this.#timer = window.setTimeout(() => this.loading({ text: `${this.#doing}…` }), QUIET);
  }

  /** @param {string} text How far the computation has got. */
  doing(text) {
    this.#doing = text;
    if (!this.#bar.hidden) this.loading({ text: `${text}…` });
  }

  hide() {
    clearTimeout(this.#timer);
    this.#bar.hidden = true;
  }
}
