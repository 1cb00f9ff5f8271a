"""Lines and pages of ink, on strokes taken straight from the templates."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inktrace import InktraceError, Recognizer, read_ink
from inktrace.text import Draft, Piece, RunningText, Transcriber
from inktrace.text._rectification import Slant


@pytest.mark.parametrize("text", ["明", "川", "好", "三", "品", "日月", "女子", "林木", "2026"])
def test_parts_stay_together_and_characters_apart(written, text):
    assert read_ink(written(text)).text == text


@pytest.mark.parametrize(
    "text",
    [
        *("カメラの入口", "全力で走る", "コーヒーを一つ", "アメリカへ行く", "ちょっと待って。"),
        *("你好，再见？", "二〇二六年", "人々は「はい」と言った！", "第3课在5号楼", "Good morning"),
    ],
)
def test_context_size_and_place_tell_look_alikes_apart(written, text):
    assert read_ink(written(text)).text == text


@pytest.mark.parametrize(
    "text",
    ["髙橋と山﨑", "𠮷田さん", "佢哋喺度", "我冇食咗啲", "鬱兎肱彙", "我们明夭去", "谢谢你的邦助"],
)
def test_context_does_not_overrule_clear_ink(written, text):
    assert read_ink(written(text)).text == text


@pytest.mark.parametrize(
    "layout", [{"gap": -0.05}, {"gap": 0.7}, {"wander": 0.35}, {"column": True}]
)
def test_layouts(written, layout):
    text = "明日は雨が降る\n外出する時は注意"
    assert read_ink(written(text, **layout)).text == text


@pytest.mark.parametrize("char", "乃又丁")
def test_a_row_of_practice_costs_little_more_than_its_start(written, char):
    transcriber = Transcriber(Recognizer(), "all", 5)
    short, long = (transcriber.transcribe(written(char * count)) for count in (2, 6))
    assert [each.char for each in long.pieces] == [char] * 6
    assert long.cost < short.cost - 4 * 8


def test_a_stroke_added_late_goes_to_its_character(written):
    strokes = written("太陽が出る")
    reading = read_ink([*strokes[:3], *strokes[4:], strokes[3]])
    assert reading.text == "太陽が出る"
    assert np.array_equal(reading.characters[0].strokes[-1], strokes[3])


def test_a_pause_speaks_for_the_end_of_a_character(written):
    def read(pause_before):
        strokes = [stroke * (0.8, 1) for stroke in written("日月", gap=0.1)]
        starts = 0.4 * np.arange(8) + 2.0 * (np.arange(8) >= pause_before)
        timed = [
            np.column_stack((stroke, start + np.linspace(0, 0.25, len(stroke))))
            for stroke, start in zip(strokes, starts, strict=True)
        ]
        return Transcriber(Recognizer(), "all", 5).transcribe(timed)

    def doubt(found):
        return found.pieces[0].lead * (1 if len(found.pieces) == 1 else -1)

    assert doubt(read(pause_before=4)) < doubt(read(pause_before=8))


def test_an_underline_and_a_sketch_are_kept_and_add_no_text(written):
    turns = np.linspace(0, 2 * np.pi, 80)
    ring, petals = np.column_stack((np.cos(turns), np.sin(turns))), np.cos(3 * turns)[:, None]
    flower = [ring * (110 + 45 * petals) + (700, 150), ring * 30 + (700, 150)]
    flower += [np.array([[700, 220], [720, 330], [690, 450]]), ring * (50, 15) + (765, 350)]
    underline = np.array([[0, 108], [150, 112], [300, 107]])
    reading = read_ink([*written("大切な"), underline, *flower])
    assert reading.text == "大切な"
    drawn = [each for each in reading.characters if each.kind == "drawing"]
    assert {each.char for each in drawn} == {""}
    assert sum(len(each.strokes) for each in drawn) == 5


def test_a_tangle_of_many_strokes_is_a_drawing_and_no_complex_character():
    rng, turns = np.random.default_rng(0), np.linspace(0, 4.5, 20)
    arcs = np.exp(1j * (turns + rng.uniform(0, 7, (22, 1)))) * rng.uniform(15, 45, (22, 1))
    arcs += rng.uniform(0, 150, (22, 2)) @ np.array([[1], [1j]])
    assert read_ink([np.column_stack((each.real, each.imag)) for each in arcs]).text == ""


def test_without_context_nothing_is_a_drawing(written):
    zigzag = np.array([[20 * step, 60 * (step % 2)] for step in range(14)])
    assert [each.kind for each in read_ink([zigzag], context=False).characters] == ["text"]


def test_each_language_has_digits_and_letters_and_no_other_script(written):
    assert read_ink(written("A4の紙"), lang="ja").text == "A4の紙"
    assert "の" not in read_ink(written("我の書"), lang="zh").text
    assert read_ink(written("日 OK"), lang="en").text.isascii()


_POINTS = st.tuples(st.floats(-300, 300), st.floats(-60, 60))


@settings(max_examples=25)
@given(st.lists(st.lists(_POINTS, min_size=1, max_size=5), max_size=12))
def test_every_stroke_is_in_exactly_one_character(strokes):
    kept = [s.tolist() for each in read_ink(strokes).characters for s in each.strokes]
    assert sorted(kept) == sorted([list(point) for point in stroke] for stroke in strokes)


def test_a_page_past_the_limit_is_refused():
    with pytest.raises(InktraceError, match="20,001 strokes in one page; the limit is 20,000"):
        read_ink([[[0, 0]]] * 20_001)


@pytest.mark.parametrize("char", "明語湖謝森副災")
def test_no_beginning_of_a_character_is_settled(written, char):
    text, strokes = RunningText(Transcriber(Recognizer(), "all", 5)), written(char)
    text.rotation_holds = True
    for count in range(2, len(strokes) + 1):
        draft = text.read(strokes[:count], finished=False)
        for number, piece in enumerate(draft.pieces[:1]):
            assert len(piece.strokes) == count or not text.is_sure(draft, number)


def test_a_character_that_neither_witness_vouches_for_waits_for_the_next():
    text = RunningText(Transcriber(Recognizer(), "all", 5))

    def is_sure(misfit, seen):
        piece = Piece((0,), "文", lead=9, misfit=misfit, seen=seen)
        return text.is_sure(Draft([piece], 0, Slant(), 0, []), 0)

    assert (is_sure(-5, 0.1), is_sure(2, 0.9), is_sure(2, 0.1)) == (True, True, False)


def test_a_sparse_block_of_characters_is_not_the_start_of_one(written):
    strokes = written("当康") + [np.add(each, (0, 250)) for each in written("同")[:2]]
    text = RunningText(Transcriber(Recognizer(), "all", 5))
    draft = text.read(strokes, finished=False)
    assert draft.pieces[0].char == "当" and draft.pieces[0].lead > 10


def test_only_the_first_pieces_are_tried_in_a_mirror(written):
    text = RunningText(Transcriber(Recognizer(), "all", 5))
    strokes = [each[:, :2] * (-1, 1) for each in written("我们的朋友")]
    draft = text.read(strokes, finished=True)
    assert not text.looks_mirrored(draft, 0)
    for piece in draft.pieces[:3]:
        text.settle(draft, piece, strokes)
    assert text.looks_mirrored(draft, 3)
    assert not text.looks_mirrored(draft, 1)  # as if two had come from earlier drafts
