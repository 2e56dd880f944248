import contextlib
import os

import pytest
from playwright.sync_api import sync_playwright

from tests.website.support import CHROMIUM, RUNTIME, SITE, launch


def need(condition, what):
    """Something a contributor may lack and CI may not."""
    if not condition:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"this test needs {what}")


@pytest.fixture(scope="module")
def browser():
    need(CHROMIUM, "Chromium on PATH")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def site():
    need((SITE / "index.html").exists(), "the site: run `make book`")
    return SITE


@pytest.fixture(scope="session")
def runtime():
    need(RUNTIME.exists(), "Pyodide's packages: run `make runtime`")
    return RUNTIME


@pytest.fixture
def visit(browser):
    with visiting(browser) as open_page:
        yield open_page


@pytest.fixture(scope="module")
def visit_once(browser):
    """For a page that several tests share, because Python is slow to start in it."""
    with visiting(browser) as open_page:
        yield open_page


@contextlib.contextmanager
def visiting(browser):
    """Open pages that must log no error and ask for nothing beyond their own site."""
    contexts, faults = [], []

    def open_page(address, errors_logged=False, **options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(120_000)
        page.requested = []

        def admit(route):
            if route.request.url.startswith(("file:", "blob:", "http://127.0.0.1:")):
                page.requested.append(route.request.url)
                route.continue_()
            else:
                faults.append(f"outside request: {route.request.url}")
                route.abort()

        page.route("**/*", admit)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.errors_expected = errors_logged

        def logged(message):
            if message.type == "error" and not page.errors_expected:
                faults.append(message.text)

        page.on("console", logged)
        page.goto(address if isinstance(address, str) else address.as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
