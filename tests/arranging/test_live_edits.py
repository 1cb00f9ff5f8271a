"""Edits while a camera watches: in simulated video, and as live and serve show them."""

from dataclasses import replace

import numpy as np

from benchmarks.note_pages import Pen
from benchmarks.notes import filmed, watched
from inktrace import Candidate, Character
from inktrace.ink import text_of
from inktrace.live import Transcript
from inktrace.web._document import Document, Part
from inktrace.web._events import _shown


def test_a_character_that_is_struck_out_in_simulated_video_is_deleted():
    pen = Pen()
    ink = (
        pen.write("上口", 0, 0) + pen.strike("double strike", 1.2, 1.2, 0) + pen.write("下", 2.4, 0)
    )
    reading = watched(filmed(ink))
    assert reading.text == "上下"
    assert [each.kind for each in reading.characters] == ["text", "deleted", "deleted", "text"]


def test_a_settled_character_that_is_rubbed_out_of_simulated_video_is_deleted():
    film = filmed(Pen().write("大山上下", 0, 0))
    frames = list(film)
    (blank, _), (last, ended) = frames[0], frames[-1]
    left, right = (int(f(np.vstack(film.characters[0].strokes[3:6])[:, 0])) for f in (min, max))
    rubbed = last.copy()
    rubbed[:, left - 4 : right + 5] = blank[:, left - 4 : right + 5]
    reading = watched(frames + [(rubbed, ended + step / 5) for step in range(1, 12)])
    assert reading.text == "大上下"
    assert [each.erased for each in reading.characters] == [False, True, False, False]


def read(strokes, char, second, **fields):
    timed = tuple(
        np.column_stack((each, np.linspace(second, second + 1, len(each)))) for each in strokes
    )
    return Character(timed, char, (Candidate(char, 0.9),), **fields)


def shown(part):
    return "".join(gap + character.char for character, _, _, gap in _shown(part))


def test_the_page_and_the_file_follow_at_once_and_printing_keeps_to_writing_order():
    pen, part = Pen(), Part("camera", transcript := Transcript())
    for at, char in enumerate("明天下雨"):
        transcript.settle(read(pen.write(char, 1.2 * at, 0), char, 2 * at), 2 * at + 2)
    line = read(pen.strike("strike", 0, 0, 0), "一", 10, starts_line=True)
    transcript.glimpse([line], 12)
    assert shown(part) == text_of(each.character for each in transcript.settled) == "天下雨"
    assert not transcript.settle(line, 13).character.is_text
    printed = transcript.settle(read(pen.write("今", -1.2, 0), "今", 14, starts_line=True), 16)
    assert (printed.character.starts_line, printed.character.precedes) == (True, 0)
    assert shown(part) == part.reading.text == "今天下雨" and transcript.is_rearranged

    transcript.erase([replace(transcript.settled[3].character)])
    assert part.reading.text == "今天下"
    transcript.erase([])
    (document := Document()).add(part)
    document.correct([each.char for each, *_ in _shown(part)].index("今"), "今", "昨")
    document.correct(0, "", "明")
    assert part.reading.text == "昨明天下雨"
