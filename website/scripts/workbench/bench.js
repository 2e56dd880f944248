// Connect the workbench's form to its model, website/page/workbench/, which runs in the worker.

import { loadData, one } from "../dom.js";
import { readScene, refusal } from "../explorers/scenes.js";
import { View } from "../explorers/view.js";
import { python } from "../worker/python.js";
import { Comparison } from "./comparison.js";
import { Files } from "./files.js";
import { EXAMPLES, Form } from "./form.js";
import { Grips } from "./grips.js";
import { markOpening, readLink, writeLink } from "./link.js";
import { Outputs } from "./outputs.js";
import { Zoom } from "./zoom.js";

/**
 * @import {Job} from "../worker/python.js"
 * @import {Texts} from "./form.js"
 * @typedef {{error?: string, blamed?: string[], failed?: boolean, stopped?: boolean,
 *   unstarted?: boolean, postponed?: boolean, note?: string, settings?: Texts, scene?: string, panels?: string[],
 *   grips?: import("./grips.js").Corner[], texts?: Texts, listing?: string,
 *   tables?: Record<string, import("./comparison.js").Table>, cells?: Texts,
 *   file?: import("./files.js").Packed, role?: string, sounds?: string}} Reply
 *   As website/page/workbench/requests.py describes it.
 */

const STOPPED = "Stopped. Change a setting, or press Enter in a box to try again.";
const RESET = "This is the opening design. Your browser's Back button brings back what you had.";
const UNSTORED = "The stored opening design did not load, so Python is asked for it.";
const LOOSE = ["passband", "stopband", ...EXAMPLES]; // a link may leave these to be chosen
const VIEWING = /^(zoom_|axis$|listing$|name$|checked$|self_test$)/; // settings that leave the filter alone
const RESHAPING = ["source", "kind", "fs", "axis", "goal"]; // after which a zoom makes no sense

export class Workbench {
  /** @type {Job | undefined} */ #job;
  #revision = 0; // of the settings
  #wanted = false; // whether Python has yet to design for them
  #running = false;
  #warm = false;
  #opening = true; // whether the stored design is on the bench
  #midway = false; // whether the address is of a change that has not been shown yet
  #linked = false; // whether the settings are as an address gave them
  #drawn = ""; // the source of the curves that are on view

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    this.form = new Form(root, (name, before) => this.#changed(name, before));
    this.view = new View(root, (name) => this.grips.grip(name));
    /** @type {Grips} */
    this.grips = new Grips(this);
    this.zoom = new Zoom(this);
    this.files = new Files(this);
    this.comparison = new Comparison(this);
    this.outputs = new Outputs(this);
    one(root, ".fd-reset").addEventListener("click", () => {
      const note = this.#opening ? "" : RESET;
      markOpening(true);
      this.#open({ texts: {}, note, files: {} });
    });
    one(root, ".fd-link").addEventListener("click", () => this.#copyLink());
    // Two entries of the history may differ only in their files, and so have one address.
    addEventListener("popstate", () => {
      const link = readLink(this.form.defaults);
      if (link) this.#open(link);
      else if (this.#opening || !location.hash) this.#open({ texts: {}, note: "", files: {} });
      else writeLink(this); // a link within the page must not cost the address its design
    });
    this.#open(readLink(this.form.defaults) ?? { texts: {}, note: "" });
  }

  /** @param {(string | undefined)[]} sentences */
  note(...sentences) {
    one(this.root, ".fd-remark").textContent = sentences.filter(Boolean).join(" ");
  }

  /** What identifies the present filter and its fixed-point version, leaving out one field. */
  identity(except = "") {
    const kept = Object.entries(this.form.values).filter(
      ([name]) => !VIEWING.test(name) && name !== except,
    );
    return JSON.stringify([kept, this.files.keys]);
  }

  /**
   * Put a request about the present settings to Python.
   * @param {string} action
   * @param {object} [more]
   */
  ask(action, more = {}) {
    const { values, loose } = this.form;
    const uploads = this.files.packed([values.source]);
    const bench = { action, settings: { ...values }, loose: [...loose], uploads, ...more };
    const job = python.submit({ bench });
    /** @type {Promise<Reply>} */
    const reply = job.answer.then(
      ({ bench, fault, failure, stopped }) =>
        bench ?? { error: fault?.text ?? failure ?? STOPPED, failed: true, stopped },
    );
    return { job, reply };
  }

  /**
   * @param {string} name
   * @param {string} before
   */
  #changed(name, before) {
    this.note("");
    this.#linked = this.files.awaited = false;
    this.zoom.reveal(name, before);
    if (RESHAPING.includes(name)) this.zoom.forget();
    this.update();
  }

  async #copyLink() {
    writeLink(this);
    const without = this.files.has(this.form.values.source) ? " It does not hold your file." : "";
    try {
      await navigator.clipboard.writeText(location.href);
      this.note(`The address of this design is copied.${without}`);
    } catch {
      this.note(`The address of this design is in the browser's address bar.${without}`);
    }
  }

  /** @param {import("./link.js").Link} link */
  async #open({ texts, note, refusal, aside, files: keys }) {
    const { form, files } = this;
    // A new link leaves the files in use, unless it brings coefficients of its own.
    const ousted = !keys && texts.coefficients && files.name("coefficients");
    const lost = files.use(keys ?? { ...files.keys, ...(ousted && { coefficients: "" }) });
    form.set({ ...form.defaults, ...aside, ...texts });
    if (files.has("coefficients")) {
      form.set({ coefficients: aside?.coefficients ?? form.defaults.coefficients });
    }
    form.loose = new Set(LOOSE.filter((name) => !(name in { ...aside, ...texts })));
    const filed = texts.source === "measurement" || texts.coefficients === "";
    files.awaited = filed && "fs" in texts && !files.has(texts.source);
    this.note(note, lost, ousted ? `The link's coefficients take the place of ${ousted}.` : "");
    this.#linked = true;
    if (Object.keys(texts).length) {
      this.update(false);
      this.#midway = false;
      return;
    }
    this.#midway = true;
    const revision = this.#supersede();
    if (refusal) return this.#show({ error: refusal, failed: true });
    [this.#opening, this.#midway] = [true, false];
    markOpening();
    const stored = await loadData(this.root.dataset.opening ?? "").catch(() => undefined);
    if (revision !== this.#revision) return;
    if (!stored) {
      this.note(UNSTORED);
      return this.update(false);
    }
    this.comparison.store(stored.design.tables, stored.rows);
    this.#show(stored.design);
  }

  /** Whatever is being computed is for settings that have gone. */
  #supersede() {
    if (this.#job && !this.grips.held) python.abandon(this.#job);
    this.comparison.pause();
    this.outputs.expire();
    this.root.setAttribute("aria-busy", "true");
    this.#wanted = false;
    return ++this.#revision;
  }

  /**
   * Design for the present settings.
   * @param {boolean} [step] Whether Back is to undo this by itself.
   */
  update(step = !this.#midway) {
    this.#supersede();
    writeLink(this, step);
    [this.#opening, this.#midway, this.#wanted] = [false, true, true];
    if (!this.#running) this.#compute();
  }

  /** One request at a time, so a drag builds no backlog: the next is for wherever it has got to. */
  async #compute() {
    this.#running = true;
    while (this.#wanted) {
      // The first design is slow, and to abandon it would be to start Python again.
      if (!(python.ready && this.#warm)) {
        const reply = await this.ask("start").reply;
        this.#warm = !reply.failed;
        if (reply.failed && this.#wanted) this.#show({ ...reply, unstarted: !reply.stopped });
        continue;
      }
      const [revision, dragging] = [this.#revision, Boolean(this.grips.held)];
      const settings = { ...this.form.values, ...this.grips.held?.limits };
      const { job, reply } = this.ask("design", { settings, patient: !dragging });
      this.#job = job;
      const made = await reply;
      this.#job = undefined;
      if (made.failed) this.#warm = false;
      if (revision === this.#revision && !dragging) this.#show(made);
      else if (made.stopped && !job.abandoned) this.#show(made);
      else if (dragging && made.scene && this.#wanted) this.#draw(made);
      if (revision === this.#revision) break; // a drag asks again when it moves or ends
    }
    this.#running = false;
  }

  /** @param {Reply} reply */
  #draw(reply) {
    const scene = reply.scene ? readScene(reply.scene) : refusal(reply.error ?? "");
    if (reply.scene) this.grips.add(scene, reply);
    // Under a refusal the last curves stay, faintly, unless they are of another tab.
    if (reply.scene) this.#drawn = this.form.values.source;
    this.root.classList.toggle("fd-unrelated", this.#drawn !== this.form.values.source);
    this.view.show(scene);
    if (reply.panels) this.zoom.equip(reply.panels);
    one(this.root, ".fd-error").textContent = reply.error ?? "";
    for (const readout of this.root.querySelectorAll(".fd-readout")) {
      const verdict = /^(meets|stable).*: (yes|no)$/.exec(readout.textContent);
      if (verdict) readout.setAttribute("data-verdict", verdict[2]);
    }
  }

  /** @param {Reply} reply */
  #show(reply) {
    const { form } = this;
    // Python's texts give way to anything that the reader has begun to type meanwhile.
    const mended = Object.entries(reply.settings ?? {}).filter(([name]) => !form.typedOver(name));
    form.set(Object.fromEntries(mended));
    if (mended.length) writeLink(this);
    // What a link leaves out was never typed.
    if (mended.length && reply.note && !this.#linked) {
      this.note(one(this.root, ".fd-remark").textContent, reply.note, "Back undoes this.");
    }
    this.#linked = false;
    this.root.classList.toggle("fd-pythonless", Boolean(reply.unstarted));
    if (reply.scene)
      form.loose = new Set([...form.loose].filter((name) => EXAMPLES.includes(name)));
    form.blame(reply.blamed ?? []);
    const structures = reply.tables?.structures?.rows;
    if (structures)
      form.offer(
        "structure",
        structures.map(([value]) => value),
      );
    this.#draw(reply);
    this.outputs.show(reply);
    this.comparison.show(reply.tables);
    this.root.dataset.state = reply.failed ? "failed" : reply.error ? "refused" : "designed";
    this.root.setAttribute("aria-busy", "false");
    this.#wanted = this.#midway = false;
  }
}
