import numpy as np
import pytest

from fdlib import DesignError
from fdlib.book import Scene, diagram
from fdlib.book.notebook.picture import Painter

LOOP = diagram(
    "",
    [(0, 0, "x"), (1, 0, "+"), (3, 0), (4, 0, "y")],
    [(3, 0), (3, 1, "[z⁻¹]"), (3, 2), (2, 2, "*a"), (1, 2), (1, 0)],
)


def pieces(series):
    points = series.x + 1j * series.y
    return [part[:-1] for part in np.split(points, np.flatnonzero(np.isnan(points)) + 1)[:-1]]


def test_arrows_stop_at_the_parts_and_only_a_fork_gets_a_dot():
    wires, outlines, forks, _ = LOOP.series
    tips = [piece[1] for piece in pieces(wires) if len(piece) == 3]
    np.testing.assert_allclose(tips, [0.76, 4, 3 - 0.72j, 1 - 0.24j], atol=1e-12)
    assert (forks.x.tolist(), forks.y.tolist()) == ([3], [0])
    assert pieces(outlines)[-1][0] == pytest.approx(1.82 - 2j)  # the multiplier points left


def test_it_is_painted_without_axes():
    picture = np.asarray(Painter().paint(Scene(LOOP)))
    assert (picture[:, :200] == 255).all() and (picture[:, 200:660] < 255).any()


@pytest.mark.parametrize(
    ("wires", "cause"),
    [
        ([], "empty"),
        ([[(0, 0)]], "two points"),
        ([[(0, 0), (0, 0)]], "different"),
        ([[(0, 0), (1,)]], "column, row"),
        ([[(0, 0), (np.nan, 0)]], "finite"),
        ([[0, 1]], "list"),
    ],
)
def test_a_bad_wire_is_refused(wires, cause):
    with pytest.raises(DesignError, match=cause):
        diagram("", *wires)


def test_a_block_is_outlined_named_and_in_view():
    panel = diagram("", [(0, 0), (1, 0)], [(1, 1), (0, 1)], blocks=[(1, 3, -1, 2, "γ")])
    wires, outlines, _, captions = panel.series
    assert pieces(outlines)[0].tolist() == [1 + 1j, 3 + 1j, 3 - 2j, 1 - 2j, 1 + 1j]
    assert (captions.texts, captions.x[0], captions.y[0]) == (("γ",), 2, -0.5)
    assert [piece[1] for piece in pieces(wires) if len(piece) == 3] == [1, -1j]
    frame = panel.frame
    assert frame.xlim[1] > 3 and frame.ylim[0] < -2 and frame.ylim[1] > 1


@pytest.mark.parametrize(
    ("block", "cause"),
    [((0, 1, 0, 1), "left, right"), ((1, 0, 0, 1, ""), "right"), ((0, 1, 1, 1, ""), "bottom")],
)
def test_a_bad_block_is_refused(block, cause):
    with pytest.raises(DesignError, match=cause):
        diagram("", [(0, 0), (1, 0)], blocks=[block])
