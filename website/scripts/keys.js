// While the reader is in a field or an editor, every key is theirs, and none is a shortcut.

const FIELDS = ".bd-article :is(input, textarea, select, [contenteditable], .fd-editor)";

/** @param {Event} event */
const inField = ({ target }) => target instanceof Element && target.closest(FIELDS);

// Sphinx listens on the document for "/", Escape and the arrows.
document.documentElement.addEventListener("keydown", (event) => {
  if (inField(event)) event.stopPropagation();
});

// The theme takes Ctrl+K at the window, before any field sees it. This script runs before the
// theme adds its listener, so this one is called first.
addEventListener(
  "keydown",
  (event) => {
    const search = (event.ctrlKey || event.metaKey) && !event.shiftKey && /^k$/i.test(event.key);
    if (search && inField(event)) event.stopImmediatePropagation();
  },
  { capture: true },
);
