// The table of methods or of structures. Its rows come one at a time, after the design itself.

import { all, button, element, one } from "../dom.js";
import { python } from "../worker/python.js";

/**
 * @import {Reply, Workbench} from "./bench.js"
 * @typedef {{field: string, rows: [string, string][]}} Table The value and the name of each row.
 */

const REST = 400; // ms without a change before the first row is asked for

export class Comparison {
  /** @type {Record<string, Table> | undefined} */ #tables;
  /** For each field, its rows and the settings that they are for. @type {Map<string, {identity: string, rows: Map<string, Reply>}>} */
  #known = new Map();
  /** @type {import("../worker/python.js").Job | undefined} */ #job;
  #wanted = "methods";
  #round = 0;

  /** @param {Workbench} bench */
  constructor(bench) {
    this.bench = bench;
    this.root = one(bench.root, ".fd-comparison");
    this.tabs = all(this.root, "[data-table]");
    for (const tab of this.tabs) {
      tab.addEventListener("click", () => {
        this.#wanted = tab.dataset.table ?? "";
        if (!bench.root.matches("[aria-busy=true]")) this.show(this.#tables);
      });
    }
  }

  /** @param {string} field */
  #rows(field) {
    const identity = this.bench.identity(field);
    const known = this.#known.get(field);
    const rows = known?.identity === identity ? known.rows : new Map();
    this.#known.set(field, { identity, rows });
    return /** @type {Map<string, Reply>} */ (rows);
  }

  /**
   * Take the rows that were stored with the page.
   * @param {Record<string, Table>} tables
   * @param {Record<string, Reply[]>} replies
   */
  store(tables, replies) {
    for (const [name, { field, rows }] of Object.entries(tables)) {
      for (const [i, [value]] of rows.entries()) this.#rows(field).set(value, replies[name][i]);
    }
  }

  pause() {
    this.#round++;
    if (this.#job) python.abandon(this.#job);
    this.#job = undefined;
  }

  /** @param {Record<string, Table> | undefined} tables */
  show(tables) {
    this.pause();
    this.#tables = tables;
    const names = Object.keys(tables ?? {});
    this.root.hidden = !names.length;
    this.root.setAttribute("aria-busy", "false");
    if (!tables || !names.length) return;
    const shown = this.#wanted in tables ? this.#wanted : names[0];
    for (const tab of this.tabs) {
      tab.hidden = !((tab.dataset.table ?? "") in tables);
      tab.setAttribute("aria-pressed", String(tab.dataset.table === shown));
    }
    this.#fill(tables[shown]);
  }

  /**
   * @param {Table} table
   * @param {string} [insisted] The row that the reader is willing to wait for.
   */
  async #fill(table, insisted) {
    this.pause();
    const [round, { field }] = [this.#round, table];
    const known = this.#rows(field);
    if (insisted) known.delete(insisted);
    // The row that is on the bench has been computed, however slow it was.
    const chosen = this.bench.form.values[field];
    if (known.get(chosen)?.postponed) known.delete(chosen);
    const missing = table.rows.map(([value]) => value).filter((value) => !known.has(value));
    this.#write(table, known);
    this.root.setAttribute("aria-busy", String(missing.length > 0));
    if (!insisted) await new Promise((resolve) => setTimeout(resolve, REST));
    for (const value of missing.reverse()) {
      if (round !== this.#round) return;
      const { job, reply } = this.bench.ask("row", { field, value, patient: value === insisted });
      // Any other row is quick. To abandon one on a slow device would only start Python again.
      if (value === insisted) this.#job = job;
      const row = await reply;
      if (round !== this.#round) return;
      this.#job = undefined;
      const rest = row.failed ? missing.filter((other) => !known.has(other)) : [value];
      const unmade = { note: row.stopped ? "stopped" : row.error, postponed: true };
      for (const other of rest) known.set(other, row.failed ? unmade : row);
      this.#write(table, known);
      if (row.failed) break;
    }
    if (round === this.#round) this.root.setAttribute("aria-busy", "false");
  }

  /**
   * @param {Table} table
   * @param {Map<string, Reply>} known
   */
  #write(table, known) {
    const { form } = this.bench;
    const holder = one(this.root, "table");
    const headings = [...new Set([...known.values()].flatMap((r) => Object.keys(r.cells ?? {})))];
    const head = element("thead", "");
    const titles = [table.field === "structure" ? "structure" : "method", ...headings];
    head
      .insertRow()
      .append(...titles.map((t) => Object.assign(element("th", "", t), { scope: "col" })));
    const body = element("tbody", "");
    for (const [value, name] of table.rows) {
      const line = body.insertRow();
      const choose = button("fd-row", name, () => {
        // The row is of the least size, whatever has been typed.
        if (table.field === "method" && value !== form.values.method) form.loose.add("size");
        form.choose(table.field, value);
      });
      choose.setAttribute("aria-pressed", String(form.values[table.field] === value));
      line.insertCell().append(choose);
      const { cells, note, error, postponed } = known.get(value) ?? { note: "…" };
      if (cells) {
        line.append(...headings.map((heading) => element("td", "", cells[heading] ?? "")));
        continue;
      }
      const cell = line.appendChild(element("td", "fd-unmade", note ?? error));
      cell.colSpan = headings.length || 1;
      if (postponed) cell.append(button("fd-button", "Compute", () => this.#fill(table, value)));
    }
    const focused = all(holder, "tbody tr").findIndex((row) => row.matches(":focus-within"));
    holder.replaceChildren(head, body);
    all(holder, ".fd-row")[focused]?.focus({ preventScroll: true });
  }
}
