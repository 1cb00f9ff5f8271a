"""Simulated pages, written without the hand ever leaving."""

from dataclasses import replace

import numpy as np
import pytest

from inktrace.evaluation.simulator import Film, scene
from inktrace.page import Keyframes, Page, WritingFinder
from inktrace.reading._page_reader import PageReader


def page(text, *presets, **settings):
    size = (560 if len(text) > 2 else 320, 240)
    small = {"size": size, "character_size": 0.3, "character_mm": 18.0, "fps": 20}
    return Film(text, scene("quick", *presets, **small | settings))


def test_parts_stay_together_and_characters_come_as_they_are_written(watch):
    film = page("明川好日月")
    seen = watch(film)
    assert seen.text == "明川好日月"
    assert len(seen.settled_at) == 4
    assert seen.settled_at[2] < film.characters[4].strokes[0][0, 2]


@pytest.mark.parametrize(
    ("text", "presets"),
    [("山川\n日月", ["columns"]), ("大きい、\nきって。", []), ("カメラ入口", [])],
)
def test_lines_columns_marks_small_kana_and_look_alikes(watch, text, presets):
    assert watch(page(text, *presets)).text == text


def test_earlier_writing_is_ignored(watch):
    assert watch(page("大人", earlier="前の")).text == "大人"


def test_a_long_stop_does_not_cut_a_character(watch):
    assert watch(page("明", stop=7.0, fps=12)).text == "明"


@pytest.mark.parametrize(
    ("text", "settings"), [("大山\f上下", {}), ("大山上下", {"move_before": 2})]
)
def test_nothing_is_reported_twice_when_the_sheet_is_replaced_or_moved(watch, text, settings):
    assert watch(page(text, **settings)).text.replace("\n", "") == text


@pytest.mark.parametrize(("text", "turns"), [("山川日月大小上下", 0), ("天文中心火木女犬", 3)])
def test_a_line_goes_on_as_the_sheet_is_slid_past_the_first_picture(watch, text, turns):
    film = page(text, size=(900, 240), fps=15)
    starts = np.array([each.strokes[0][0] for each in film.characters])
    lefts = np.maximum(starts[:, 0] - 260, starts[0, 0] - 70).clip(0, 540)
    frames = (
        (
            np.rot90(frame[:, int(np.interp(seconds, starts[:, 2], lefts)) :][:, :360], turns),
            seconds,
        )
        for frame, seconds in film
    )
    assert watch(film, frames).text == text


def test_a_pause_settles_the_last_character(watch):
    film = page("大木", fps=15, character_size=0.4)
    frames = list(film)
    last, ended = frames[-1]
    seen = watch(film, frames + [(last, ended + step / 2) for step in range(1, 17)])
    assert (seen.text, len(seen.settled_at)) == ("大木", 2)


def test_a_wiped_place_can_be_written_on_again(watch):
    film = page("大", fps=15)
    frames = list(film)
    (last, ended), blank = frames[-1], frames[0][0]
    frames += [(last, ended + step) for step in range(1, 17)]
    fading = [(last * (1 - s) + blank * s).astype(np.uint8) for s in np.linspace(0, 1, 10)]
    frames += [(frame, ended + 17 + step / 5) for step, frame in enumerate(fading)]
    frames += [(frame, ended + 20 + seconds) for frame, seconds in film]
    assert watch(film, frames).text == "大\f大"


def test_writing_that_appears_all_at_once_is_not_reported(watch):
    film = page("明")
    frames = [frame for frame, _ in film]
    swapped = [frames[0]] * 20 + [frames[-1]] * 20
    assert watch(film, ((frame, i / 20) for i, frame in enumerate(swapped))).text == ""


def test_black_frames_and_a_bare_desk_before_the_sheet(watch):
    film = page("大")
    shape = next(iter(film))[0].shape
    before = [np.zeros(shape, np.uint8)] * 5 + [np.full(shape, (50, 80, 120), np.uint8)] * 20
    frames = before + [next(iter(film))[0]] * 20 + [frame for frame, _ in film]
    assert watch(film, ((frame, i / 20) for i, frame in enumerate(frames))).text == "大"


@pytest.mark.parametrize("text", ["大", "大小"], ids=["found at the end", "found in time"])
def test_a_false_site_costs_no_writing(watch, monkeypatch, text):
    sites, site, writing = [], WritingFinder._site, Page.writing

    def misled(finder, ink):
        corner = np.array([5.0, 5])
        sites.append(site(finder, ink if sites else replace(ink, middle=corner)))
        return sites[-1]

    monkeypatch.setattr(WritingFinder, "_site", misled)
    monkeypatch.setattr(Page, "writing", lambda p: None if p.ink is sites[0].ink else writing(p))
    result = watch(page(text))
    assert (result.text, result.errors, len(sites)) == (text, 0, 2)


def test_a_page_that_is_slow_to_prove_itself_is_not_read_twice(watch, monkeypatch):
    monkeypatch.setattr(PageReader, "prove", lambda reader: False)
    monkeypatch.setattr(Keyframes, "pass_over", lambda *_: None)
    assert watch(page("大小")).text == "大小"
