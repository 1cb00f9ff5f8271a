"""Rows that only resemble text are drawings, and rows of poor handwriting are not."""

import numpy as np
import pytest

from inktrace import Recognizer, read_ink
from inktrace.ink import bounds
from inktrace.recognition import standard_forms
from inktrace.recognition._distort import distort
from inktrace.text import Transcriber
from training.recognition.drawn import draw, fitted

TAMIL = (
    "13 20 41 43, 03, 63 95 88 59 28 27 57",
    "08 20 41 39 17 25 47, 40, 90, 99",
    "00 09, 99, 94 71 54 59",
    "18 04 21 52 48 27 25 45 / 52 71 94 79",
    "00 06 29 46 40, 49, 99, 90",
    "09 00, 80 / 50 55 29 / 55 85 97 69",
)
"""Model-drawn letters, loosely after a script that no model here is fitted to."""


def in_a_row(forms, rng):
    strokes, edge = [], 0.0
    for form in forms:
        own = distort(form, rng)
        low, high = bounds(own)
        strokes += [100 * (each + np.array([edge - low[0], 0])) for each in own]
        edge += high[0] - low[0] + 0.15
    return strokes


def test_another_script_seldom_gives_text():
    rng = np.random.default_rng(0)
    letters = [fitted(draw(each), (0.2, 0.3), (0.8, 0.8)) for each in TAMIL]
    rows = [in_a_row([letters[i] for i in rng.permutation(6)[:4]], rng) for _ in range(30)]
    credulous = Transcriber(Recognizer(), "all", 1, judge=lambda _: np.inf)
    like_text = [row for row in rows if any(e.char for e in credulous.transcribe(row).pieces)]
    assert sum(bool(read_ink(row).text) for row in like_text) < len(like_text) / 3


@pytest.mark.parametrize("text", ["八八八八八", "鬱鑫", "ぬねの", "K7X2", "3.5kg", "一二"])
def test_text_need_not_be_language(text):
    rng = np.random.default_rng(0)
    reading = read_ink(in_a_row([standard_forms(each)[0].strokes for each in text], rng))
    assert {each.kind for each in reading.characters} == {"text"}


def test_a_refused_row_keeps_its_strokes_and_spares_the_others(written):
    strokes = written("明天上午\n开会")
    transcriber = Transcriber(Recognizer(), "all", 1, judge=lambda clues: len(clues) - 3.0)
    pieces = transcriber.transcribe(strokes).pieces
    assert [each.char for each in pieces] == [*"明天上午", ""]
    assert [at for each in pieces for at in each.strokes] == list(range(len(strokes)))
