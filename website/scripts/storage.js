// What the reader's browser keeps for this page. docs/python-in-the-page.md gives the format.

import { STATIC } from "./dom.js";

const VERSION = 1;

/** Several books may share an origin, and a host may serve a page with or without ".html". */
const SITE = new URL("..", STATIC).pathname;
const PAGE = location.pathname
  .slice(SITE.length)
  .replace(/\.html$/, "")
  .replace(/\/$/, "/index");

/**
 * One record for each name, so that two windows do not overwrite each other's work.
 * @template Record
 */
export class Shelf {
  /**
   * @param {string} kind
   * @param {(record: any) => boolean} valid
   * @param {string} page Empty for a record that belongs to the whole book.
   */
  constructor(kind, valid, page = PAGE) {
    this.prefix = `fdlib:${kind}:${SITE}${page}#`;
    this.valid = valid;
  }

  /**
   * A damaged record, or one of a later version, is passed over and left as it is.
   * @param {string} name
   * @returns {Record | undefined}
   */
  get(name) {
    try {
      const record = JSON.parse(localStorage.getItem(this.prefix + name) ?? "null");
      return this.opens(record?.version) && this.valid(record) ? record : undefined;
    } catch {
      return undefined;
    }
  }

  /**
   * Returns whether the browser kept it: its storage may be full or forbidden.
   * @param {string} name
   * @param {Record | undefined} record
   */
  set(name, record) {
    try {
      const key = this.prefix + name;
      if (record) localStorage.setItem(key, JSON.stringify({ version: VERSION, ...record }));
      else localStorage.removeItem(key);
      return true;
    } catch {
      return false;
    }
  }

  /**
   * @param {unknown} version
   * @returns {boolean}
   */
  opens(version) {
    return version === VERSION;
  }

  names() {
    try {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(this.prefix));
      return keys.map((key) => key.slice(this.prefix.length)).sort();
    } catch {
      return [];
    }
  }

  /** @param {(name: string) => void} changed Called when another window changes a record. */
  watch(changed) {
    addEventListener("storage", ({ key }) => {
      if (key?.startsWith(this.prefix)) changed(key.slice(this.prefix.length));
    });
  }
}

/** @type {Shelf<{source: string, original: string}>} */
export const edits = new Shelf("edit", (record) => typeof record.source === "string");

/**
 * A problem's record is of version 2. It lists the seeds that were tried and solved, and `passed`
 * speaks of `seed`, the one in the problem's cell.
 * @typedef {{passed: boolean, version?: 2, seed?: string, solved?: string[], tried?: string[]}} Progress
 */

/**
 * It announces every change, from any window, with an `fd-progress` event on the document.
 * @extends {Shelf<Progress>}
 */
class ProgressShelf extends Shelf {
  /** What the browser would not keep lasts for this visit. @type {Map<string, Progress | undefined>} */
  #unkept = new Map();

  constructor() {
    super("progress", ({ version, passed, seed, solved, tried }) => {
      const bySeed = typeof seed === "string" && [solved, tried].every(Array.isArray);
      return typeof passed === "boolean" && (version === 1 ? !(seed || solved || tried) : bySeed);
    });
    this.watch(announce);
    addEventListener("storage", ({ key }) => key === null && announce());
  }

  /** @param {unknown} version */
  opens(version) {
    return version === 1 || version === 2;
  }

  /** @param {string} name */
  get(name) {
    return this.#unkept.has(name) ? this.#unkept.get(name) : super.get(name);
  }

  /**
   * @param {string} name
   * @param {Progress | undefined} record
   */
  set(name, record) {
    const kept = super.set(name, record);
    if (kept) this.#unkept.delete(name);
    else this.#unkept.set(name, record);
    announce(name);
    return kept;
  }
}

/** @param {string} [name] Of the record that changed; none if any may have. */
function announce(name) {
  document.dispatchEvent(new CustomEvent("fd-progress", { detail: { name } }));
}

export const progress = new ProgressShelf();
