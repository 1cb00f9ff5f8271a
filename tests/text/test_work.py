"""Each piece of work is done once, and only if something could come of it."""

import numpy as np
import pytest

from inktrace import Recognizer, read_ink
from inktrace.recognition import ShapeReader
from inktrace.text import RunningText, Transcriber, _sections


@pytest.fixture
def glances(monkeypatch):
    """The groups of strokes that the network is run on."""
    seen, glance = [], ShapeReader.glance
    monkeypatch.setattr(ShapeReader, "glance", lambda e, own: seen.extend(own) or glance(e, own))
    return seen


def test_ink_that_is_read_again_is_not_shown_to_the_network_again(written, glances):
    transcriber, strokes = Transcriber(Recognizer(), "all", 5).remembering(), written("明天上午")
    transcriber.transcribe(strokes)
    glances.clear()
    assert [each.char for each in transcriber.transcribe(strokes[:12]).pieces] == ["明", "天"]
    assert glances == []


def test_the_start_of_a_character_is_not_read(written, glances):
    text, strokes = RunningText(Transcriber(Recognizer(), "all", 5)), written("国語を")
    draft = text.read(strokes[:8], finished=True)
    text.settle(draft, draft.pieces[0], strokes[:8])
    glances.clear()
    assert text.read(strokes[8:15], finished=False).pieces == glances == []
    assert text.read(strokes[8:], finished=False).pieces[0].char == "語"


@pytest.mark.parametrize("column", [False, True])
def test_a_long_page_is_cut_between_lines_and_reads_as_a_whole(written, monkeypatch, column):
    monkeypatch.setattr(_sections, "_LONG", 50)
    monkeypatch.setattr(_sections, "_SHORTEST", 15)
    lines = ["太陽が出る時間です", "今日は大切な一日だ", "カメラの入口は東側"]
    strokes = written("\n".join(lines), column=column)
    counts = np.cumsum([len(written(each)) for each in lines]).tolist()
    assert [each.stop for each in _sections.sections(strokes)] == counts
    reading = read_ink([*strokes[:3], *strokes[4:], strokes[3]])  # the dot of 太 comes last
    assert reading.text == "\n".join(lines)


def test_a_character_waits_while_only_a_speck_follows_it(written):
    text, strokes = RunningText(Transcriber(Recognizer(), "all", 5)), written("今日語")
    draft = text.read(strokes[:4], finished=True)
    text.settle(draft, draft.pieces[0], strokes[:4])
    drafts = (text.read(strokes[4:stop], finished=False) for stop in (9, 15))
    assert [(e.pieces[0].char, text.is_sure(e, 0)) for e in drafts] == [("日", False), ("日", True)]
