// What the reader takes from the workbench: sound, source code and files.

import { all, offer, one, sanitized } from "../dom.js";
import { decoded } from "../explorers/scenes.js";
import { python } from "../worker/python.js";

/** @import {Reply, Workbench} from "./bench.js" */

export class Outputs {
  #heard = ""; // the identity of the design whose sounds are on offer, or are being made
  /** @type {import("../worker/python.js").Job | undefined} */ #listening;

  /** @param {Workbench} bench */
  constructor(bench) {
    this.bench = bench;
    const { root } = bench;
    this.code = one(root, ".fd-code pre");
    this.sounds = one(root, ".fd-sounds");
    /** @type {HTMLButtonElement[]} */
    this.buttons = all(root, "[data-download], .fd-listen");
    for (const button of this.buttons) {
      const { download } = button.dataset;
      button.addEventListener("click", () =>
        download ? this.#download(button, download) : this.#listen(button),
      );
    }
    one(root, ".fd-copy").addEventListener("click", () => {
      getSelection()?.selectAllChildren(this.code);
      navigator.clipboard?.writeText(this.code.textContent).catch(() => {}); // it is selected
    });
  }

  /** Take away the sounds of a design that has gone. */
  expire() {
    if (this.#heard !== this.bench.identity()) {
      this.sounds.replaceChildren();
      if (this.#listening) python.abandon(this.#listening);
      this.#listening = undefined;
    }
    for (const remark of all(this.bench.root, ".fd-aside")) remark.textContent = "";
  }

  /** @param {Reply} reply */
  show({ listing, scene }) {
    this.code.textContent = listing ?? "";
    for (const button of this.buttons) button.disabled = !scene;
  }

  /**
   * @param {HTMLElement} button
   * @param {string} action
   * @param {object} more
   */
  async #ask(button, action, more) {
    const { files, form } = this.bench;
    const section = /** @type {HTMLElement} */ (button.closest(".fd-part"));
    const remark = one(section, ".fd-aside");
    const uploads = files.packed([form.values.source, section.dataset.role ?? ""]);
    remark.textContent = "Working…";
    const { job, reply: coming } = this.bench.ask(action, { uploads, ...more });
    if (action === "listen") this.#listening = job;
    const reply = await coming;
    if (job.abandoned) return;
    if (job === this.#listening) this.#listening = undefined;
    remark.textContent = reply.stopped ? "Stopped." : (reply.error ?? reply.note ?? "");
    return reply;
  }

  /**
   * @param {HTMLElement} button
   * @param {string} format
   */
  async #download(button, format) {
    const file = (await this.#ask(button, "download", { format }))?.file;
    if (file) offer(file.name, new Blob([decoded(file.data)]));
  }

  /** @param {HTMLElement} button */
  async #listen(button) {
    if (this.#listening) return;
    this.#heard = this.bench.identity();
    const reply = await this.#ask(button, "listen", {});
    if (!reply) return;
    this.sounds.replaceChildren(sanitized(reply.sounds ?? ""));
    /** @type {HTMLAudioElement[]} */
    const players = all(this.sounds, "audio");
    for (const player of players) {
      player.preload = "metadata"; // or it looks empty until it is played
      player.addEventListener("play", () => players.map((p) => p === player || p.pause()));
    }
    players[1]?.play().catch(() => {}); // it may need a press
  }
}
