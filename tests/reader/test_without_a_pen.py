"""Drawn video in which the ink appears by itself, as in a recording of a screen."""

from itertools import chain, pairwise

import numpy as np
import pytest

from inktrace import Reader
from inktrace._opencv import cv2
from inktrace.ink import arc_lengths, bounds, resample, text_of
from inktrace.reading import _advice
from inktrace.recognition import standard_forms


def screen(text, paper=240, ink=40):
    picture = np.full((200, 130 * len(text) + 60), paper, np.uint8)
    yield from [picture] * 5
    for place, char in enumerate(text):
        for stroke in standard_forms(char)[0].strokes:
            points = 120 * stroke + (30 + 130 * place, 40)
            points = resample(points, int(arc_lengths(points)[-1] / 12) + 2).round().astype(int)
            for start, stop in pairwise(points):
                yield cv2.line(picture, start, stop, ink, 3, cv2.LINE_AA)
            yield from [picture] * 3
    yield from [picture] * 10


def read(frames):
    reader = Reader()
    found = [each for index, frame in enumerate(frames) for each in reader.push(frame, index / 24)]
    return [*found, *reader.finish()], reader.notes


def test_a_sentence_is_read_with_its_punctuation():
    characters, notes = read(screen("大人，去？"))
    assert (text_of(characters), notes) == ("大人，去？", ())
    assert [len(each.strokes) for each in characters] == [3, 2, 1, 5, 2]


def test_light_on_dark_keeps_its_directions():
    (character,), _ = read(screen("木", paper=30, ink=230))
    ways = [np.sign((s[-1, :2] - s[0, :2]).round(-1) // 20).tolist() for s in character.strokes]
    assert character.char == "木"
    assert [ways[0][0], ways[1][1], ways[2], ways[3]] == [1, 1, [-1, 1], [1, 1]]


def animation(char, width, model):
    """It fills the picture, begins in the first frame, and may fill in a grey model."""
    strokes = standard_forms(char)[0].strokes
    low, high = bounds(strokes)
    lines = [
        (each - (low + high) / 2) / (high - low).max() * (190 - width) + 100 for each in strokes
    ]
    lines = [
        resample(each, int(arc_lengths(each)[-1] / 14) + 2).round().astype(int) for each in lines
    ]
    picture = cv2.polylines(
        np.full((200, 200), 255, np.uint8), lines, False, model, width, cv2.LINE_AA
    )
    for line in lines:
        for start, stop in pairwise(line):
            yield cv2.line(picture, start, stop, 0, width, cv2.LINE_AA)
        yield from [picture] * 5
    yield from [picture] * 15


@pytest.mark.parametrize(
    ("char", "width", "model"), [("永", 12, 210), ("和", 9, 255), ("学", 8, 200)]
)
def test_an_animation_is_read_with_no_note(char, width, model):
    (character,), notes = read(animation(char, width, model))
    assert (character.char, notes) == (char, ())
    # Two strokes that meet end to end may come out as one.
    assert len(standard_forms(char)[0].strokes) - len(character.strokes) in (0, 1)


@pytest.mark.parametrize("char", ["倉", "眉"])
def test_no_ink_is_lost_where_broad_lines_leave_little_paper_between_them(char):
    *_, finished = animation(char, 13, 255)
    (character,), _ = read(animation(char, 13, 255))
    traced = [each[:, :2].round().astype(int) for each in character.strokes]
    left = cv2.polylines(finished.copy(), traced, False, 255, 22)
    assert np.count_nonzero(left < 128) < 0.03 * np.count_nonzero(finished < 128)


@pytest.mark.parametrize("char", ["天", "日"])
def test_a_screen_that_is_cleared_and_written_on_again_gives_both(char):
    characters, _ = read(chain(screen(char), screen(char)))
    assert [each.char for each in characters] == [char, char]


def test_a_mirrored_picture_gets_a_note_that_names_the_flag():
    _, notes = read(frame[:, ::-1] for frame in screen("我"))
    assert _advice.MIRRORED in notes and "--mirror" in _advice.MIRRORED


def test_a_clock_that_ticks_is_no_writing():
    def ticking():
        for index in range(120):
            picture = np.full((200, 320), 240, np.uint8)
            yield cv2.putText(picture, f"12:0{index // 12}", (60, 110), 0, 2, 40, 3, cv2.LINE_AA)

    assert read(ticking()) == ([], (_advice.NO_WRITING,))
