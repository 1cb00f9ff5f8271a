"""Bars are drawn one after another, and the search has missed the second."""

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.page import Footage, FreshInk, View
from inktrace.tracing import trace
from inktrace.tracing._missed_lines import with_missed_lines


def traced(rows, *, old=False, pen_passes=False, found_part=None):
    """The second is drawn leftwards. It may be `old`, or lie under the pen for a moment first."""
    page, views = np.zeros((260, 200), np.uint8), []
    second = cv2.line(page.copy(), (40, rows[1]), (154, rows[1]), 200, 3)
    page |= second * old
    for y in rows:
        way = range(40, 160, 6)[:: -1 if y == rows[1] else 1]
        for x in [*way, *[None] * 8]:
            page = cv2.line(page.copy(), (way[0], y), (x, y), 200, 3) if x else page
            shown = page | second * (pen_passes and len(views) < 5)
            tips = np.array([(x, y, 0.95)] if x else []).reshape(-1, 3)
            views.append(View(len(views) / 30, np.eye(3), (0, 0), shown, page * 0 + 255, tips))
    found = trace(Footage(FreshInk((0, 0), page, page * 0, page), tuple(views)))
    others = [each for each in found.strokes if abs(each.stroke[0, 1] - rows[1]) > 3]
    if found_part:
        others.insert(1, found.strokes[1].part(found_part))
    return with_missed_lines(others, found.graph, found.stations, found.evidence)


@pytest.mark.parametrize("pen_passes", [False, True])
def test_it_takes_its_turn_and_direction_from_the_ink_and_has_no_certainty(pen_passes):
    strokes = traced([70, 85, 100], pen_passes=pen_passes)
    ends = np.array([each.stroke[[0, -1], :2].ravel() for each in strokes])
    expected = [(40, 70, 154, 70), (154, 85, 40, 85), (40, 100, 154, 100)]
    assert np.abs(ends - expected).max() < 4
    assert [each.certainty > 0 for each in strokes] == [True, False, True]
    assert np.diff(np.vstack([each.stroke for each in strokes])[:, 2]).min() >= 0


@pytest.mark.parametrize("half", [np.s_[:30], np.s_[30:]], ids=["first", "second"])
def test_where_one_half_was_found_the_other_joins_it(half):
    _, second, _ = traced([70, 85, 100], found_part=half)
    assert second.stroke[[0, -1], 0] == pytest.approx([154, 40], abs=4)
    assert np.diff(second.stroke[:, 0]).max() <= 0 <= np.diff(second.stroke[:, 2]).min()


def test_a_line_that_was_never_seen_bare_is_left_out():
    assert len(traced([70, 85, 100], old=True)) == 2


def test_so_is_one_far_from_the_writing():
    assert len(traced([70, 240, 100])) == 2
