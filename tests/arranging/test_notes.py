"""Pages of notes as ink: edits, drawings among the text, and the order of the page."""

from itertools import pairwise

import numpy as np
import pytest

from benchmarks.note_pages import Pen, half_page
from inktrace import Recognizer, read_ink
from inktrace.arranging import PageTranscriber
from inktrace.ink.formats import format_ink
from inktrace.ink.formats._loading import parse_ink


@pytest.fixture
def pen():
    return Pen()


def held(reading, kind):
    """How many strokes are of this kind."""
    return sum(len(each.strokes) for each in reading.characters if each.kind == kind)


def as_written(reading):
    return "".join(each.char for each in reading.characters)


def test_a_character_written_later_stands_in_its_gap(pen):
    ink = pen.write("你", 0, 0) + pen.write("上学", 2.4, 0) + pen.write("他回家", 0, 1.7)
    reading = read_ink(ink + pen.write("去", 1.2, 0))
    assert (reading.text, as_written(reading)) == ("你去上学\n他回家", "你上学他回家去")


@pytest.mark.parametrize(("text", "late"), [("三月十日", 2), ("一个人", 1), ("二月", 0)])
def test_a_plain_character_is_no_drawing_for_being_written_out_of_turn(pen, text, late):
    order = sorted(range(len(text)), key=lambda place: place == late)
    ink = [stroke for place in order for stroke in pen.write(text[place], 1.2 * place, 0)]
    assert read_ink(ink).text == text


def test_a_word_in_front_and_a_title_added_last_come_first_in_every_full_format(pen):
    reading = read_ink(
        pen.write("下雨", 2.4, 0) + pen.write("今天", 0, 0) + pen.write("日记", 1, -1.8)
    )
    assert reading.text == "日记\n今天下雨"
    for name in "json", "jsonl", "inkml":
        again = parse_ink(format_ink(name, [reading, reading]).encode()).readings
        assert "\n".join(each.text for each in again) == "日记\n今天下雨\n日记\n今天下雨"


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("columns", [False, True])
def test_a_word_goes_where_its_caret_points(seed, columns):
    pen = Pen(np.random.default_rng(seed), columns)
    ink = pen.write("今日雨です", 0, 0) + pen.caret(1.8, 0) + pen.write("は大", 2, -1.25, 0.9)
    assert read_ink(ink).text == "今日は大雨です"


def test_latin_words_keep_their_spaces_through_edits(pen):
    ink = pen.write("We go home now", 0, 0) + pen.strike("strike", 4.2, 5.7, 0.1)
    assert read_ink(ink).text == "We go now"


@pytest.mark.parametrize("kind", ["strike", "double strike", "cross", "scribble"])
@pytest.mark.parametrize("wrong", ["昨天", "晚"])
def test_struck_writing_is_deleted_and_keeps_its_ink(pen, kind, wrong):
    end = 1.2 * len(wrong)
    gone = pen.write(wrong, 1.2, 0) + pen.strike(kind, 1.2, end, 0)
    reading = read_ink(pen.write("他", 0, 0) + gone + pen.write("来", end + 1.2, 0))
    assert (reading.text, held(reading, "deleted")) == ("他来", len(gone))


def test_two_lines_through_a_box_are_not_the_bars_of_another_character(pen):
    ink = (
        pen.write("上口", 0, 0) + pen.strike("double strike", 1.2, 1.2, 0) + pen.write("下", 2.4, 0)
    )
    assert read_ink(ink).text == "上下"


@pytest.mark.parametrize("columns", [False, True])
def test_a_character_whose_last_stroke_runs_through_it_is_not_struck(columns):
    assert read_ink(Pen(columns=columns).write("母子中要車文", 0, 0)).text == "母子中要車文"


def test_a_line_that_comes_later_strikes_unless_its_character_lacked_it(pen):
    assert (
        read_ink(pen.write("私の本です", 0, 0) + pen.strike("cross", 1.2, 1.2, 0)).text
        == "私本です"
    )
    ink = pen.write("母の本", 0, 0)
    assert read_ink([*ink[:4], *ink[5:], ink[4]]).text == "母の本"


def test_a_word_over_a_struck_one_takes_its_place(pen):
    ink = pen.write("我喝热水", 0, 0) + pen.strike("strike", 2.4, 3.6, 0)
    assert read_ink(ink + pen.write("牛奶", 2.4, -1.1, 0.9)).text == "我喝牛奶"


def test_whiteout_deletes_and_each_page_of_a_notebook_is_a_sheet(pen, call, tmp_path):
    def strokes(ink, tool='tool="pen"'):
        return "".join(
            f"<stroke {tool}>{' '.join(map(str, 30 * e.ravel() + 50))}</stroke>" for e in ink
        )

    first = strokes(pen.write("今月好", 0, 0))
    first += strokes([pen.line((1.15, -0.2), (1.25, 0.2))], 'tool="eraser" width="34"')
    pages = first + strokes(pen.write("天", 1.2, 0)), strokes(pen.write("再见", 0, 0))
    notebook = "".join(f"<page><layer>{each}</layer></page>" for each in pages)
    (tmp_path / "a.xopp").write_text(f"<xournal>{notebook}</xournal>")
    assert call("recognize", "a.xopp", "-o", "b.json").stdout == "今天好\f再见\n"
    (reading,) = parse_ink((tmp_path / "b.json").read_bytes()).readings
    assert held(reading, "deleted") == 4
    assert call("convert", "b.json", "-o", "c.xopp").returncode == 0
    assert call("recognize", "c.xopp").stdout == "今天好\f再见\n"


DRAWINGS = {
    "sketch": lambda pen: ([], pen.house(0, 1.5)),
    "table": lambda pen: (pen.table(-1, -0.9, 3, 2, width=6), []),
    "shading": lambda pen: ([], pen.shading(0, 1.5)),
    "underline": lambda pen: ([], [pen.line((0.6, 0.7), (1.8, 0.7))]),
    "ring": lambda pen: ([], [pen.ring(1.2, 0, 0.8, 0.8)]),
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_drawing_neither_becomes_text_nor_hides_it(pen, name):
    before, after = DRAWINGS[name](pen)
    reading = read_ink(before + pen.write("春の海", 0, 0) + after)
    assert (reading.text, held(reading, "drawing")) == ("春の海", len(before + after))


def test_a_sketch_does_not_hide_a_short_note_that_was_edited(pen):
    ink = pen.write("大小", 0, 0) + pen.strike("cross", 1.2, 1.2, 0) + pen.write("山", 2.4, 0)
    assert read_ink(ink + pen.house(0, 2)).text == "大山"


def test_the_rule_under_a_sum_is_a_drawing(pen):
    ink = pen.write("58", 0.66, 0) + pen.write("+26", 0, 1.3) + [pen.line((-0.5, 2), (1.9, 2))]
    reading = read_ink(ink + pen.write("84", 0.66, 2.7))
    assert (reading.text, held(reading, "drawing")) == ("58\n+26\n84", 1)


@pytest.mark.parametrize(("one", "other"), [(23, 45), (17, 62), (36, 51), (74, 19)])
def test_a_crowded_sum_is_read_though_its_rule_is_as_long_as_all_of_it(pen, one, other):
    ink = pen.write(str(one), 0.66, 0) + pen.write(f"+{other}", 0, 1.0)
    ink += [pen.line((-0.6, 1.55), (2, 1.55)), *pen.write(str(one + other), 0.66, 2.1)]
    assert read_ink(ink).text == f"{one}\n+{other}\n{one + other}"


@pytest.mark.parametrize("count", [2, 3])
def test_the_first_dots_of_a_far_character_are_no_slips_while_it_is_written(pen, count):
    dots = pen.write("湖", 0, 2.6, 0.7)[:count]
    transcriber = PageTranscriber(Recognizer(), "all", 5)
    found = transcriber.transcribe(pen.write("今天下雨", 0, 0) + dots, finished=False)
    assert [each.char for each in found.pieces] == list("今天下雨")


def test_an_arrow_between_words_is_a_drawing(pen):
    arrow = pen.arrow(2, 3.1, 0)
    reading = read_ink(pen.write("北京", 0, 0) + arrow + pen.write("上海", 3.9, 0))
    assert (reading.text, held(reading, "drawing")) == ("北京上海", len(arrow))


def test_a_touch_of_the_palm_does_not_cut_a_character(pen):
    ink = pen.write("好朋友", 0, 0)
    reading = read_ink(ink[:10] + pen.dot(3, 4) + ink[10:])
    assert (reading.text, held(reading, "drawing")) == ("好朋友", 1)


@pytest.mark.parametrize("text", ["父は「いや」と言う。", "本（上）を読む", "二月に三回行く"])
def test_a_column_has_its_own_brackets_and_keeps_bars_together(text):
    assert read_ink(Pen(columns=True).write(text, 0, 0)).text == text


def test_columns_go_from_the_right_under_a_level_heading():
    pen = Pen(columns=True)
    ink = pen.write("夏の山", 0, 1.6) + pen.write("春の海", 0, 0) + Pen().write("日本語", -2, -2)
    assert read_ink(ink).text == "日本語\n春の海\n夏の山"


def test_blocks_side_by_side_are_read_in_turn_and_a_table_by_rows(pen):
    cells = [("早上", 0, 0), ("中午", 0, 1.7), ("学习", 5, 0), ("休息", 5, 1.7)]
    ink = [stroke for cell in cells for stroke in pen.write(*cell)]
    assert read_ink(ink).text == "早上\n中午\n学习\n休息"
    assert read_ink(pen.table(-1, -0.85, 2, 2, width=5) + ink).text == "早上 学习\n中午 休息"


def test_strokes_that_were_saved_in_pieces_are_read_whole(pen):
    pieces = [np.array(pair) for each in pen.write("你好", 0, 0) for pair in pairwise(each[::3])]
    reading = read_ink(pieces)
    assert (reading.text, held(reading, "text")) == ("你好", len(pieces))


def test_without_context_nothing_is_deleted(pen):
    ink = pen.write("大小", 0, 0) + pen.strike("scribble", 0, 1.2, 0)
    assert {each.kind for each in read_ink(ink, context=False).characters} == {"text"}
    assert read_ink(ink).text == ""


def test_nine_in_ten_pages_with_edits_at_random_are_exactly_right():
    pages = [half_page(seed, lines=2) for seed in range(10)]
    wrong = [each.edits for each in pages if read_ink(each.strokes).text != each.text]
    assert len(wrong) <= 1, wrong
