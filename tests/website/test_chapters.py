"""Every explorer of every chapter, in both renderers, with each control at both ends."""

import math

import pytest

from fdlib.book.notebook.live import LiveView
from fdlib.book.notebook.picture import Painter
from tests.website.support import EXPLORERS, NOTEBOOKS, assert_drawn, choose, explorers_in, reveal
from website.page.store import packed


@pytest.fixture(scope="module", params=NOTEBOOKS, ids=lambda path: path.stem)
def chapter(request):
    """The notebook, and each explorer's scenes at the opening and at the ends of each slider."""
    explorers = explorers_in(request.param)
    for explorer in explorers:
        explorer.ends = [
            (number, position, explorer.scene(**{name: slider.values[position]}))
            for number, (name, slider) in enumerate(explorer.sliders.items())
            for position in (0, len(slider.values) - 1)
        ]
    return request.param, explorers


def test_every_live_control_reaches_both_ends_and_matters(chapter):
    notebook, explorers = chapter
    assert len(explorers) >= (2 if notebook.stem[0].isdigit() else 0)
    for explorer in explorers:
        sliders = list(explorer.sliders.values())
        live = LiveView(explorer, explorer.scene(), Painter())

        def seen(view=live.view):
            return view.message.value or (bytes(view.image.value), view.readouts.value)

        opening, looks = seen(), [{seen()} for _ in sliders]
        for number, position, scene in explorer.ends:
            live.controls[number].chooser.index = position
            assert (live.view.scene.error, live.view.scene.readouts) == (
                scene.error,
                scene.readouts,
            )
            looks[number].add(seen())
            if position:
                live.reset.click()
                assert seen() == opening
        idle = [s.label for s, look in zip(sliders, looks, strict=True) if len(look) == 1]
        assert not idle, f"{explorer.function.__name__}: moving {idle} changes nothing"


def test_a_typed_value_off_the_grid_draws_or_is_refused_with_a_reason(chapter):
    faults = []
    for explorer in chapter[1]:
        for name, slider in explorer.sliders.items():
            for text in typed_values(slider) if slider.numeric else ():
                try:
                    packed([explorer.scene(**{name: slider.read(text)})])
                except Exception as error:
                    faults.append(f"{explorer.function.__name__}({name}={text}): {error!r}")
    assert not faults, "\n".join(faults)


def typed_values(slider):
    """One between the first two values, and one a step beyond each end."""
    known = sorted(value for value in slider.values if math.isfinite(value))
    between = (known[0] + known[1]) / 2
    whole = all(isinstance(value, int) for value in known)
    beyond = [2 * known[0] - known[1], 2 * known[-1] - known[-2]]
    return [f"{value:.9g}" for value in (int(between) if whole else between, *beyond)]


def test_the_site_draws_what_the_library_computes(chapter, site, visit):
    notebook, explorers = chapter
    page = visit(site / "chapters" / f"{notebook.stem}.html")
    for figure, explorer in zip(page.locator(EXPLORERS).all(), explorers, strict=True):
        reveal(figure)
        assert_drawn(figure, explorer.scene())
        for number, position, scene in explorer.ends:
            choose(figure, number, position)
            assert_drawn(figure, scene)
            if position:
                figure.locator(".fd-reset").press("Enter")
