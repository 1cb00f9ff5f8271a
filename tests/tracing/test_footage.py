"""Finding the ink and aligning the views, on drawn footage."""

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.page import Footage, FreshInk, View, grid
from inktrace.tracing import trace
from inktrace.tracing._graph import graph_of
from inktrace.tracing._realignment import realign
from inktrace.tracing._reference import find_reference
from inktrace.tracing._stations import place_stations

WAY = np.array([(20, 100), (180, 100), (100, 100), (100, 20), (100, 180)])
INK = cv2.polylines(np.zeros((200, 200), np.uint8), [WAY], False, 70, 3)


def footage(page, pictures, pan=1.0):
    """The tip goes along the bar, and the camera moves by so many pixels a frame."""
    tips = [np.array([(20.0 + 4 * i, 100, 1)]) for i in range(len(pictures))]
    views = tuple(
        View(i / 30, grid((pan * i, 0)), (0, 0), each, each * 0 + 255, tips[i])
        for i, each in enumerate(pictures)
    )
    return Footage(FreshInk((0, 0), page, page * 0, page), views)


def bars(lines, step=6, followed=np.inf, hidden_rows=0):
    """Each line is left, right, y and width. The tip is seen on so many, and never between them."""
    page, clarity, views = INK * 0, INK * 0 + 255, []
    clarity[:hidden_rows] = 0
    for bar, (left, right, y, width) in enumerate(lines):
        for x in [*range(left, right + 1, step), *[None] * 8]:
            if x:
                page = cv2.line(page.copy(), (left, y), (x, y), 200, width)
            tips = np.array([(x, y, 0.95)] if x and bar < followed else []).reshape(-1, 3)
            views.append(View(len(views) / 30, np.eye(3), (0, 0), page, clarity | page, tips))
    return Footage(FreshInk((0, 0), page, page * 0, page), tuple(views))


def test_a_dark_thing_on_the_desk_does_not_hide_pale_ink():
    page = INK.copy()
    page[10:40, 140:190] = 220
    reference = find_reference(footage(page, [page] * 40))
    x, y = reference.on_page(np.argwhere(reference.ink)[:, ::-1]).T
    assert x.min() < 22 and y.max() > 178


def test_a_pale_line_that_leaves_a_dark_one_is_ink():
    page = cv2.line(INK * 0, (100, 100), (100, 180), 25, 2)
    page = cv2.line(page, (20, 100), (180, 100), 120, 3)
    reference = find_reference(footage(page, [page] * 40))
    _, y = reference.on_page(np.argwhere(reference.ink)[:, ::-1]).T
    assert y.max() > 175
    assert cv2.connectedComponents(reference.ink.view(np.uint8))[0] == 2


def test_a_view_that_no_shift_aligns_shows_nothing():
    rolled = cv2.warpAffine(INK, cv2.getRotationMatrix2D((100, 100), 12, 1), (200, 200))
    drawn = footage(INK, [INK] * 5 + [rolled] * 3 + [INK] * 5)
    views = realign(drawn, find_reference(drawn)).views
    assert [bool(view.clarity.any()) for view in views] == [True] * 5 + [False] * 3 + [True] * 5


@pytest.mark.parametrize(("pan", "shift"), [(1, 20), (0.03, 0), (0, 0)])
def test_views_are_shifted_only_if_the_camera_moves_about_as_far(pan, shift):
    page = cv2.line(INK * 0, (20, 100), (180, 100), 200, 3)
    beside = cv2.line(INK * 0, (60, 80), (140, 80), 200, 3)  # that line, or a pen's shadow
    drawn = footage(page, [beside] * 10 + [page] * 20, pan)
    views = realign(drawn, find_reference(drawn)).views
    assert views[0].corner == pytest.approx((0, shift), abs=2)
    assert views[-1].corner == (0, 0)


def test_a_black_brush_is_not_shifted_onto_the_ink():
    page = cv2.line(INK * 0, (20, 100), (180, 100), 200, 6)
    tufts = [cv2.line(INK * 0, (16 + 4 * i, 85), (24 + 4 * i, 85), 200, 10) for i in range(30)]
    drawn = footage(page, [*tufts, *[page] * 4])
    views = realign(drawn, find_reference(drawn)).views
    assert {view.corner for view in views} == {(0, 0)}


@pytest.mark.parametrize(
    ("arms", "crosses"), [([(40, 70), (160, 130)], True), ([(170, 50), (170, 150)], False)]
)
def test_an_x_is_a_crossing_and_a_k_is_not(arms, crosses):
    lines = [[(100, 20), (100, 180)], *([(100, 100), end] for end in arms)]
    page = cv2.polylines(INK * 0, np.array(lines), False, 200, 5)
    drawn = footage(page, [page])
    reference = find_reference(drawn)
    graph = graph_of(reference)
    assert [len(each) for each in graph.arms()] == [4]
    assert place_stations(graph, reference, drawn.fresh).crossings.any() == crosses


@pytest.mark.parametrize(("followed", "strokes"), [(4, 4), (1, 0)])
def test_marks_that_the_tip_mostly_misses_are_no_writing(followed, strokes):
    found = trace(bars([(40, 154, y, 3) for y in range(70, 130, 15)], followed=followed))
    assert len(found.strokes) == strokes


@pytest.mark.parametrize(("first", "strokes"), [(45, 4), (5, 3)])
def test_a_first_dot_may_be_near_the_writing_by_way_of_the_second(first, strokes):
    dots = [(left, left + 12, 100, 3) for left in (first, 75)]
    found = trace(bars([*dots, (110, 170, 100, 3), (110, 170, 130, 3)], step=3))
    assert len(found.strokes) == strokes


@pytest.mark.parametrize(("hidden", "strokes"), [(False, 4), (True, 3)])
def test_a_thing_that_the_arm_hid_is_no_stroke_though_the_tip_passes_along_it(hidden, strokes):
    lines = [(40, 154, y, width) for y, width in ((170, 3), (155, 3), (140, 3), (30, 15))]
    found = trace(bars(lines, hidden_rows=60 * hidden))
    assert len(found.strokes) == strokes
