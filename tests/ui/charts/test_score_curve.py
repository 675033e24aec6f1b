import subprocess
import sys
from itertools import pairwise

import pytest
from PySide6.QtCore import QRectF

from pipeapp.ui.charts.score_curve import ScoreCurve
from pipeapp.ui.widgets import theme
from tests.ui.charts.looking import pixels, rgb


@pytest.fixture
def curve(qtbot):
    curve = ScoreCurve()
    qtbot.addWidget(curve)
    curve.resize(curve.sizeHint())
    return curve


def has(curve, colour):
    return (pixels(curve.grab().toImage()) == rgb(colour)).any()


def test_small_gains_still_show_after_a_twentyfold_fall(curve):
    for seconds, objective in ((0, 20_000), (0.5, 1000), (3, 950), (10, 920)):
        curve.add(seconds, objective, 0)
    for one, other in pairwise(curve.corners(QRectF(0, 0, 170, 25))):
        assert other.x() - one.x() > 25 and other.y() - one.y() > 2
    assert "20,000" in curve.toolTip() and "920" in curve.toolTip()


def test_a_forbidden_contact_is_red_and_clear_wipes_it(curve):
    curve.add(0, 0, 2)
    assert has(curve, theme.LIGHT.bad) and not has(curve, theme.LIGHT.accent)
    curve.add(1, 50, 0)
    assert has(curve, theme.LIGHT.accent)
    curve.clear()
    assert not has(curve, theme.LIGHT.bad) and not has(curve, theme.LIGHT.accent)


def test_a_score_that_stands_still_adds_no_corners(curve):
    for tenth in range(500):
        curve.add(tenth / 10, 7, 0)
    assert [corner.x() for corner in curve.corners(QRectF(0, 0, 100, 20))] == [0, pytest.approx(100)]


def test_it_does_not_load_pyqtgraph():
    code = "import sys, pipeapp.ui.charts.score_curve; sys.exit('pyqtgraph' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
