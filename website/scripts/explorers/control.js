// One control of an explorer: a slider with its box, a row of buttons, a menu, or a box alone.

import { all } from "../dom.js";

/** @typedef {number | string} Setting A position among the stored values, or else typed text. */

// `Slider.read` has the last word on typed text. These spare starting Python for a slip.
const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** @type {Record<string, number>} */
const STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

/** @param {string} text */
const plain = (text) => text.trim().replaceAll("−", "-");
/** @param {string} text */
const numberIn = (text) => (NUMBER.test(plain(text)) ? Number(plain(text).replace(",", ".")) : NaN);

export class Control {
  /**
   * @param {HTMLElement} root
   * @param {() => void} changed
   */
  constructor(root, changed) {
    this.name = root.dataset.name ?? "";
    this.label = root.firstElementChild?.textContent ?? "";
    /** @type {string[]} */
    this.texts = JSON.parse(root.dataset.texts ?? "");
    this.start = Number(root.dataset.start);
    /** @type {Setting} */
    this.setting = this.start;
    this.range = /** @type {HTMLInputElement | null} */ (root.querySelector("[type=range]"));
    this.box = /** @type {HTMLInputElement | null} */ (root.querySelector(".fd-value"));
    this.menu = root.querySelector("select");
    this.buttons = all(root, "button");

    const { range, box, menu } = this;
    /** @param {Setting} setting */
    const choose = (setting) => {
      this.set(setting);
      changed();
    };
    range?.addEventListener("input", () => choose(range.valueAsNumber));
    range?.addEventListener("keydown", (event) => {
      if (typeof this.setting === "number" || !(event.key in STEPS)) return;
      event.preventDefault(); // the thumb is at the nearest stored value, which it would skip
      this.step(STEPS[event.key]);
      changed();
    });
    menu?.addEventListener("change", () => choose(menu.selectedIndex));
    for (const [index, choice] of this.buttons.entries()) {
      choice.addEventListener("click", () => choose(index));
    }
    box?.addEventListener("keydown", (e) => e.key === "Enter" && choose(this.read(box.value)));
    box?.addEventListener("change", () => box.value !== this.text && choose(this.read(box.value)));
  }

  get text() {
    return typeof this.setting === "number" ? this.texts[this.setting] : this.setting;
  }

  /** Why the typed text cannot be used, if it cannot. */
  get fault() {
    if (typeof this.setting === "number") return "";
    if (!this.range) return this.box ? "" : `${this.label}: there is no such choice`;
    const text = plain(this.setting);
    if (THOUSANDS.test(text)) {
      const [whole, fraction] = [text.replace(",", ""), text.replace(",", ".")];
      return `${this.label}: ${text} could be ${whole} or ${fraction}; type one`;
    }
    return Number.isFinite(numberIn(text)) ? "" : `${this.label}: '${text}' is not a number`;
  }

  /**
   * @param {string} typed
   * @returns {Setting}
   */
  read(typed) {
    const value = this.range && !THOUSANDS.test(plain(typed)) ? numberIn(typed) : NaN;
    const index = this.texts.findIndex((text) => text === typed.trim() || Number(text) === value);
    return index < 0 ? typed.trim() : index;
  }

  /**
   * The position of the stored value nearest to a number.
   * @param {number} value
   */
  nearest(value) {
    const distances = this.texts.map((text) => Math.abs(Number(text) - value));
    return distances.indexOf(Math.min(...distances.filter(Number.isFinite)));
  }

  /**
   * Go to a number, kept between the slider's ends.
   * @param {number} value
   * @param {boolean} freely Whether it may lie between the stored values.
   */
  moveTo(value, freely) {
    const stored = this.texts.map(Number);
    const inside = Math.max(Math.min(...stored), Math.min(Math.max(...stored), value));
    this.set(freely ? this.read(String(Number(inside.toFixed(3)))) : this.nearest(inside));
  }

  /** @param {number} steps Along the stored values. From between two, the first is to one of them. */
  step(steps) {
    const position = this.range?.valueAsNumber ?? 0;
    const rising = Number(this.texts[1]) > Number(this.texts[0]) ? 1 : -1;
    const ahead = rising * steps * (Number(this.texts[position]) - numberIn(this.text)) > 0;
    const next = ahead ? position : position + steps;
    if (steps && next in this.texts) this.set(next);
  }

  /** @param {Setting} setting */
  set(setting) {
    this.setting = setting;
    if (this.box) {
      this.box.value = this.text;
      this.box.setAttribute("aria-invalid", String(Boolean(this.fault)));
    }
    if (this.range && !this.fault) {
      this.range.valueAsNumber =
        typeof setting === "number" ? setting : this.nearest(numberIn(setting));
      this.range.setAttribute("aria-valuetext", this.text);
    }
    if (this.menu) this.menu.selectedIndex = Number(setting);
    for (const [index, choice] of this.buttons.entries()) {
      choice.setAttribute("aria-pressed", String(index === setting));
    }
  }
}
