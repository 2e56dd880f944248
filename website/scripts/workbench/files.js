// The reader's files. They are held here, since the worker may be ended, and go only to it.

import { all, one } from "../dom.js";

/**
 * @import {Workbench} from "./bench.js"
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

export class Files {
  /** By role: coefficients, measurement or recording. @type {Map<string, Packed>} */
  #held = new Map();
  revision = 0;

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
        this.remove(roleAt(remove));
        one(root, `[data-role=${roleAt(remove)}] [type=file]`).focus();
        bench.note("");
        bench.update();
      });
    }
    one(root, ".fd-example").addEventListener("click", async () => {
      const { file, error } = await bench.ask("example").reply;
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
    return this.#held.has(role);
  }

  /** @param {string[]} roles */
  packed(roles) {
    return Object.fromEntries([...this.#held].filter(([role]) => roles.includes(role)));
  }

  /** @param {string} role */
  remove(role) {
    if (this.#held.delete(role)) this.#label(role, "");
  }

  /**
   * @param {string} role
   * @param {string} name
   */
  #label(role, name) {
    const { root } = this.bench;
    this.revision++;
    one(root, `[data-role=${role}] .fd-filename`).textContent = name;
    one(root, `[data-role=${role}] .fd-remove`).hidden = !name;
    if (role !== "coefficients") return;
    one(root, "[name=coefficients]").parentElement?.classList.toggle("fd-superseded", name !== "");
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
    const { role, settings, note, error } = await bench.ask("open", { file, role: offered }).reply;
    if (error) return this.#refuse(error);
    if (role) {
      this.#held.set(role, file);
      this.#label(role, file.name);
    }
    if (role !== "recording" || settings?.fs) bench.zoom.forget();
    bench.form.set(settings ?? {});
    bench.form.loose.add("structure").add("bits");
    bench.update();
    bench.note(note ?? "");
    return true;
  }
}
