// A cell's code: highlighted text until it is clicked, and then an editor.

import { element, loadData, one, STATIC } from "../dom.js";
import { whenNear } from "../waking.js";

/**
 * @typedef {{changed: () => void, run: () => void, leave: () => void}} Actions
 * @typedef {{read: () => string, write: (text: string) => void, focus: () => void}} Editor
 * @typedef {(parent: HTMLElement, text: string, selection: [number, number], label: string,
 *   actions: Actions) => Editor} MakeEditor
 */

const LABEL = "Python code. Shift+Enter runs it, and Escape leaves the editor.";

/** @type {Promise<MakeEditor> | undefined} */
let loading;

function loadEditor() {
  loading ??= loadData(new URL("fdlib/editor.js", STATIC).href).catch((error) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

export class Code {
  /** @type {Editor | undefined} */ #editor;
  /** The code, until there is an editor to hold it. */ #text;

  /**
   * @param {HTMLElement} root
   * @param {Actions} actions
   */
  constructor(root, actions) {
    this.root = root;
    this.actions = actions;
    this.listing = one(root, "pre");
    this.original = this.listing.textContent;
    this.#text = this.original;
    root.addEventListener("click", (event) => {
      const target = /** @type {Element} */ (event.target);
      if (target.closest("button")) return;
      if (target.closest("a") && (event.ctrlKey || event.metaKey || event.shiftKey)) return;
      event.preventDefault();
      this.focus();
    });
    this.listing.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      if (event.shiftKey) actions.run();
      else this.focus();
    });
  }

  get source() {
    return this.#editor?.read() ?? this.#text;
  }

  set source(text) {
    if (text === this.source) return;
    if (this.#editor) {
      this.#editor.write(text);
      return;
    }
    this.#text = this.listing.textContent = text;
    this.actions.changed();
    if (this.root.closest("[hidden]")) whenNear(this.root, () => this.#open());
    else this.#open();
  }

  focus() {
    this.#open().focus();
  }

  /** A plain text area stands in until CodeMirror has loaded, so no keystroke is lost. */
  #open() {
    if (this.#editor) return this.#editor;
    const area = Object.assign(element("textarea", "fd-plain"), { value: this.#text });
    Object.assign(area, { rows: this.#text.split("\n").length, spellcheck: false, wrap: "off" });
    area.setAttribute("aria-label", LABEL);
    for (const help of ["autocapitalize", "autocorrect"]) area.setAttribute(help, "off");
    area.setSelectionRange(...this.#selection());
    area.addEventListener("input", this.actions.changed);
    area.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.actions.leave();
      if (event.key !== "Enter" || !event.shiftKey) return;
      event.preventDefault();
      this.actions.run();
    });
    this.root.replaceChildren(area);
    this.root.classList.add("fd-editing");
    this.#editor = {
      read: () => area.value,
      write: (text) => {
        area.value = text;
        this.actions.changed();
      },
      focus: () => area.focus({ preventScroll: true }),
    };
    loadEditor().then(
      (make) => {
        const focused = document.activeElement === area;
        const { value, selectionStart: from, selectionEnd: to } = area;
        this.#editor = make(this.root, value, [from, to], LABEL, this.actions);
        if (focused) this.#editor.focus();
        area.remove();
      },
      () => {}, // the text area goes on serving
    );
    return this.#editor;
  }

  /**
   * Where in the highlighted text the reader has clicked or dragged.
   * @returns {[number, number]}
   */
  #selection() {
    const chosen = getSelection()?.rangeCount ? getSelection()?.getRangeAt(0) : undefined;
    if (!chosen || !this.listing.contains(chosen.commonAncestorContainer)) return [0, 0];
    const before = new Range();
    before.setStart(this.listing, 0);
    before.setEnd(chosen.startContainer, chosen.startOffset);
    const from = before.toString().length;
    return [from, from + chosen.toString().length];
  }
}
