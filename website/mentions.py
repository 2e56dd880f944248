"""Highlight a cell's code, with the library's names linked to their entries in the reference."""

import ast
from html import escape
from typing import Any

from pygments import lex
from pygments.lexers.python import PythonLexer
from pygments.token import STANDARD_TYPES, Name, Text


class Linker:
    """Takes the cells of one page in order, since a name may be imported in an earlier one."""

    def __init__(self, app: Any, page: str) -> None:
        self._entries = app.env.get_domain("py").objects
        self._address = lambda other: app.builder.get_relative_uri(page, other)
        self._imported: dict[str, str] = {}

    def listing(self, source: str) -> str:
        """The HTML of one cell, in the classes of the theme's style sheet."""
        self._note_imports(source)
        parts, path, after_dot = [], "", False
        lexer = PythonLexer(stripnl=False, ensurenl=False, filters=["tokenmerge"])  # fewer spans
        for kind, text in lex(source, lexer):
            html = escape(text, quote=False)
            if kind in Name:
                path = f"{path}.{text}" if after_dot else self._imported.get(text, "")
                if (entry := self._entries.get(path)) and entry.objtype != "module":
                    address = f"{self._address(entry.docname)}#{entry.node_id}"
                    html = f'<a href="{address}" tabindex="-1">{html}</a>'
            elif text != ".":
                path = ""
            after_dot = text == "."
            style = STANDARD_TYPES.get(kind, "")
            plain = (
                kind in Text or style in ("", "n", "p") or text == "."
            )  # a span for each is costly
            parts.append(html if plain else f'<span class="{style}">{html}</span>')
        code = "".join(parts)
        return f'<div class="highlight-python"><div class="highlight"><pre>{code}</pre></div></div>'

    def _note_imports(self, source: str) -> None:
        try:
            tree = ast.parse(source)
        except SyntaxError:  # a line for IPython alone
            return
        for node in tree.body:
            if isinstance(node, ast.Import):
                self._imported |= {a.asname or a.name: a.name for a in node.names}
            elif isinstance(node, ast.ImportFrom):
                self._imported |= {
                    a.asname or a.name: f"{node.module}.{a.name}" for a in node.names
                }
            else:  # a name of the page's own hides the library's
                names = [t.id for t in getattr(node, "targets", []) if isinstance(t, ast.Name)]
                for name in [*names, getattr(node, "name", "")]:
                    self._imported.pop(name, None)
