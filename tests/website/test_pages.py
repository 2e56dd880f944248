"""The built site and the saved notebooks, as a reader meets them."""

import importlib
import json
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

import numpy as np
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell

from fdlib.book.printed.checks import printed
from tests.website.support import (
    CHAPTERS,
    NOTEBOOKS,
    ROOT,
    build,
    cells,
    open_lesson,
    rebuild,
    reveal,
    serious_faults,
)
from website import addresses

PAGES = sorted(
    path.stem for path in (ROOT / "chapters").iterdir() if path.suffix in (".md", ".ipynb")
)
OVERVIEWS = ("core", "fir", "iir", "fixed", "export", "book")
RELEASED_ANCHORS = json.loads((ROOT / "tests/released/anchors.json").read_text(encoding="utf-8"))


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def local(address):
    return Path(url2pathname(urlparse(address).path))


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_saved_notebook_is_small_and_shows_its_pictures(notebook):
    assert notebook.stat().st_size < 1_500_000
    assert "widget-state" not in notebook.read_text(encoding="utf-8")
    for cell in cells(notebook):
        if cell["cell_type"] == "code" and "@explore" in cell["source"]:
            assert set(cell["outputs"][-1]["data"]) == {"image/png", "text/plain"}, "make notebooks"


@pytest.mark.parametrize("notebook", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_ends_with_folded_and_asserted_solutions(notebook):
    code = [cell for cell in cells(notebook) if cell["cell_type"] == "code"]
    solutions = [cell for cell in code if "solution" in cell["metadata"].get("tags", ())]
    assert len(solutions) >= 4
    for cell in solutions:
        assert cell["metadata"]["jupyter"]["source_hidden"]
        assert "assert" in cell["source"]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_light_fits_a_phone_and_typesets(site, visit, name):
    page = visit(site / "chapters" / f"{name}.html", viewport={"width": 360, "height": 800})
    page.wait_for_load_state("networkidle")
    files = {local(address) for address in page.requested}
    assert sum(path.stat().st_size for path in files) < 1_500_000
    assert not [path for path in files if path.parent.name == "python"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for lesson in page.locator(".fd-lesson").all():
        open_lesson(lesson)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert not re.search(
        r"\$[^\s$]*\\[a-z]", "".join(page.locator("article p").all_text_contents())
    )


@pytest.mark.parametrize("name", PAGES)
def test_our_markup_has_no_serious_accessibility_fault_in_either_theme(site, visit, name):
    page = visit((site / "chapters" / f"{name}.html").as_uri() + "?whole", color_scheme="light")
    for figure in page.locator("[data-scenes]").all():
        reveal(figure)
    page.evaluate(
        """() => {
            // The insides of formulas and listings are Temml's and Pygments's markup. They are
            // flattened, because axe takes ten times as long when told to exclude them.
            for (const math of document.querySelectorAll('math')) math.innerHTML = '';
            for (const code of document.querySelectorAll('.highlight pre')) code.textContent += '';
        }"""
    )
    assert serious_faults(page) == []


def test_each_of_the_39_examples_has_its_anchor_explorer_and_table(site):
    counts = {3: 18, 4: 5, 7: 9, 8: 5}
    wanted = {f"example-{c}-{n + 1}" for c, count in counts.items() for n in range(count)}
    wanted |= {"design-example-5-4", "design-example-8-4"}
    unprinted = {"example-3-12", "example-4-1", "example-7-9"}
    for name in wanted:
        (path,) = (site / "chapters").glob(f"0{name.split('-')[-2]}_*.html")
        section = parsed(path).find("section", id=name)
        assert section.select(".fd-explorer .fd-control"), name
        assert section.select("table.fd-check") or name in unprinted, name
    listed = parsed(site / "chapters" / "examples.html").select(".fd-table a")
    assert {link["href"].partition("#")[2] for link in listed} == wanted


def test_every_printed_table_is_checked_and_every_erratum_listed(site):
    tables = [
        t
        for path in (site / "chapters").glob("0*.html")
        for t in parsed(path).select(".fd-checked:not(:has(.fd-checked))")
    ]
    checked = {table["data-name"]: json.loads(table["data-outcome"])["rows"] for table in tables}
    assert checked == {
        name: sum(np.size(f.get("printed", f.get("evaluated"))) for f in entry["figures"].values())
        for name, entry in printed().items()
    }
    errata = parsed(site / "chapters" / "errata.html").get_text()
    for entry in printed().values():
        for figure in entry["figures"].values():
            assert all(erratum["reason"] in errata for erratum in figure.get("errata", ()))


def test_every_public_name_is_on_an_overview_and_links_to_its_entry(site):
    found = {}
    for name in OVERVIEWS:
        for tag in parsed(site / "chapters" / f"api_{name}.html").select("article [id^='fdlib.']"):
            found[tag["id"]] = tag.get("href", f"#{tag['id']}")  # a short page has its own entries
    assert all(address.endswith(f"#{name}") for name, address in found.items())
    for path in ("", ".fir", ".iir", ".fixed", ".export", ".tms32010", ".book", ".book.views"):
        module = importlib.import_module(f"fdlib{path}")
        wanted = {f"fdlib{path}.{n}" for n in module.__all__ if callable(getattr(module, n))}
        assert wanted - found.keys() == set()


@pytest.mark.parametrize("name", RELEASED_ANCHORS)
def test_the_released_pages_and_anchors_are_still_there(site, name):
    ids = {tag["id"] for tag in parsed(site / "chapters" / name).select("[id]")}
    assert set(RELEASED_ANCHORS[name]) - ids == set()


def test_each_released_page_of_source_is_there_or_leads_on(site, visit):
    for name in addresses.RELEASED.read_text().split():
        assert (site / "_modules" / f"{name.replace('.', '/')}.html").exists()
    page = visit((site / "_modules/fdlib/book/figures/views.html").as_uri() + "#decibels")
    page.wait_for_url("**/_modules/fdlib/figures/views.html#decibels")
    assert page.locator("#decibels").count() == 1


def test_an_entry_with_a_figure_has_a_see_also_whose_names_are_links(site):
    pages = [parsed(path) for path in (site / "chapters").glob("api_*.html")]
    drawn = [figure.find_parent("dd") for page in pages for figure in page.select(".fd-figure")]
    assert len(drawn) > 30 and all(entry.select(".seealso") for entry in drawn)
    names = [name for page in pages for name in page.select(".seealso dt code")]
    assert [name.get_text() for name in names if name.parent.name != "a"] == []


def test_every_internal_link_arrives(site):
    pages = {path: parsed(path) for path in (site / "chapters").glob("*.html")}

    @cache
    def ids(path):
        return set(re.findall(r' id="([^"]*)"', path.read_text(encoding="utf-8")))

    for path, page in pages.items():
        for tag in page.select("[href], [src], [data-scenes]"):
            link = urlparse(tag.get("href") or tag.get("src") or tag.get("data-scenes") or "")
            if link.scheme:
                continue
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert target.exists(), f"{path.name}: {link.geturl()}"
            assert not link.fragment or link.fragment in ids(target), (
                f"{path.name}: {link.geturl()}"
            )


def test_the_site_is_small_and_shows_no_traceback(site):
    files = [path for path in site.rglob("*") if path.is_file() and path.parent.name != "python"]
    assert sum(path.stat().st_size for path in files) < 40_000_000
    for path in (site / "chapters").glob("0*.html"):
        assert not re.search("Traceback|output stderr", path.read_text(encoding="utf-8"))


def test_a_configuration_that_names_the_released_extension_builds(tmp_path):
    cell = new_code_cell("import fdlib.book\nfdlib.book.plot(fdlib.FIR([1, 1]))")
    result = build(tmp_path, cell, extension="fdlib.book.site")
    assert result.returncode == 0, result.stdout + result.stderr
    assert parsed(tmp_path / "_build/html/chapters/page.html").select(".fd-cell .fd-figure")


def test_a_second_build_adds_a_page_and_keeps_the_first(tmp_path):
    red = new_code_cell('print("\\x1b[31mhot\\x1b[0m")')
    assert build(tmp_path, new_markdown_cell("## Ripple"), red).returncode == 0
    (tmp_path / "chapters/more.md").write_text("# Delay\n")
    with (tmp_path / "_toc.yml").open("a") as contents:
        contents.write("chapters:\n- file: chapters/more\n")
    for _ in range(2):  # the new page rewrites every page, and the next build only one
        (tmp_path / "chapters/page.ipynb").touch()
        result = rebuild(tmp_path)
        assert result.returncode == 0, result.stdout + result.stderr
        index = (tmp_path / "_build/html/searchindex.js").read_text(encoding="utf-8")
        assert "Ripple" in index and "Delay" in index
        (sheet,) = tmp_path.glob("_build/html/_static/mystnb.*.css")
        assert re.findall(r"class\*=-(\w+)", sheet.read_text(encoding="utf-8")) == ["Red"]
