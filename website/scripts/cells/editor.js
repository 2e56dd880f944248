// CodeMirror, as a script of its own that loads when a cell is first edited.

import {
  defaultKeymap,
  history,
  historyKeymap,
  indentWithTab,
  isolateHistory,
} from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import {
  bracketMatching,
  indentOnInput,
  indentUnit,
  syntaxHighlighting,
} from "@codemirror/language";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tagHighlighter, tags } from "@lezer/highlight";

// Pygments's classes, so that the colours are those of the other cells in either theme.
const colors = tagHighlighter([
  { tag: tags.keyword, class: "k" },
  { tag: [tags.bool, tags.null], class: "kc" },
  { tag: tags.comment, class: "c1" },
  { tag: tags.string, class: "s2" },
  { tag: tags.number, class: "mi" },
  { tag: tags.operator, class: "o" },
  { tag: tags.meta, class: "nd" },
  { tag: tags.function(tags.definition(tags.variableName)), class: "nf" },
  { tag: tags.definition(tags.className), class: "nc" },
]);

/** @type {import("./code.js").MakeEditor} */
function make(parent, doc, [anchor, head], label, actions) {
  /** @type {(key: string, action: () => void) => import("@codemirror/view").KeyBinding} */
  const binding = (key, action) => ({
    key,
    run: () => {
      action();
      return true;
    },
  });
  const own = [
    binding("Shift-Enter", actions.run),
    binding("Mod-Enter", actions.run),
    binding("Escape", actions.leave),
  ];
  const view = new EditorView({
    parent,
    doc,
    selection: { anchor, head },
    extensions: [
      pythonLanguage,
      syntaxHighlighting(colors),
      indentUnit.of("    "),
      indentOnInput(),
      bracketMatching(),
      history(),
      lineNumbers(),
      matchMedia("(max-width: 540px)").matches ? EditorView.lineWrapping : [],
      keymap.of([...own, indentWithTab, ...defaultKeymap, ...historyKeymap]),
      EditorView.editorAttributes.of({ class: "highlight" }),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.updateListener.of((update) => update.docChanged && actions.changed()),
    ],
  });
  return {
    read: () => view.state.doc.toString(),
    write: (insert) =>
      view.dispatch({
        changes: { from: 0, to: view.state.doc.length, insert },
        annotations: isolateHistory.of("full"), // one Undo takes back a Reset
      }),
    focus: () => view.focus(),
  };
}

Object.assign(document.currentScript ?? {}, { data: make });
