"""Editing and running cells in Chromium, on a one-page book whose SciPy is at another origin."""

import json
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from playwright.sync_api import expect

from fdlib import fir
from fdlib.book import Scene, views
from tests.book.sample import MARKUP, TYPED
from tests.website.support import (
    ROOT,
    RUNTIME,
    Handler,
    assert_drawn,
    build,
    reveal,
    rewrite,
    run,
    serious_faults,
    serving,
    type_value,
)
from website import runtime as runtime_files

EXPLORER = """\
@explore("A moving average", n=Slider("Length", range(41), 5), unit=Slider("Unit", ["x", "dB"]))
def average(n, unit):
    f = fir.moving_average(n)
    view = views.decibels if unit == "dB" else views.magnitude
    return Scene(view(f), readouts={"delay": scale * f.order / 2})"""
SOURCES = {
    "imports": "from fdlib import fir\nfrom fdlib.book import Scene, Slider, explore, views",
    "scale": "scale = 1",
    "explorer": EXPLORER,
    "again": "scale = 7\nprint('unseen')",
    "scratch": "print(6 * scale)",
}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    cells = [new_code_cell(source, id=name) for name, source in SOURCES.items()]
    cells[0].metadata["tags"] = ["hide-input"]
    result = build(folder, *cells)
    assert result.returncode == 0, result.stdout + result.stderr
    return folder / "_build" / "html"


@pytest.fixture(scope="module")
def servers(book, runtime):
    """The site, and a stand-in for Pyodide's distribution."""
    with serving(book) as site, serving(runtime) as distribution:
        listed = (book / "_static" / "python" / "runtime.json").read_text()
        official = runtime_files.OFFICIAL.format(version="0.27.7")
        assert official in listed and not list(book.rglob("*.whl"))
        site.instead["runtime.json"] = listed.replace(official, distribution.address).encode()
        site.page, site.folder = site.address + "chapters/page.html", book
        yield site, distribution


@pytest.fixture(scope="module")
def started(visit_once, servers):
    page = visit_once(servers[0].page, color_scheme="light")
    reveal(page.locator(".fd-explorer"))
    assert servers[1].asked == []
    cell(page).locator(".fd-run").click()
    expect(page.locator(".fd-status")).to_contain_text(re.compile(r"Python.* \(?\d\d MB"))
    page.locator(".fd-explorer [type=range]").press("End")  # the page is usable meanwhile
    assert_drawn(page.locator(".fd-explorer"), average(40))
    expect(cell(page)).to_have_attribute("data-state", "done")
    expect(cell(page).locator(".fd-printed")).to_have_text("42")
    assert not [name for name in servers[1].asked if not name.startswith("numpy")]
    return page


@pytest.fixture
def page(started):
    """The page in which Python is running, as the book has it."""
    started.evaluate("document.querySelectorAll('.fd-restore').forEach(reset => reset.click())")
    started.locator(".fd-reset").click()
    return started


def cell(page, name="scratch"):
    return page.locator(f"#cell-{name}")


def code(cell):
    expect(cell.locator(".cm-content")).to_be_attached()
    return "\n".join(cell.locator(".cm-line").all_text_contents())


def average(n, view=views.magnitude, scale=1):
    f = fir.moving_average(n)
    return Scene(view(f), readouts={"delay": scale * f.order / 2})


def test_edited_code_uses_names_from_above_and_shows_every_kind_of_output(page):
    output = run(
        cell(page),
        "from fdlib.book import check, listen, sounds, table\n"
        "from fdlib.errors import warn\n"
        f"print({MARKUP!r}); warn({MARKUP!r}); table(['a'], [[{MARKUP!r}]])\n"
        "check('lecture notes', order_estimate=59, beta=4.55)\n"
        "listen({'A': sounds.tone(440, 0.25)})\n"
        "fir.moving_average(scale)",
    )
    expect(output.locator(".fd-printed")).to_have_text(MARKUP)
    expect(output.locator(".fd-warning")).to_have_text(f"Warning: {MARKUP}")
    expect(output.locator(".fd-table td")).to_have_text(MARKUP)
    expect(output.locator(".fd-verdict")).to_contain_text("✓")
    expect(output.locator(".fd-card:has(svg polyline)")).to_contain_text("length 7")
    output.locator("audio").evaluate("audio => { audio.preload = 'auto'; audio.load(); }")
    expect(output.locator("audio")).to_have_js_property("duration", 0.25)
    assert output.locator("img").count() == 0


def test_a_typed_value_is_computed_with_the_names_that_the_figure_had(page):
    figure = page.locator(".fd-explorer")
    type_value(figure, "83")
    assert_drawn(figure, average(83))
    figure.get_by_role("button", name="dB").click()
    expect(figure).to_have_attribute("aria-busy", "false")
    assert_drawn(figure, average(83, views.decibels))
    type_value(figure, "2.5")
    expect(figure.locator(".fd-error")).to_contain_text("length=2.5")
    figure.locator("[type=range]").press("End")
    assert_drawn(figure, average(40, views.decibels))


def test_an_edited_explorer_is_live_and_drops_stale_requests(page):
    rewrite(cell(page, "scale"), "scale, calls = 10, []")
    counted = EXPLORER.replace("    f =", "    calls.append(n)\n    f =")
    figure = run(
        cell(page, "explorer"), counted.replace('{"delay"', '{"calls": len(calls), "delay"')
    )
    figure = figure.locator("#explorer-average")
    figure.locator("[type=range]").evaluate(
        """slider => { for (slider.value = 6; slider.value < 30; ) {
            slider.value++; slider.dispatchEvent(new Event('input')); } }"""
    )
    expect(figure).to_have_attribute("aria-busy", "false")
    expect(figure.locator(".fd-readout")).to_have_text(["calls: 3", "delay: 145"])
    cell(page, "explorer").locator(".fd-restore").click()
    assert_drawn(page.locator(".fd-explorer"), average(5))


def test_matplotlib_arrives_when_a_cell_imports_it(page):
    plotting = (
        "print('once')\nimport matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.title('Ramp');"
    )
    output = run(cell(page), plotting)
    expect(output.get_by_alt_text("Ramp")).to_be_visible()
    expect(output).to_have_text("once")
    assert output.locator("img").evaluate("img => img.naturalWidth") > 300


def test_scipy_and_a_recording_arrive_when_code_needs_them(page, servers, monkeypatch):
    site, distribution = servers
    assert not [name for name in distribution.asked + site.asked if re.search("scipy|npy", name)]
    heard = "from fdlib.book import recordings\nprint('once')\nlen(recordings.heartbeat().samples)"
    expect(run(cell(page), heard)).to_have_text("once\n21600")
    assert [name for name in site.asked if name.endswith(".npy")] == ["heartbeat.npy"]
    making_do = "try:\n    from scipy.special import gamma\nexcept:\n    gamma = abs\nint(gamma(5))"
    with monkeypatch.context() as network:
        network.setitem(distribution.instead, "openblas-0.3.26.zip", b"")
        page.errors_expected = True
        output = run(cell(page), making_do)
        expect(output.get_by_role("alert")).to_contain_text("SHA-256")
        expect(output).to_contain_text("21600")
        page.errors_expected = False
    expect(run(cell(page))).to_have_text("24")
    assert site.asked.count("fdlib.zip") == 1


def test_run_keeps_the_setting_and_the_link_owns_up_to_edits(page):
    figure, remark = page.locator("#explorer-average"), page.locator(".fd-remark")
    type_value(figure, "43")
    for source in (None, EXPLORER.replace("scale *", "2 *")):
        run(cell(page, "explorer"), source)
        expect(figure).to_have_attribute("aria-busy", "false")
        assert_drawn(figure, average(43, scale=2 if source else 1))
        assert page.url.endswith("&n=43&unit=x")
        figure.get_by_role("button", name="Link").click()
        expect(remark).to_contain_text("address of this setting")
        assert ("your edits" in remark.inner_text()) == bool(source)
    run(cell(page, "explorer"), EXPLORER.replace("(41), 5", "(41), 9"))
    assert_drawn(figure, average(9))
    assert page.url.endswith("&n=9&unit=x")


def test_leaving_python_ends_only_the_cell(page):
    expect(run(cell(page), "exit()")).to_contain_text("still running")
    expect(run(cell(page), "help()")).to_contain_text("leaving help")
    expect(cell(page)).to_have_attribute("data-state", "done")


def test_a_fault_shows_the_readers_line_and_leads_to_the_cell_above(page):
    output = run(cell(page), f"x = 1\nraise ValueError({MARKUP!r})")
    assert output.inner_text().startswith("Line 2:\n    raise ValueError(")
    assert output.inner_text().endswith(f"ValueError: {MARKUP}")
    rewrite(cell(page, "again"), "scale = 1 / 0")
    link = run(cell(page), "scale").get_by_role("link")
    expect(link).to_have_attribute("href", "#cell-again")
    assert serious_faults(page) == []


def test_stop_ends_endless_output_and_the_next_run_works(page):
    rewrite(cell(page), "while True:\n    print('again')")
    page.keyboard.press("Shift+Enter")
    expect(cell(page).locator(".fd-output")).to_contain_text("cut off")
    expect(page.locator(".fd-status")).to_contain_text("running")
    assert serious_faults(page, ".fd-status") == []
    cell(page).locator(".fd-stop").click()
    expect(cell(page).locator(".fd-output")).to_contain_text("Stopped")
    assert code(cell(page)) == "while True:\n    print('again')"
    expect(run(cell(page), "scale + 1")).to_have_text("8")


def test_python_recovers_from_running_out_of_memory(page):
    hungry = "import numpy as np\nheld = []\nwhile True:\n    held.append(np.empty(10**8, 'u1'))"
    expect(run(cell(page), hungry)).to_contain_text("memory")
    assert code(cell(page)) == hungry
    expect(run(cell(page), "len(bytes(10**8))")).to_have_text("100000000")


def test_the_editor_indents_undoes_and_lets_the_keyboard_out(visit, book):
    page = visit(book / "chapters" / "page.html", viewport={"width": 360, "height": 700})
    cell(page).locator(".fd-edit").press("Enter")
    expect(cell(page).locator(".cm-content")).to_be_focused()
    page.keyboard.type("if True:\n")
    assert code(cell(page)) == "if True:\n    print(6 * scale)"
    expect(cell(page).locator(".cm-line .k")).to_have_text("if")
    page.keyboard.press("Escape")
    expect(cell(page).locator(".fd-run")).to_be_focused()
    cell(page).locator(".fd-restore").click()
    assert code(cell(page)) == SOURCES["scratch"]
    cell(page).locator(".fd-editor").click()
    page.keyboard.press("ControlOrMeta+z")
    assert code(cell(page)).startswith("if True:")
    cell(page, "imports").locator(".fd-edit").click()  # it unfolds the code
    expect(cell(page, "imports").locator(".cm-content")).to_be_focused()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_edits_survive_a_reload_reach_other_windows_and_download(visit, servers):
    page = visit(servers[0].page)
    other = page.context.new_page()
    other.goto(page.url)
    edit = f"print({MARKUP!r})  # δ"
    rewrite(cell(page), edit)
    expect(cell(other).locator(".cm-content")).to_have_text(edit)
    page.reload()
    assert code(cell(page)) == edit
    page.locator(".dropdown-download-buttons > button").click()
    for way in (".btn-download-source-button", ".fd-download"):
        with page.expect_download() as download:
            page.locator(way).click()
        notebook = nbformat.read(download.value.path(), 4)
        nbformat.validate(notebook)
        assert download.value.suggested_filename == "page.ipynb"
        assert {c.id: c.source for c in notebook.cells[1:]} == SOURCES | {"scratch": edit}


def test_version_1_edits_open_even_if_their_cell_has_changed_or_gone(visit, servers):
    page = visit(servers[0].page)
    records = {
        "scale": '{"version":1,"source":"scale = 3","original":"scale = 0"}',
        "gone": '{"version":1,"source":"mine = 1","original":""}',
        "again": '{"version":1,"sour',
        "scratch": '{"version":2,"source":"later"}',
    }
    stored = {f"fdlib:edit:/chapters/page#{name}": text for name, text in records.items()}
    page.evaluate("stored => Object.assign(localStorage, stored)", stored)
    page.reload()
    assert code(cell(page, "scale")) == "scale = 3"
    expect(cell(page, "scale")).to_contain_text("has changed since")
    expect(page.locator(".fd-stray pre")).to_have_text("mine = 1")
    expect(page.locator(".fd-edited")).to_have_count(1)
    assert page.evaluate("({...localStorage})").items() >= stored.items()


def test_an_edit_that_cannot_be_kept_says_so(visit, servers):
    page = visit(servers[0].page)
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    rewrite(cell(page), "1")
    expect(cell(page)).to_contain_text("download the notebook")


def test_the_page_reads_typed_text_as_python_does(visit, book):
    figure = visit(book / "chapters" / "page.html").locator(".fd-explorer")
    reveal(figure)
    for text, meaning in TYPED:
        type_value(figure, text)
        if meaning in range(41):
            assert_drawn(figure, average(meaning))
        else:  # only a number is passed on to Python, which cannot start here
            reason = meaning if isinstance(meaning, str) else "file://"
            expect(figure.locator(".fd-error")).to_contain_text(reason)
    assert figure.locator("img").count() == 1


@pytest.mark.parametrize(
    ("trouble", "advice"),
    [("file", "make serve"), ("missing", "Check your connection"), ("altered", "SHA-256")],
)
def test_a_runtime_that_cannot_be_had_is_explained(
    visit, book, servers, monkeypatch, trouble, advice
):
    site, distribution = servers
    content = None if trouble == "missing" else b"altered"
    monkeypatch.setitem(distribution.instead, next(RUNTIME.glob("numpy*")).name, content)
    address = book / "chapters" / "page.html" if trouble == "file" else site.page
    page = visit(address, errors_logged=True)
    expect(run(cell(page, "explorer")).get_by_role("alert")).to_contain_text(advice)
    expect(page.locator(".fd-status")).to_be_hidden()
    figure = page.locator(".fd-explorer")
    reveal(figure)
    figure.locator("[type=range]").press("ArrowRight")
    assert_drawn(figure, average(6))
    if trouble == "altered":
        monkeypatch.undo()
        expect(run(cell(page), "6 * scale + 1")).to_have_text("43")


def test_python_starts_on_an_ipad_from_a_server_that_calls_scripts_text(
    visit, servers, monkeypatch
):
    site = servers[0]
    monkeypatch.setattr(Handler, "extensions_map", {".js": "text/plain"})
    ipad = b"Object.defineProperty(WorkerNavigator.prototype, 'platform', {value: 'MacIntel'});"
    script = (site.folder / "_static" / "fdlib" / "worker.js").read_bytes()
    monkeypatch.setitem(site.instead, "worker.js", ipad + script)
    safari = "Mozilla/5.0 (Macintosh) AppleWebKit/605.1.15 Version/18.3 Safari/605.1.15"
    page = visit(site.page, user_agent=safari)
    # Chromium takes a worker's script of any type. Others refuse it, as this does.
    page.evaluate(
        "() => { Worker = class extends Worker { constructor(address) {"
        " super(String(address).startsWith('blob:') ? address : 'data:,throw 1'); } }; }"
    )
    expect(run(cell(page), "import js\njs.navigator.platform")).to_have_text("'iPad'")


def test_the_build_bundles_only_a_whole_and_true_runtime(tmp_path, runtime):
    pyodide, target, folder = (
        ROOT / "node_modules" / "pyodide",
        tmp_path / "site",
        tmp_path / "mine",
    )
    runtime_files.install(pyodide, runtime, target)
    for group in json.loads((target / "runtime.json").read_text()).values():
        sizes = [(target / name).stat().st_size for name in group["files"]]
        assert (group["base"], group["bytes"]) == ("./", pytest.approx(sum(sizes), rel=0.01))
    folder.mkdir()
    with pytest.raises(RuntimeError, match="lacks numpy"):
        runtime_files.install(pyodide, folder, target)
    (folder / next(runtime.glob("numpy*")).name).write_bytes(b"altered")
    with pytest.raises(RuntimeError, match="does not have the hash"):
        runtime_files.install(pyodide, folder, target)
