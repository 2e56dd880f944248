// One code cell: its buttons, its saved edit, and its runs.

import { all, element, one, unfold } from "../dom.js";
import { edits } from "../storage.js";
import { python } from "../worker/python.js";
import { Code } from "./code.js";
import { OutputArea } from "./output.js";

/** @import {Job, Output, Request} from "../worker/python.js" */

const UNSAVED = "This browser will not keep your edit: download the notebook before you leave.";

export class Cell {
  /** @type {Job | undefined} */ #job;
  /** The source whose output is on show, unless that is the book's. @type {string | undefined} */
  #ran;
  #state = element("span", "fd-state");
  #saved = true;
  #following = false;

  /**
   * @param {HTMLElement} root
   * @param {Cell[]} above
   */
  constructor(root, above) {
    this.root = root;
    this.id = root.id.replace(/^cell-/, "");
    /** @type {Cell[]} */
    this.upTo = [...above, this];
    this.buttons = {
      run: /** @type {HTMLButtonElement} */ (one(root, ".fd-run")),
      stop: /** @type {HTMLButtonElement} */ (one(root, ".fd-stop")),
      restore: /** @type {HTMLButtonElement} */ (one(root, ".fd-restore")),
    };
    this.code = new Code(one(root, ".fd-editor"), {
      changed: () => this.#changed(),
      run: () => this.run(),
      leave: () => this.buttons.run.focus(),
    });
    this.output = new OutputArea(one(root, ".fd-output"), () =>
      this.upTo.map(({ code }) => [code.original, code.original]),
    );
    this.#state.setAttribute("role", "status");
    one(root, ".fd-tools").prepend(this.#state);
    one(root, ".fd-editor").after(this.#help());
    one(root, ".fd-edit").addEventListener("click", () => this.edit());
    this.buttons.run.addEventListener("click", () => this.run());
    this.buttons.stop.addEventListener("click", () => this.stop());
    this.buttons.restore.addEventListener("click", () => this.restore());
    this.follow();
  }

  get edited() {
    return this.code.source !== this.code.original;
  }

  /** The line under an open editor: its keys, and the library's names that the cell uses. */
  #help() {
    const help = element("p", "fd-help", "Shift+Enter runs. Esc leaves the editor.");
    const links = /** @type {HTMLAnchorElement[]} */ (all(this.code.listing, "a"));
    for (const link of links) link.title = "Ctrl+click or ⌘+click to open the reference";
    const names = new Map(links.map((link) => [link.href, link.textContent]));
    if (names.size) help.append(" Look up:");
    for (const [href, name] of names) {
      help.append(" ", Object.assign(element("a", "", name), { href, target: "_blank" }));
    }
    return help;
  }

  /** Take up the saved edit, which another window may have changed. */
  follow() {
    this.#following = true;
    this.code.source = edits.get(this.id)?.source ?? this.code.original;
    this.#following = false;
  }

  #changed() {
    const { source, original } = this.code;
    if (!this.#following) {
      this.#saved = edits.set(this.id, this.edited ? { source, original } : undefined);
    }
    this.root.dispatchEvent(new CustomEvent("fd-changed", { bubbles: true, detail: source }));
    this.#describe();
  }

  #describe(outcome = "") {
    const stale = this.code.source !== (this.#ran ?? this.code.original);
    const before = edits.get(this.id)?.original ?? this.code.original;
    const notes = [
      this.#job ? "Running…" : outcome,
      this.edited && (stale && !this.#job ? "Edited: press Run." : "Edited."),
      before !== this.code.original && "The book's cell has changed since; Reset shows it.",
      this.edited && !this.#saved && UNSAVED,
    ];
    const text = notes.filter(Boolean).join(" ");
    if (this.#state.textContent !== text) this.#state.textContent = text;
    this.root.classList.toggle("fd-edited", this.edited);
    this.output.root.setAttribute("aria-busy", String(Boolean(this.#job)));
    // A button that is disabled while it has the focus would drop the keyboard's place.
    const focused = document.activeElement;
    this.buttons.stop.disabled = !this.#job;
    this.buttons.restore.disabled = !this.edited && this.#ran === undefined;
    if (focused instanceof HTMLButtonElement && focused.disabled) this.buttons.run.focus();
  }

  edit() {
    unfold(this.code.root);
    this.code.focus();
  }

  stop() {
    if (this.#job) python.stop(this.#job);
  }

  restore() {
    if (this.#job) python.abandon(this.#job);
    this.#job = this.#ran = undefined;
    this.code.source = this.code.original;
    this.output.restore();
    delete this.root.dataset.state;
    this.#describe();
  }

  async run() {
    /** @type {Request["cells"]} */
    const cells = this.upTo.map(({ code }) => [code.source, code.original]);
    if (this.#job && JSON.stringify(this.#job.request.cells) === JSON.stringify(cells)) return;
    if (this.#job) python.abandon(this.#job);
    const source = this.code.source;
    let begun = false;
    // The old output stays until there is something to replace it, so the page holds still.
    const begin = () => {
      if (!begun) this.output.clear();
      begun = true;
      this.#ran = source;
    };
    const job = python.submit({ cells }, (output) => {
      if (job.abandoned) return;
      begin();
      this.output.add(output, cells);
    });
    this.#job = job;
    this.root.dataset.state = "running";
    this.output.notify("");
    this.#describe();

    const { fault, failure, stopped } = await job.answer;
    if (this.#job !== job) return;
    this.#job = undefined;
    if (failure) this.output.notify(failure, "fd-failure", !begun);
    else if (stopped) this.output.notify("Stopped.", "fd-note", !begun);
    else begin();
    if (fault) this.output.addFault(fault.text, this.#linkTo(fault.cell));
    const done = !(fault || failure || stopped);
    this.root.dataset.state = done ? "done" : stopped ? "stopped" : "failed";
    this.#describe(done ? "Done." : fault ? "Ended with an error." : "");
    if (done || fault) this.root.dispatchEvent(new Event("fd-ran", { bubbles: true }));
  }

  /** @param {Output["cell"]} index */
  #linkTo(index) {
    const cell = this.upTo[index ?? -1];
    if (!cell) return undefined;
    const link = Object.assign(element("a", "", "Go to the cell above"), {
      href: `#${cell.root.id}`,
    });
    link.addEventListener("click", () => unfold(cell.code.root));
    return link;
  }
}
