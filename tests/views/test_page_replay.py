"""The whole page in the report: where its strokes go, and when."""

from dataclasses import replace

import numpy as np
import pytest

from inktrace import Character, Reading
from inktrace.ink import turn_upright
from inktrace.views import _report_page, render, save
from inktrace.views._layout import INK_SPAN, own_clock
from inktrace.views._page_layout import as_on_page
from tests.chromium import ENTER

TEN = (np.array([[0, 50, 0], [100, 50, 1.0]]), np.array([[50, 0, 1.0], [50, 100, 2]]))


def ten(x, y=0, seconds=0, **fields):
    return Character(tuple(each + np.array([x, y, seconds]) for each in TEN), "十", **fields)


def line(*places, y=0):
    return [ten(x, y, starts_line=x == places[0]) for x in places]


def sheet_of_each(characters):
    layout = as_on_page(characters)
    return layout and [
        next(n for n, box in enumerate(layout.sheets) if all(strokes[0][0, :2] < box[:2] + box[2:]))
        for strokes in layout.characters
    ]


@pytest.mark.parametrize(
    ("characters", "sheets"),
    [
        (line(0, 120) + line(0, 120, y=130), [0, 0, 0, 0]),
        (line(0, 120, 240) + line(60, 180), [0, 0, 0, 1, 1]),
        (line(120, 240) + line(0, 120, 240), [0, 0, 1, 1, 1]),
        (line(0, 120, 240, 130, 360), [0, 0, 0, 0, 0]),
        ([*line(0, 120), replace(ten(0), kind="drawing")], [0, 0, 0]),
        (line(0, 10, 5, 15), None),
    ],
    ids=["lines", "sheets", "wider sheet", "correction", "drawing", "camera follows the pen"],
)
def test_what_was_written_in_the_same_place_goes_on_another_sheet(characters, sheets):
    assert sheet_of_each(characters) == sheets


def test_only_neighbours_that_collide_are_moved_apart():
    def lefts(*places):
        layout = as_on_page(line(*places))
        xs = np.array([strokes[0][0, 0] for strokes in layout.characters])
        return ((xs - xs[0]) / INK_SPAN * 100).round().tolist(), layout.moved_apart

    assert lefts(0, 90, 210, 330) == ([0, 90, 210, 330], False)
    assert lefts(0, 40, 160, 280) == ([0, 100, 220, 340], True)


def test_a_turned_and_rolled_page_is_stood_up_as_one():
    roll = np.array([[0.8, -0.6], [0.6, 0.8]])

    def filmed(character):
        strokes = [turn_upright(each[:, :2], 270) @ roll for each in character.strokes]
        return replace(character, strokes=tuple(strokes), rotation=90, rectification=(*roll.flat,))

    page = line(0, 120, 240) + line(0, y=130)
    seen, true = (np.array(as_on_page(each).characters) for each in ([*map(filmed, page)], page))
    np.testing.assert_allclose(seen, true[..., :2], atol=1e-6)


def test_times_are_kept_only_if_one_clock_gave_them():
    def starts(*characters):
        clock = own_clock([stroke for each in characters for stroke in each.strokes])
        return clock and [each[0] for each in clock]

    assert starts(ten(0, seconds=30), ten(0, seconds=5)) == [30, 31, 5, 6]
    assert starts(ten(0, seconds=1.7e9), ten(0, seconds=1.7e9 + 9)) == [0, 1, 9, 10]
    assert starts(ten(0), ten(0)) is None
    assert starts(ten(0), ten(0, seconds=86400)) is None


@pytest.mark.filterwarnings("error")
def test_odd_ink_is_replayed_and_too_much_is_not(monkeypatch):
    dots = tuple(Character((np.array([[x, 5.0]]),)) for x in (5, 5, 1e90))
    assert "no times" in render("html", [Reading("", dots)])
    assert 'class="page"' not in render("html", [Reading("", dots[:1])])
    monkeypatch.setattr(_report_page, "MOST_CHARACTERS", 2)
    assert "the page is not replayed" in render("html", [Reading("", dots)])


def test_the_slider_goes_by_the_true_time_and_playing_skips_a_long_wait(
    browser, tmp_path, assert_sound
):
    underline = Character((np.array([[0, 120, 4], [220, 120, 5.0]]),), "", kind="drawing")
    save(tmp_path / "page.html", [Reading("note", (ten(0), ten(120, seconds=998), underline))])
    browser.open((tmp_path / "page.html").as_uri())
    assert_sound()
    hidden = "all('.page .line').map(e => parseFloat(e.style.strokeDashoffset))"
    browser("(all('.page input')[0].value = 0.45, all('.page input')[0].oninput())")
    assert browser(hidden) == pytest.approx([0, 0, 1, 1, 0.5], abs=0.01)
    assert browser("all('.page output')[0].value") == "0:04 / 16:40"

    browser("all('.page button')[0].focus()")
    browser.press(ENTER)
    assert browser("all('.page button')[0].innerText") == "Pause"
    browser.press(ENTER)
    assert browser("all('.page button')[0].innerText") == "Play"
    browser("all('.page select')[0].value = 8")
    browser.press(ENTER)
    browser("""new Promise((done) =>
        setInterval(() => all('.page button')[0].innerText === 'Replay' && done(), 20))""")
    assert browser(hidden) == [0] * 5
