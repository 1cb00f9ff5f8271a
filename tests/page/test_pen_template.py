"""The learnt look of a pen, found again after it has moved and turned."""

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.page._pen_template import PenTemplate, edges_of

MIDDLE = np.array([48.0, 48.0])
CONE = np.array([0, 22 + 7j, 90 + 9j, 90 - 9j, 22 - 7j])
COLLAR = np.array([22 + 7j, 28 + 7j, 28 - 7j, 22 - 7j])


def pen(tip, turn=0.0):
    """Painted eight times as large, so that the tip may lie between pixels."""
    picture = np.full((768, 768, 3), 220, np.uint8)
    for shape, grey in (CONE, 40), (COLLAR, 150):
        corners = 8 * (shape * np.exp(1j * (0.8 + turn)) + complex(*tip)) + 3.5 + 3.5j
        points = np.column_stack((corners.real, corners.imag)).round().astype(np.int32)
        cv2.fillConvexPoly(picture, points, (grey,) * 3)
    return edges_of(cv2.resize(picture, (96, 96), interpolation=cv2.INTER_AREA))


@pytest.fixture(scope="module")
def template():
    taught = PenTemplate()
    for _ in range(8):
        taught.teach(pen(MIDDLE), MIDDLE, None)
    return taught


@pytest.mark.parametrize("turn", [-0.2, 0, 0.13])
@pytest.mark.parametrize("shift", [(0, 0), (0.4, -0.7), (-9.3, 5.5), (7.2, 8.6), (-8, -8.5)])
def test_the_tip_is_found_to_a_part_of_a_pixel(template, shift, turn):
    match = template.match(pen(MIDDLE + shift, turn), MIDDLE, chance=0)
    assert match.tip == pytest.approx(MIDDLE + shift, abs=0.3)
    assert match.turn == pytest.approx(turn, abs=0.02)
    assert match.fit > 1


def test_bare_paper_does_not_fit(template):
    assert template.match(edges_of(np.full((96, 96, 3), 220, np.uint8)), MIDDLE, chance=0).fit < 0


def test_nothing_is_matched_before_it_is_taught():
    assert PenTemplate().match(pen(MIDDLE), MIDDLE, chance=1) is None
