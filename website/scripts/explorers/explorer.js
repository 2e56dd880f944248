// Connect a figure's controls to its scenes: the stored one if there is one, or else Python's.

import { all, button, element, one, sanitized } from "../dom.js";
import { python } from "../worker/python.js";
import { refreshAddress, writeAddress } from "./address.js";
import { Control } from "./control.js";
import { loadScenes, readScene, refusal } from "./scenes.js";
import { connectTools } from "./tools.js";
import { View } from "./view.js";

/**
 * @import {Scene} from "./scenes.js"
 * @import {Job, Request} from "../worker/python.js"
 */

/** @type {WeakMap<Element, Explorer>} */
export const explorers = new WeakMap();

const UNLOADED = "This figure's settings could not be loaded, so it is a still picture. ";

export class Explorer {
  /** @type {((state: number) => Scene) | undefined} */ #sceneAt;
  /** @type {Promise<void> | undefined} */ #loading;
  /** @type {Job | undefined} */ #job;
  #wanted = ""; // the settings that Python is to compute, if any

  /**
   * @param {HTMLElement} root
   * @param {() => Request} origin The cells that made this figure, and its number in the last.
   * @param {Scene} [opening] Given for a figure that Python has just made.
   */
  constructor(root, origin, opening) {
    this.root = root;
    this.origin = origin;
    this.view = new View(root, (names) => this.#grip(names));
    this.openingOnly = Boolean(opening) || "openingOnly" in root.dataset;
    this.controls = all(root, ".fd-control").map((part) => new Control(part, () => this.#moved()));
    root.querySelector(".fd-reset")?.addEventListener("click", () => {
      for (const control of this.controls) control.set(control.start);
      this.#moved();
    });
    root.querySelector(".fd-listen")?.addEventListener("click", () => this.#listen());
    connectTools(this);
    explorers.set(root, this);
    if (opening) this.#sceneAt = () => opening;
    this.update();
  }

  /** Whether the panels show the present settings. */
  get drawn() {
    return this.view.panels.length > 0 && !this.root.matches(".fd-impossible, [aria-busy=true]");
  }

  /** Stop asking and drawing, since it has left the page. `update` takes both up again. */
  rest() {
    this.#wanted = "";
    if (this.#job) python.abandon(this.#job);
    this.view.dispose();
  }

  /**
   * Keep what the reader had set on the figure that this one replaces, unless the code has given
   * that control another opening value.
   * @param {Explorer | undefined} earlier
   */
  succeed(earlier) {
    for (const control of this.controls) {
      const old = earlier?.controls.find(({ name }) => name === control.name);
      if (!old || old.texts[old.start] !== control.texts[control.start]) continue;
      control.set(control.read(old.text));
      if (control.fault) control.set(control.start);
    }
    refreshAddress(this.root, this);
    if (this.#moves) this.update();
  }

  get #moves() {
    return this.controls.some(({ setting, start }) => setting !== start);
  }

  /** @param {string} text */
  note(text) {
    one(this.root, ".fd-remark").textContent = text;
  }

  #moved() {
    this.note("");
    writeAddress(this);
    this.update();
  }

  /**
   * A root on the z-plane. It keeps to the stored places until Python is there to compute others.
   * @param {string} names Those of the controls for its radius and its frequency.
   * @returns {import("./handles.js").Grip}
   */
  #grip(names) {
    const [radius, frequency] = names
      .split(" ")
      .map((name) => this.controls.find((c) => c.name === name));
    return {
      label: `${radius?.label} and ${frequency?.label}`,
      drag: (x, y) => {
        python.prepare();
        radius?.moveTo(Math.hypot(x, y), python.ready);
        frequency?.moveTo(Math.abs(Math.atan2(y, x)) / (2 * Math.PI), python.ready);
        this.#moved();
      },
      nudge: (across, up) => {
        radius?.step(up);
        frequency?.step(-across);
        this.#moved();
      },
    };
  }

  async #listen() {
    const settings = () => this.controls.map((control) => control.setting);
    const asked = settings();
    this.note("Making the sound…");
    const { sounds, fault, failure } = await python.submit({
      ...this.origin(),
      settings: asked,
      listen: true,
    }).answer;
    if (String(asked) !== String(settings())) return;
    this.note(fault?.text ?? failure ?? "");
    const holder = one(this.root, ".fd-sounds");
    holder.replaceChildren(sanitized(sounds ?? ""));
    [...holder.querySelectorAll("audio")]
      .at(-1)
      ?.play()
      .catch(() => {}); // it may need a press
  }

  /** Fetch the stored scenes. Until they can be had, the picture stands in. */
  async #load() {
    const address = this.root.dataset.scenes ?? "";
    this.#sceneAt = await loadScenes(address).catch(() => undefined);
    this.#loading = undefined;
    this.root.querySelector(".fd-unloaded")?.remove();
    this.root.classList.toggle("fd-failed", !this.#sceneAt);
    if (this.#sceneAt) return this.update();
    const note = element("p", "fd-warning fd-unloaded", UNLOADED);
    note.setAttribute("role", "status");
    note.append(button("fd-button", "Try again", () => this.update()));
    one(this.root, ".fd-still").prepend(note);
    addEventListener("online", () => this.#sceneAt ?? this.update(), { once: true });
  }

  /** The number of the stored scene for the present settings, or -1. */
  get #state() {
    if (this.openingOnly) return this.#moves ? -1 : 0;
    let state = 0;
    for (const { setting, texts } of this.controls) {
      if (typeof setting !== "number") return -1;
      state = state * texts.length + setting;
    }
    return state;
  }

  update() {
    if (!this.#sceneAt) {
      this.#loading ??= this.#load();
      return;
    }
    // Such a figure has no still picture that is true of it, for printing.
    this.root.classList.toggle("fd-as-set", this.#moves || !this.root.dataset.scenes);
    this.root.querySelector(".fd-sounds")?.replaceChildren();
    const fault = this.controls.find((control) => control.fault)?.fault;
    const state = this.#state;
    const [before, busy] = [this.#wanted, Boolean(this.#job)];
    this.#wanted = fault || state >= 0 ? "" : JSON.stringify(this.controls.map((c) => c.setting));
    this.root.setAttribute("aria-busy", String(Boolean(this.#wanted)));
    if (fault) this.#show(refusal(fault), "refused");
    else if (state >= 0) this.#show(this.#sceneAt(state), String(state));
    else if (!this.#job) this.#compute();
    if (busy && this.#job && before !== this.#wanted) python.abandon(this.#job);
  }

  /** One request at a time, so a drag builds no backlog: the next is for wherever it has got to. */
  async #compute() {
    while (this.#wanted) {
      const asked = this.#wanted;
      this.#job = python.submit({ ...this.origin(), settings: JSON.parse(asked) });
      const { scene, fault, failure, stopped } = await this.#job.answer;
      const superseded = stopped && this.#job.abandoned;
      this.#job = undefined;
      if (asked === this.#wanted && !superseded) {
        this.#wanted = "";
        this.root.setAttribute("aria-busy", "false");
        const message = fault?.text ?? failure ?? "Stopped. Choose another setting.";
        this.#show(scene ? readScene(scene) : refusal(message), "computed");
      } else if (this.#wanted && scene) {
        this.view.show(readScene(scene)); // keep up with the drag meanwhile
      }
    }
  }

  /**
   * @param {Scene} scene
   * @param {string} state
   */
  #show(scene, state) {
    this.view.show(scene);
    this.root.dataset.state = state;
  }
}
