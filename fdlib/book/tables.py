"""Small HTML tables that read the same in a notebook and on the site."""

from collections.abc import Iterable, Sequence
from html import escape

from .. import arguments
from ..errors import DesignError
from ..figures.scene import text
from . import output


def table(header: Sequence[str], rows: Iterable[Sequence[object]], *, caption: str = "") -> None:
    """Show a table. Numbers get four significant digits, and text is never read as HTML.

    Examples
    --------
    >>> table(["method", "order"], [["elliptic", 4]])
    method | order
    elliptic | 4
    """
    header, caption = [text(name) for name in arguments.listed("header", header)], str(caption)
    rows = arguments.listed("rows", rows)
    cells = [[text(value) for value in arguments.listed("a row", row)] for row in rows]
    if any(len(row) != len(header) for row in cells):
        raise DesignError(f"every row needs {len(header)} entries, one for each of the header's")
    plain = "\n".join(" | ".join(row) for row in [list(header), *cells])
    output.publish({"text/plain": plain, "text/html": grid("fd-table", header, cells, caption)})


def grid(
    kind: str, header: Sequence[str], rows: Iterable[Sequence[str]], caption: str, raw: bool = False
) -> str:
    """A table of class `kind`, in a box that scrolls. With `raw`, its cells are HTML already."""
    cells = rows if raw else (map(escape, row) for row in rows)
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in header)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in cells)
    title = f"<caption>{escape(caption)}</caption>" if caption else ""
    return (
        f'<div class="fd-scroll" tabindex="0"><table class="{kind}">'
        f"{title}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )
