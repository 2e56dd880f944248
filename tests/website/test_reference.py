"""The reference, as it is built: its links back from the source, and text that can be pasted."""

import re

from bs4 import BeautifulSoup

BACK_LINK = re.compile(r'"viewcode-back" href="([^"#]*)#([^"]*)"')


def test_each_link_from_the_source_finds_its_entry(site):
    links = [
        ((page.parent / address).resolve(), anchor)
        for page in (site / "_modules").rglob("*.html")
        for address, anchor in BACK_LINK.findall(page.read_text(encoding="utf-8"))
    ]
    texts = {page: page.read_text(encoding="utf-8") for page in {page for page, _ in links}}
    assert "fdlib.files.Sound" in [anchor for _, anchor in links]
    assert not [anchor for page, anchor in links if f'id="{anchor}"' not in texts[page]]


def test_an_entry_has_no_curly_quotation_marks(site):
    page = (site / "chapters" / "api_core_files.html").read_text(encoding="utf-8")
    text = "".join(entry.get_text() for entry in BeautifulSoup(page, "html.parser").select("dl.py"))
    assert '"float"' in text and not re.search("[“”]", text)
