"""The search page leads to the place, and not to the top of its chapter."""

import json

import pytest

from tests.website.support import SITE
from tests.website.test_pages import parsed


@pytest.fixture(scope="module")
def search(visit_once):
    if not (SITE / "search.html").exists():
        pytest.skip("this test needs the site: run `make book`")
    page = visit_once(SITE / "search.html")

    def results(query):
        field = page.locator(".bd-search-container input")
        field.fill(query[:-1])
        field.press_sequentially(query[-1])
        return page.locator("#search-results a").evaluate_all(
            "links => links.map(link => link.getAttribute('href').replace('chapters/', ''))"
        )

    return results


@pytest.mark.parametrize(
    ("query", "page", "anchor"),
    [
        ("Example 7.4", "07", "example-7-4"), ("3.14", "03", "example-3-14"),
        ("equation 3.63", "03", "equation-3-63"), ("Eq. (8.57)", "08", "equation-8-57"),
        ("Program 6", "03", "program-6"), ("Exercise 5.2", "05", "exercise-5-2"),
        ("problem 3b", "03", "problem-3b"), ("fig 3.25", "03", "figure-3-25"),
        ("7.3.2", "07", "section-7-3-2"), ("design example 8.4", "08", "design-example-8-4"),
        ("remez", "api_fir_minimax", "fdlib.fir.remez"),
        ("fir.least_squares()", "api_fir_squares", "fdlib.fir.least_squares"),
        ("Cauer", "07", "lesson-"), ("Remez", "03", ""), ("limit cycles", "08", ""),
        ("bilinear transformation", "07", ""), ("Chebychev", "0", ""), ("notch", "", ""),
    ],
)  # fmt: skip
def test_the_place_comes_first(search, query, page, anchor):
    path, _, found = search(query)[0].partition("#")
    assert path.startswith(page) and found.startswith(anchor) and found
    assert path.startswith("api") == page.startswith("api")


def test_teaching_text_ranks_above_the_reference(search):
    reference = [address.startswith("api") for address in search("dead band")]
    assert True in reference and reference == sorted(reference) and not reference[0]


def test_the_form_of_any_page_leads_here_and_a_query_stays_text(site, visit):
    page = visit(site / "chapters" / "index.html")
    page.keyboard.press("Control+k")
    page.keyboard.type("<img src=x onerror=throw(1)> 99.99\n")
    page.wait_for_url("**/search.html?q=*")
    assert "Nothing was found" in page.locator(".fd-found").text_content()
    assert page.locator(".bd-search-container img, #search-results a").count() == 0


def test_every_place_in_the_index_exists(site):
    index = (site / "searchindex.js").read_text(encoding="utf-8")
    for page, _, places in json.loads(index.partition("=")[2].rstrip(";\n")):
        ids = {tag["id"] for tag in parsed(site / page).select("[id]")}
        assert {anchor for anchor, *_ in places} <= ids, page
