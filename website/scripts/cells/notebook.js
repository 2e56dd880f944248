// The page as a notebook that the reader takes away, with their edits in it.

import { all, announce, button, element, loadData, offer } from "../dom.js";
import { edits } from "../storage.js";
import { changedSources } from "./cell.js";

const UNFETCHED = "The notebook could not be fetched. Check your connection, and try again.";

/** Edits of cells that the book no longer has. */
function strays() {
  return edits.names().flatMap((id) => {
    const source = document.getElementById(`cell-${id}`) ? undefined : edits.get(id)?.source;
    return source === undefined ? [] : [{ id, source }];
  });
}

/** @param {string} address */
async function download(address) {
  const { name, notebook } = await loadData(address);
  const changed = changedSources();
  for (const entry of notebook.cells) entry.source = changed.get(entry.id) ?? entry.source;
  for (const stray of strays()) notebook.cells.push({ ...stray, cell_type: "raw", metadata: {} });
  offer(name, new Blob([JSON.stringify(notebook, null, 1)], { type: "application/x-ipynb+json" }));
}

/** @param {HTMLElement} root The line under the page's title. */
export function equipPage(root) {
  const failure = element("p", "fd-warning", UNFETCHED);
  const save = () => {
    failure.remove();
    download(root.dataset.notebook ?? "").catch(() => {
      announce(failure);
      failure.scrollIntoView({ behavior: "instant", block: "center" });
    });
  };
  root.append(
    element("span", "", "Click any code to change it, then press Run."),
    button("fd-button fd-download", "Download the notebook, with your edits", save),
  );
  // The theme's link gives the book's notebook, with its outputs. That will do until it is edited.
  for (const link of all(document, '.dropdown-download-buttons a[href$=".ipynb"]')) {
    link.addEventListener("click", (event) => {
      if (!changedSources().size && !strays().length) return;
      event.preventDefault();
      save();
    });
  }
  for (const { id, source } of strays().reverse()) {
    const fold = element("details", "fd-stray");
    fold.append(
      element("summary", "", "Your edit of a cell that is no longer on this page"),
      Object.assign(element("pre", "", source), { tabIndex: 0 }),
      button("fd-button", "Discard it", () => edits.set(id, undefined) && fold.remove()),
    );
    announce(fold);
  }
}
