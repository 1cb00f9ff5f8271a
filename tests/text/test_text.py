"""Segmentation, context and slant, on strokes taken straight from the templates."""

import numpy as np
import pytest

from inktrace import Candidate, Recognizer
from inktrace.ink import turn_upright
from inktrace.ink._geometry import resample
from inktrace.recognition._templates import standard_forms
from inktrace.text import Slant, find_slant, line_slant
from inktrace.text._context import by_neighbours, by_size, prefer
from inktrace.text._segmenter import Segmenter

RECOGNIZER = Recognizer()


def written(text, pitch=1.1):
    """Timed strokes of a line of text, with no longer a pause between characters than within."""
    strokes = []
    for place, char in enumerate(text):
        for stroke in standard_forms(char)[0].strokes:
            points = (resample(stroke, 12) + np.array([place * pitch, 0])) * 100
            strokes.append(np.column_stack((points, 0.5 * len(strokes) + np.linspace(0, 0.25, 12))))
    return strokes


def grouped(strokes):
    segmenter = Segmenter(strokes, RECOGNIZER._assess)
    spans = segmenter.group(0, None, [0], finished=True).spans
    return "".join(segmenter.guess(span, 0).char for span in spans)


@pytest.mark.parametrize("text", ["明", "川", "好", "三", "品", "日月", "女子", "林木", "2026"])
def test_segmentation(text):
    assert grouped(written(text, pitch=0.7 if text.isdigit() else 1.1)) == text


@pytest.mark.parametrize("char", "明語湖謝森")
def test_no_beginning_of_a_character_is_settled(char):
    strokes = written(char)
    for count in range(1, len(strokes) + 1):
        assert not Segmenter(strokes[:count], RECOGNIZER._assess).group(0, None, [0], False).sure


def test_one_stroke_in_the_next_cell_settles_a_character_of_known_size():
    segmentation = Segmenter(written("明日", 1.3)[:9], RECOGNIZER._assess).group(
        0, 80.0, [0], False
    )
    assert (segmentation.spans, segmentation.sure) == ([(0, 8), (8, 9)], True)


@pytest.mark.parametrize(
    ("before", "char", "after", "meant"),
    [
        ("", "力", "メ", "カ"),
        ("入", "ロ", "", "口"),
        ("の", "力", "メ", "カ"),
        ("全", "カ", "で", "力"),
        ("コ", "一", "ヒ", "ー"),
        ("第", "ー", "", "一"),
        ("カ", "ヘ", "行", "へ"),
        ("", "口", "", "口"),
    ],
)
def test_look_alikes(before, char, after, meant):
    assert by_neighbours([Candidate(char, 0.9)], before, after)[0].char == meant


@pytest.mark.parametrize(
    ("char", "read_as"), [("っ", "つ"), ("つ", "つ"), ("。", "0"), ("、", "丶")]
)
def test_size(char, read_as):
    assert by_size([Candidate(read_as, 0.9)], written(char), 80.0)[0].char == char


def test_a_preferred_candidate_keeps_the_scores_in_order():
    ranked = prefer([Candidate("力", 0.7), Candidate("刀", 0.2), Candidate("カ", 0.1)], "カ")
    assert [(each.char, each.score) for each in ranked] == [("カ", 0.7), ("刀", 0.2), ("力", 0.1)]


@pytest.mark.parametrize(("degrees", "squash", "turn"), [(35, 1, 0), (-25, 0.65, 0), (20, 1, 90)])
def test_slant_and_roll_are_found_from_the_writing(degrees, squash, turn):
    camera = np.diag([1, squash]) @ Slant(np.radians(-degrees - turn)).matrix
    seen = [[s[:, :2] @ camera.T for s in written(char)] for char in "国語東"]
    recognizer = Recognizer()
    slant, found = find_slant(seen, (Slant(), 0), (0, 90, 180, 270), recognizer._assess)
    upright = [[turn_upright(s, found) for s in slant.undo(each)] for each in seen]
    assert found == turn
    assert [recognizer.recognize(each)[0].char for each in upright] == list("国語東")


def test_writing_that_reads_well_is_left_as_it_is():
    seen = [written(char) for char in "人大"]
    assert find_slant(seen, (Slant(), 0), (0,), Recognizer()._assess) == (Slant(), 0)


def test_a_line_is_levelled_and_a_lone_character_is_not():
    climbing = Slant(-0.4).undo(written("山川日月"))
    assert line_slant(climbing).roll == pytest.approx(0.4, abs=0.05)
    assert line_slant(Slant(-0.4).undo(written("国"))) == Slant()
