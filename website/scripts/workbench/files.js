// The reader's files. They are held here, since the worker may be ended, and go only to it.

import { all, one } from "../dom.js";

/**
 * @import {Workbench} from "./bench.js"
 * @import {Texts} from "./form.js"
 * @typedef {{name: string, data: string}} Packed A file, with its bytes in base 64.
 */

/**
 * @param {File} file
 * @returns {Promise<Packed>}
 */
function pack(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () =>
      resolve({ name: file.name, data: String(reader.result).split(",")[1] ?? "" });
    reader.onerror = reject;
    reader.readAsDataURL(new Blob([file]));
  });
}

const ROLES = ["coefficients", "measurement", "recording"];
const KEPT = 200e6; // characters of base 64, beyond which the oldest files that are not in use go

export class Files {
  /** Those that have been opened, so that Back can return to them. @type {Map<string, Packed>} */
  #opened = new Map();
  /** For each role, the key of the file that is in use. @type {Texts} */
  keys = {};
  awaited = false; // whether the settings are those of a link that came without its file

  /** @param {Workbench} bench */
  constructor(bench) {
    this.bench = bench;
    const { root } = bench;
    /** @param {EventTarget | null} target */
    const roleAt = (target) =>
      (target instanceof Element && target.closest("[data-role]")?.getAttribute("data-role")) || "";
    for (const input of /** @type {HTMLInputElement[]} */ (all(root, "[type=file]"))) {
      input.addEventListener("change", () => {
        this.#read([...(input.files ?? [])], roleAt(input));
        input.value = ""; // so that the same file can be chosen again
      });
    }
    for (const remove of all(root, ".fd-remove")) {
      remove.addEventListener("click", () => {
        this.use({ ...this.keys, [roleAt(remove)]: "" });
        one(root, `[data-role=${roleAt(remove)}] [type=file]`).focus();
        bench.note("");
        bench.update(true);
      });
    }
    one(root, ".fd-example").addEventListener("click", async () => {
      const { file, error } = await bench.ask("example").reply;
      this.awaited = false;
      if (file) this.#open(file, "measurement");
      else this.#refuse(error ?? "");
    });
    // A file that missed the workbench would replace the page, so the whole page takes it.
    for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
      addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        root.classList.toggle("fd-dropping", type === "dragover");
        if (type === "drop") this.#read([...event.dataTransfer.files], roleAt(event.target));
      });
    }
  }

  /** @param {string} role */
  has(role) {
    return role in this.keys;
  }

  /** @param {string[]} roles */
  packed(roles) {
    const used = roles.filter((role) => this.has(role));
    return Object.fromEntries(used.map((role) => [role, this.#opened.get(this.keys[role])]));
  }

  /**
   * Put these files in use, and no others.
   * @param {Texts} keys
   * @returns {string} A note of any that are no longer to be had.
   */
  use(keys) {
    const { root } = this.bench;
    const [found, lost] = [true, false].map((held) =>
      ROLES.filter((role) => keys[role] && this.#opened.has(keys[role]) === held),
    );
    this.keys = Object.fromEntries(found.map((role) => [role, keys[role]]));
    for (const role of ROLES) {
      one(root, `[data-role=${role}] .fd-filename`).textContent = this.name(role);
      one(root, `[data-role=${role}] .fd-remove`).hidden = !this.has(role);
    }
    const typed = one(root, "[name=coefficients]").parentElement;
    typed?.classList.toggle("fd-superseded", this.has("coefficients"));
    return lost
      .map((role) => `The page no longer holds the ${role} file: open it again.`)
      .join(" ");
  }

  /** @param {string} role */
  name(role) {
    return this.#opened.get(this.keys[role])?.name ?? "";
  }

  /**
   * @param {string} role
   * @param {Packed} file
   */
  #keep(role, file) {
    const key = String(Math.random()); // the history outlives the page, and so would a count
    this.#opened.set(key, file);
    this.use({ ...this.keys, [role]: key });
    let size = 0;
    for (const [old, { data }] of [...this.#opened].reverse()) {
      size += data.length;
      if (size > KEPT && !Object.values(this.keys).includes(old)) this.#opened.delete(old);
    }
  }

  /** The design on the bench stays. @param {string} message */
  #refuse(message) {
    this.bench.note("");
    const error = one(this.bench.root, ".fd-error");
    error.textContent = message;
    error.scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {File[]} files
   * @param {string} role If it is empty, Python tells from the content.
   */
  async #read(files, role) {
    const limit = Number(this.bench.root.dataset.maxBytes);
    for (const file of files) {
      if (file.size > limit) {
        const [size, most] = [file.size, limit].map((bytes) => Math.ceil(bytes / 1e6));
        return this.#refuse(
          `${file.name} has ${size} MB, and the workbench takes at most ${most}.`,
        );
      }
      this.bench.note(`Reading ${file.name}…`);
      const packed = await pack(file).catch(() => undefined);
      if (!packed) return this.#refuse(`${file.name} could not be read. Is it a folder?`);
      if (!(await this.#open(packed, role))) return;
    }
  }

  /**
   * @param {Packed} file
   * @param {string} offered
   */
  async #open(file, offered) {
    const { bench } = this;
    const uploads = this.packed(["recording", bench.form.values.source]);
    const request = { file, role: offered, uploads, awaited: this.awaited };
    const { role = "", settings = {}, note, error } = await bench.ask("open", request).reply;
    if (error) return this.#refuse(error);
    const { values, defaults } = bench.form;
    const typed = role === "coefficients" && ![defaults[role], ""].includes(values[role]);
    const replaced = this.name(role) || (typed ? "what you typed" : "");
    if (role) this.#keep(role, file);
    if (settings.source || settings.fs) bench.zoom.forget();
    if (role !== "recording") this.awaited = false;
    bench.form.set(settings);
    for (const name of Object.keys(settings)) bench.form.loose.delete(name);
    bench.form.loose.add("structure").add("bits");
    bench.update(true);
    bench.note(note, replaced && `It takes the place of ${replaced}, which Back brings back.`);
    return true;
  }
}
