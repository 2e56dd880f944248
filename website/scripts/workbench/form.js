// The workbench's form: the text of every setting, and the controls that show it.

import { all } from "../dom.js";

/**
 * @typedef {Record<string, string>} Texts
 * @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Input
 */

export const EXAMPLES = ["bands", "rows"]; // until they are typed in, they follow the sampling rate
const PAUSE = 900; // ms after which a box of several lines, where Enter is a new line, is taken
const OUT_OF_SIGHT = "[data-when][hidden], .fd-superseded";
/** The fields whose text may no longer suit when another has changed. @type {Record<string, string[]>} */
const UNSETTLES = {
  kind: ["passband", "stopband"],
  mask: ["passband", "stopband", "bits"],
  source: ["structure", "bits"],
  arithmetic: ["structure", "bits"],
  method: ["structure"],
  fit: ["structure"],
  coefficients: ["structure"],
};

export class Form {
  /** @type {Texts} */ values;
  /** Fields that Python may fill with something that works. @type {Set<string>} */
  loose = new Set(EXAMPLES);
  #typing = 0;

  /**
   * @param {HTMLElement} root
   * @param {(name: string, before: string) => void} changed
   */
  constructor(root, changed) {
    this.root = root;
    this.changed = changed;
    /** @type {Texts} */
    this.defaults = JSON.parse(root.dataset.defaults ?? "");
    this.values = { ...this.defaults };
    /** @type {Input[]} */
    this.inputs = all(root, "[name]");
    for (const input of this.inputs) {
      const take = () => this.choose(input.name, input.value);
      input.addEventListener("change", take);
      input.addEventListener("input", () => {
        this.loose.delete(input.name);
        clearTimeout(this.#typing);
        if (input instanceof HTMLTextAreaElement) this.#typing = window.setTimeout(take, PAUSE);
      });
      input.addEventListener("keydown", (event) => {
        const { key } = /** @type {KeyboardEvent} */ (event);
        // After a failure, Enter tries the same text again.
        const again =
          root.matches("[data-state=failed]") && input.value === this.values[input.name];
        if (key === "Enter" && again) changed(input.name, input.value);
      });
    }
    root.addEventListener("keydown", (event) => {
      if (event.key.startsWith("Arrow")) event.stopPropagation(); // the theme turns the page on these
    });
    for (const button of all(root, "[data-sets]")) {
      const [name, text] = (button.dataset.sets ?? "").split("=");
      button.addEventListener("click", () => this.choose(name, text));
    }
    this.set(this.values);
  }

  /**
   * The reader has changed a setting.
   * @param {string} name
   * @param {string} text
   */
  choose(name, text) {
    const before = this.values[name];
    if (text === before) return;
    this.set({ [name]: text });
    // A length is not an order.
    if (name === "method" && this.#type(text) !== this.#type(before)) this.loose.add("size");
    this.loose.delete(name);
    for (const other of UNSETTLES[name] ?? []) this.loose.add(other);
    this.changed(name, before);
  }

  /** FIR or IIR, as the menu of methods groups them. @param {string} method */
  #type(method) {
    const option = this.root.querySelector(`[name=method] [value="${CSS.escape(method)}"]`);
    return option?.closest("optgroup")?.label;
  }

  /**
   * Show these texts. A menu shows even one that it lacks, which Python will then refuse.
   * @param {Texts} texts
   */
  set(texts) {
    Object.assign(this.values, texts);
    for (const input of this.inputs.filter(({ name }) => name in texts)) {
      const text = texts[input.name];
      if (input instanceof HTMLSelectElement) {
        input.querySelector(".fd-foreign")?.remove();
        if (![...input.options].some((option) => option.value === text)) {
          input.add(Object.assign(new Option(text, text), { className: "fd-foreign" }));
        }
      }
      if (input.value !== text) input.value = text;
    }
    for (const button of all(this.root, "[data-sets]")) {
      const [name, text] = (button.dataset.sets ?? "").split("=");
      button.setAttribute("aria-pressed", String(this.values[name] === text));
    }
    for (const part of all(this.root, "[data-when]")) {
      /** @type {Record<string, string[]>[]} */
      const conditions = JSON.parse(part.dataset.when ?? "");
      part.hidden = !conditions.some((condition) =>
        Object.entries(condition).every(([name, values]) => values.includes(this.values[name])),
      );
    }
  }

  /** @param {string} name */
  typedOver(name) {
    return this.inputs.some((input) => input.name === name && input.value !== this.values[name]);
  }

  /**
   * What the address must hold: the design's fields, and any others that have been changed. A
   * field that a file stands in for is empty, so that a link without the file asks for it.
   */
  get essentials() {
    return Object.entries(this.values).flatMap(([name, text]) => {
      const input = this.inputs.find((other) => other.name === name);
      if (input?.closest("[data-when][hidden]")) return [];
      if (input?.closest(".fd-superseded")) return [[name, ""]];
      const needed = text !== this.defaults[name] || (text && input?.closest("[data-essential]"));
      return needed ? [[name, text]] : [];
    });
  }

  /** What has been typed in fields that are now out of sight. @returns {Texts} */
  get setAside() {
    const hidden = this.inputs.filter((input) => input.closest(OUT_OF_SIGHT));
    return Object.fromEntries(
      hidden
        .filter(({ name }) => this.values[name] !== this.defaults[name] && !this.loose.has(name))
        .map(({ name }) => [name, this.values[name]]),
    );
  }

  /** @param {string[]} names Those of the fields that a refusal names. */
  blame(names) {
    for (const input of this.inputs) {
      const blamed = names.includes(input.name);
      input.setAttribute("aria-invalid", String(blamed));
      if (blamed) input.closest("details")?.toggleAttribute("open", true);
    }
  }

  /**
   * @param {string} name A menu's.
   * @param {string[]} values The choices that it is to offer.
   */
  offer(name, values) {
    for (const option of all(this.root, `[name=${name}] option`)) {
      const { value } = /** @type {HTMLOptionElement} */ (option);
      const barred = !values.includes(value) && value !== this.values[name];
      Object.assign(option, { hidden: barred, disabled: barred });
    }
  }
}
