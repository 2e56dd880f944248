"""Show a chapter as a series of lessons: their anchors, the chapter's map, and the sidebar.

A chapter stays one document, and ``scripts/lessons/paging.js`` shows one part of it at a time.
"""

import json
import re
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes

HEADING = re.compile(r"Lesson (\d+): (.+?)( \(optional\))?")
JOB, HOMEWORK = "the-job", "Homework"
# What takes a minute, for the reading times.
WORDS, CODE_LINES, EXPLORERS = 100, 10, 0.5


@dataclass(frozen=True)
class Lesson:
    """A lesson, or the homework, which has no number and no reading time."""

    anchor: str
    number: str
    title: str
    optional: bool
    minutes: int

    @property
    def label(self) -> str:
        return f"{self.number}. {self.title}" if self.number else self.title


def collect(app: Any, doctree: Any) -> None:
    """Give each lesson the id of the cell that opens it, and note the chapter's lessons."""
    facts, path = app.env.metadata[app.env.docname], Path(app.env.doc2path(app.env.docname))
    parts = _parts(doctree)
    if path.suffix != ".ipynb" or not any(HEADING.fullmatch(p[0].astext()) for p in parts):
        return
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    anchors = iter(c["id"] for c in cells if "".join(c["source"]).startswith("## Lesson "))
    facts["lessons"] = []
    for section in parts:
        title = section[0].astext()
        if heading := HEADING.fullmatch(title):
            anchor = next(anchors, "")
            if not anchor.startswith("lesson-"):
                raise ValueError(f"{path.name}: '{title}' must open a cell with an id lesson-NAME")
            section["ids"] = [anchor]
            facts.setdefault("myst_slugs", {})[anchor] = (section.line, anchor, title)
            lesson = Lesson(anchor, heading[1], heading[2], bool(heading[3]), _minutes(section))
        elif title == HOMEWORK:
            lesson = Lesson(section["ids"][0], "", title, False, 0)
        else:
            if title.startswith("The job"):
                section["ids"].insert(0, JOB)
                facts.setdefault("myst_slugs", {})[JOB] = (section.line, JOB, title)
            continue
        section["classes"].append("fd-lesson")
        for part in section.findall(nodes.section):
            part["classes"] += ["fd-recap"] * (part[0].astext() == "Recap")
        facts["lessons"].append(lesson)


def _parts(doctree: Any) -> list[Any]:
    chapter = doctree.next_node(nodes.section) or ()
    return [part for part in chapter if isinstance(part, nodes.section)]


def _minutes(lesson: Any) -> int:
    """The time to read a lesson and try its explorers, without the exercises, to five minutes."""
    minutes = 0.0
    for part in lesson:
        if isinstance(part, nodes.section) and part[0].astext() == "Exercises":
            break
        minutes += sum(len(p.astext().split()) for p in part.findall(nodes.paragraph)) / WORDS
        minutes += sum('"fd-explorer"' in r.astext() for r in part.findall(nodes.raw)) / EXPLORERS
        for cell in part.findall(nodes.container):
            if "hide-input" not in cell.get("cell_metadata", {"tags": "hide-input"}).get(
                "tags", ()
            ):
                minutes += cell[0].astext().count("\n") / CODE_LINES
    return max(5, 5 * round(minutes / 5))


def of(app: Any, page: str) -> list[Lesson]:
    """The lessons of a page, if it is a chapter."""
    return app.env.metadata.get(page, {}).get("lessons", [])


def pages_to_rewrite(app: Any, env: Any) -> list[str]:
    """Every page's sidebar lists the lessons, so all are written again if one has changed."""
    before, env.listed_lessons = (
        getattr(env, "listed_lessons", None),
        [of(app, page) for page in sorted(env.found_docs)],
    )
    return [] if before == env.listed_lessons else list(env.found_docs)


def arrange(app: Any, doctree: Any, page: str) -> None:
    """Put the map after a chapter's first words, and box all that comes before the lessons."""
    if not (lessons := of(app, page)):
        return
    chapter, first = doctree.next_node(nodes.section), _parts(doctree)[0]
    chapter.insert(chapter.index(first), nodes.raw("", _map(lessons), format="html"))
    end = next(i for i, part in enumerate(chapter) if "fd-lesson" in part.get("classes", ()))
    parts = sorted(chapter[1:end], key=lambda part: '"fd-page"' in part.astext())
    del chapter[1:end]
    chapter.insert(1, nodes.container("", *parts, classes=["fd-opening"]))


def _map(lessons: list[Lesson]) -> str:
    rows = "".join(
        f"<li{' class=fd-optional' * lesson.optional}>"
        f'<a href="#{lesson.anchor}">{escape(lesson.label)}</a> '
        f"<small>{'optional, ' * lesson.optional}{f'{lesson.minutes} min' * bool(lesson.minutes)}"
        "</small></li>"
        for lesson in lessons
    )
    core = [lesson for lesson in lessons if lesson.number and not lesson.optional]
    hours, minutes = divmod(sum(lesson.minutes for lesson in core), 60)
    time = " ".join(f"{n} {unit}" for n, unit in ((hours, "h"), (minutes, "min")) if n)
    return (
        f'<nav class="fd-map" aria-label="Lessons"><ol>{rows}</ol><p>The core path is {len(core)} '
        f"lessons: about {time}, and the exercises.</p></nav>"
    )


def equip(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """List each chapter's lessons in the sidebar, and give a chapter the script that pages it."""
    from bs4 import BeautifulSoup  # it comes with the theme

    chapters = {
        app.builder.get_relative_uri(page, name): of(app, name)
        for name in app.env.found_docs
        if of(app, name)
    }
    plain = context["generate_toctree_html"]

    def with_lessons(*args: Any, **options: Any) -> Any:
        sidebar = BeautifulSoup(str(plain(*args, **options)), "html.parser")
        for link in sidebar.select("li > a"):
            address = str(link["href"]).rstrip("#")
            if address in chapters:
                link.insert_after(BeautifulSoup(_branch(address, chapters[address]), "html.parser"))
                link.find_parents("li")[0].get_attribute_list("class").append("has-children")
        return sidebar

    context["generate_toctree_html"] = with_lessons
    if of(app, page):
        app.add_js_file(
            "fdlib/paging.js"
        )  # not deferred: it hides lessons before they are laid out


def _branch(address: str, lessons: list[Lesson]) -> str:
    rows = "".join(
        f'<li class="toctree-l2{" fd-optional" * lesson.optional}">'
        f'<a href="{address}#{lesson.anchor}">{escape(lesson.label)}</a></li>'
        for lesson in lessons
    )
    return (
        f'<details{"" if address else " open"}><summary aria-label="Lessons">'
        '<span class="toctree-toggle"><i class="fa-solid fa-chevron-down"></i></span></summary>'
        f'<ul class="fd-branch">{rows}</ul></details>'
    )
