"""The Sphinx extension that turns the notebooks into a site."""

from pathlib import Path
from typing import Any

HERE = Path(__file__).parent


def setup(app: Any) -> dict[str, Any]:
    """Register the extension; Sphinx calls this."""
    # Imported here, since each notebook's kernel imports this package for its `host` alone.
    from . import (
        addresses,
        assets,
        cells,
        citations,
        examples,
        exercises,
        fallback,
        formulas,
        icons,
        launch,
        lessons,
        libraries,
        reference,
        search,
        structure,
        theme,
    )  # fmt: skip
    from .workbench import Workbench, add_script

    app.add_config_value("fdlib_runtime", "", "html")
    app.connect("config-inited", _configure)
    app.connect("config-inited", launch.configure)
    app.connect("builder-inited", libraries.install)
    app.connect("builder-inited", assets.open_folder)
    app.connect("builder-inited", search.set_aside)
    app.connect("doctree-read", structure.name_examples, priority=100)
    app.connect("doctree-read", structure.fold_solutions, priority=100)
    app.connect("doctree-read", structure.link_within)
    app.connect("doctree-read", lessons.collect, priority=200)
    app.connect("doctree-read", structure.hold_punctuation)
    app.connect("doctree-read", _depend_on_library)
    app.connect("doctree-read", examples.collect)
    app.connect("doctree-read", cells.note_notebook)
    app.connect("doctree-read", citations.name_targets, priority=600)
    app.connect("doctree-read", exercises.box, priority=700)
    app.connect("doctree-read", reference.collect)
    app.connect("doctree-read", search.collect, priority=800)
    app.connect("env-updated", lessons.pages_to_rewrite)
    app.connect("object-description-transform", reference.keep_quotes)
    app.connect("html-page-context", reference.mend_back_links)
    app.connect("env-updated", reference.pages_to_rewrite)
    app.connect("env-updated", examples.pages_to_rewrite)
    app.connect("doctree-resolved", reference.fill)
    app.connect("doctree-resolved", examples.fill)
    app.connect("doctree-resolved", citations.link)
    app.connect("doctree-resolved", cells.equip)
    app.connect("doctree-resolved", lessons.arrange, priority=600)
    app.connect("html-page-context", lessons.equip, priority=600)
    app.connect("html-page-context", launch.redirect_colab, priority=600)
    app.connect("html-page-context", assets.link)
    app.connect("html-page-context", structure.name_folds)
    app.connect("build-finished", icons.write)
    app.connect("build-finished", formulas.write_font)
    app.connect("build-finished", search.write)
    app.connect("build-finished", addresses.forward)
    app.connect("build-finished", theme.trim, priority=600)
    app.connect("html-page-context", add_script)
    app.connect("build-finished", assets.prune)
    app.add_directive("checks", examples.Checks)
    app.add_directive("workbench", Workbench)
    app.add_directive("drawn", reference.Drawn)
    app.add_directive("overview", reference.Overview)
    app.add_html_math_renderer("fdlib", (formulas.inline, None), (formulas.displayed, None))
    app.add_css_file("math.css")
    app.add_css_file("uplot/uPlot.min.css")
    app.add_css_file("fdlib.css")
    app.add_css_file("cells.css")
    app.add_css_file("classroom.css")
    app.add_css_file("lessons.css")
    app.add_js_file(None, body=fallback.SCRIPT)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _configure(app: Any, config: Any) -> None:
    from sphinx.ext.autodoc import FunctionDocumenter

    FunctionDocumenter.member_order = 0  # list the designs before the classes that they return
    config.html_static_path.append(str(HERE / "static"))
    config.templates_path.append(str(HERE / "templates"))
    config.html_math_renderer = "fdlib"


def _depend_on_library(app: Any, doctree: Any) -> None:
    """Run a notebook again when the library has changed, and not only when it has."""
    from .runtime import LIBRARY, PAGE

    for folder in (LIBRARY, PAGE):
        for path in (*folder.rglob("*.py"), *folder.rglob("*.toml")):
            app.env.note_dependency(str(path))
