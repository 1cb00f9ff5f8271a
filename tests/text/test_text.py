"""Segmentation, context and pauses, on strokes taken straight from the templates."""

import numpy as np
import pytest

from inktrace import Candidate, Character, Recognizer
from inktrace.ink._geometry import resample
from inktrace.recognition._templates import standard_forms
from inktrace.text._context import by_neighbours, by_size, prefer
from inktrace.text._pauses import cut_at_pauses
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


def with_pause(strokes, pauses):
    candidates = tuple(RECOGNIZER.recognize(strokes))
    character = Character(tuple(strokes), None, candidates, certainty=(1.0,) * len(strokes))
    return len(cut_at_pauses(character, pauses).strokes)


def test_a_pause_is_a_lift_only_where_the_standard_form_has_one():
    water = written("水")
    joined = [*water[:2], np.concatenate(water[2:])]
    assert with_pause(joined, [(), (), (12,)]) == 4
    assert with_pause(joined, [(), (), ()]) == 3
    assert with_pause(written("口"), [(), (6,), ()]) == 3
