// One code cell: its buttons, its saved edit, and its runs.

import { all, element, one, unfold } from "../dom.js";
import { edits } from "../storage.js";
import { python } from "../worker/python.js";
import { Code } from "./code.js";
import { OutputArea } from "./output.js";

/** @import {Job, Output} from "../worker/python.js" */

const UNSAVED = "This browser will not keep your edit: download the notebook before you leave.";

/** The cells that have been used or have an edit. The rest are only text. @type {Map<Element, Cell>} */
const awake = new Map();

/** @param {HTMLElement} root */
export function cellAt(root) {
  const cell = awake.get(root) ?? new Cell(root);
  awake.set(root, cell);
  return cell;
}

/** Take up the saved edits, now and whenever another window changes one. */
export function followEdits() {
  /** @param {string} id */
  const follow = (id) => {
    const root = document.getElementById(`cell-${id}`);
    if (root?.matches(".fd-cell")) cellAt(root).follow();
  };
  for (const id of edits.names()) follow(id);
  edits.watch(follow);
}

/** The code of each edited cell, by its id. */
export function changedSources() {
  const edited = [...awake.values()].filter((cell) => cell.edited);
  return new Map(edited.map((cell) => [cell.id, cell.code.source]));
}

/**
 * The cells from the top of the page down to this one, whether or not they are shown.
 * @param {HTMLElement} last
 */
function rootsTo(last) {
  const roots = all(document, ".fd-cell");
  return roots.slice(0, roots.indexOf(last) + 1);
}

/**
 * A cell's code as it stands, and as the book has it.
 * @param {HTMLElement} root
 * @returns {[string, string]}
 */
function codeOf(root) {
  const code = awake.get(root)?.code;
  const original = code?.original ?? one(root, ".fd-editor pre").textContent;
  return [code?.source ?? original, original];
}

/**
 * The book's cells down to this one, which made its stored figures.
 * @param {HTMLElement} last
 * @returns {[string, string][]}
 */
export function originalsTo(last) {
  return rootsTo(last)
    .map(codeOf)
    .map(([, original]) => [original, original]);
}

class Cell {
  /** @type {Job | undefined} */ #job;
  /** The source whose output is on show, unless that is the book's. @type {string | undefined} */
  #ran;
  #state = element("span", "fd-state");
  #saved = true;
  #following = false;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    this.id = root.id.replace(/^cell-/, "");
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
    this.output = new OutputArea(one(root, ".fd-output"));
    this.#state.setAttribute("role", "status");
    one(root, ".fd-tools").prepend(this.#state);
    one(root, ".fd-editor").after(this.#help());
    one(root, ".fd-copy-code").addEventListener("click", () => this.#copy());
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

  async #copy() {
    try {
      await navigator.clipboard.writeText(this.code.source);
      this.#describe("Copied.");
    } catch {
      this.#describe("This browser will not copy it: select the code in the editor.");
    }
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
    const cells = rootsTo(this.root).map(codeOf);
    if (this.#job && JSON.stringify(this.#job.request.cells) === JSON.stringify(cells)) return;
    if (this.#job) python.abandon(this.#job);
    const source = this.code.source;
    const ranBefore = this.#ran;
    /** What was shown before, once this run has replaced it. @type {(() => void) | undefined} */
    let takeBack;
    // The old output stays until there is something to replace it, so the page holds still.
    const begin = () => {
      takeBack ??= this.output.begin();
      this.#ran = source;
    };
    const job = python.submit({ cells }, (output) => {
      if (job.abandoned) return;
      if (output.type === "clear") {
        // Python is fetching something, and will start the cell again.
        takeBack?.();
        [takeBack, this.#ran] = [undefined, ranBefore];
        return;
      }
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
    if (failure) this.output.notify(failure, "fd-failure", !takeBack);
    else if (stopped) this.output.notify("Stopped.", "fd-note", !takeBack);
    else begin();
    if (fault) this.output.addFault(fault.text, this.#linkTo(fault.cell));
    const done = !(fault || failure || stopped);
    this.root.dataset.state = done ? "done" : stopped ? "stopped" : "failed";
    this.#describe(done ? "Done." : fault ? "Ended with an error." : "");
    if (done || fault) this.root.dispatchEvent(new Event("fd-ran", { bubbles: true }));
  }

  /** @param {Output["cell"]} index */
  #linkTo(index) {
    const root = rootsTo(this.root)[index ?? -1];
    if (!root) return undefined;
    const link = Object.assign(element("a", "", "Go to the cell above"), { href: `#${root.id}` });
    link.addEventListener("click", () => unfold(one(root, ".fd-editor")));
    return link;
  }
}
