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
      return record?.version === VERSION && this.valid(record) ? record : undefined;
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
