// The line under a page's title, from which the reader takes the page away as a notebook.

import { button, element, loadData, offer } from "../dom.js";
import { edits } from "../storage.js";

/** @import {Cell} from "./cell.js" */

/**
 * @param {HTMLElement} root
 * @param {Cell[]} cells
 */
export function equipPage(root, cells) {
  const byId = new Map(cells.map((cell) => [cell.id, cell]));
  /** Edits of cells that the book no longer has. */
  const strays = () =>
    edits.names().flatMap((id) => {
      const source = byId.has(id) ? undefined : edits.get(id)?.source;
      return source === undefined ? [] : [{ id, source }];
    });
  const text = element("span", "", "Click any code to change it, then press Run.");

  async function download() {
    const { name, notebook } = await loadData(root.dataset.notebook ?? "");
    for (const entry of notebook.cells) {
      const cell = byId.get(entry.id);
      if (cell?.edited) entry.source = cell.code.source;
    }
    for (const stray of strays()) {
      notebook.cells.push({ ...stray, cell_type: "raw", metadata: {} });
    }
    offer(
      name,
      new Blob([JSON.stringify(notebook, null, 1)], { type: "application/x-ipynb+json" }),
    );
  }

  root.append(
    text,
    button("fd-button fd-download", "Download the notebook, with your edits", () =>
      download().catch(() => {
        text.textContent =
          "The notebook could not be fetched. Check your connection, and try again.";
      }),
    ),
  );
  for (const { id, source } of strays()) {
    const fold = root.appendChild(element("details", "fd-stray"));
    fold.append(
      element("summary", "", "Your edit of a cell that is no longer on this page"),
      Object.assign(element("pre", "", source), { tabIndex: 0 }),
      button("fd-button", "Discard it", () => edits.set(id, undefined) && fold.remove()),
    );
  }
  edits.watch((id) => byId.get(id)?.follow());
}
