"""Ink as other tools save it."""

import bz2
import gzip
import json
import re
from pathlib import Path

import numpy as np
import pytest

from inktrace import Character, InktraceError, Reading
from inktrace.ink.formats import _packing, format_ink, load_document, losses
from inktrace.ink.formats._loading import parse_ink

FILES = Path(__file__).parent / "files"
TEN = [[[1, 5], [9, 5]], [[5, 1], [5, 9]]]
TIMED = '<traceFormat><channel name="X"/><channel name="Y"/><channel name="T" {}/></traceFormat>'


def parse(content):
    content = content if isinstance(content, str | bytes) else json.dumps(content)
    return parse_ink(content if isinstance(content, bytes) else content.encode())


def ink(document):
    return [(each.char, [s.tolist() for s in each.strokes]) for each in document.characters]


def strokes(content):
    return [each for _, each in ink(parse(content))]


def test_json_layouts():
    document = load_document(FILES / "layouts.jsonl")
    timed = [[1, 5, 0], [9, 5, 0.5]]
    assert ink(document) == [
        ("十", [timed, [[5, 1]]]),
        (None, [timed]),
        (None, [timed]),
        ("line", [timed]),
        (None, [[[1, 5], [9, 5]]]),
        (None, [[[1, 5], [3, 5], [6, 5], [9, 5]], [[5, 1]]]),
        (None, [[[1, 5]], [[5, 1]]]),
    ]
    assert document.ignored == {'the field "color"', 'the field "pressure"'}
    assert document.warnings == ()


@pytest.mark.parametrize(
    ("times", "unit", "seconds"),
    [
        ((0, 0.5), None, [0, 0.5]),
        ((0, 500), "ms", [0, 0.5]),
        ((0, 5), "s", [0, 5]),
        ((1.7e12, 1.7e12 + 500), None, [1.7e9, 1.7e9 + 0.5]),
        ((0, 500), None, []),
        ((1.7e15, 1.7e15 + 1), None, []),
    ],
)
def test_a_unit_of_time_is_never_guessed(times, unit, seconds):
    document = parse({"strokes": [[{"x": 1, "y": 5, "t": t} for t in times]], "time_unit": unit})
    assert document.characters[0].strokes[0][:, 2:].ravel().tolist() == seconds
    assert ['"time_unit"' in each for each in document.warnings] == [True] * (not seconds)


def test_a_bare_list_is_one_character_and_a_list_of_them_several():
    assert (strokes(TEN), strokes([TEN, TEN])) == ([TEN], [TEN, TEN])
    assert strokes({"Characters": [{"Strokes": TEN}, TEN]}) == [TEN, TEN]


@pytest.mark.parametrize(
    "columns",
    [
        [[[1, 5, 9], [5, 5, 5]], [[5, 5, 5], [1, 5, 9]]],
        [[[50, 50, 50], [10, 50, 90]]],
        [[[10, 80, 40], [20, 20, 90]]],
        [[[10, 80, 80], [20, 20, 90], [0, 30, 60]]],
    ],
)
def test_short_columns_are_ambiguous_unless_the_file_shows_its_layout(columns):
    with pytest.raises(InktraceError, match="line 1: the layout is ambiguous"):
        parse({"strokes": columns})
    first, _ = strokes([{"strokes": columns}, {"strokes": [[[1, 2, 3, 4], [5, 6, 7, 8]]]}])
    assert [point[:2] for point in first[0]] == np.transpose(columns[0][:2]).tolist()


@pytest.mark.parametrize(
    "points",
    [
        TEN,
        [[[1, 5, 0], [9, 5, 1]], [[5, 1, 2], [5, 9, 3]]],
        [[[10, 50, 0], [90, 50, 30]], [[50, 10, 0], [50, 90, 30]]],
        [[[90, 50, 0.4], [10, 50, 0.1]]],
        [[[10, 50, 1.7e9], [20, 60, 1.7e9 + 1]]],
    ],
)
def test_short_strokes_of_points_stay_points(points):
    assert strokes({"strokes": points}) == [points]


def test_json_as_people_type_it():
    (reading,) = load_document(FILES / "typed.json").readings
    assert (reading.rotation, reading.characters[0].strokes[0].tolist()) == (180, TEN[0])


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress])
@pytest.mark.parametrize("name", ["layouts.jsonl", "words.unp", "notebook.xml"])
def test_any_format_may_be_packed(name, pack):
    data = (FILES / name).read_bytes()
    assert ink(parse(pack(data))) == ink(parse(pack(gzip.compress(data)))) == ink(parse(data))


def test_what_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(_packing, "ANY_RATIO_BYTES", 2**20)
    with pytest.raises(InktraceError, match="unpacks to more than the limit of 1 MB"):
        parse(gzip.compress(b" " * 2**20) * 8)


def test_tdic_whose_labels_look_like_other_formats():
    assert ink(load_document(FILES / "numbers.tdic")) == [
        ("(", [[[6, 0], [3, 5], [6, 9]]]),
        ("十", TEN),
        (":", [[[5, 2]], [[5, 8]]]),
    ]


def test_tdic_of_many_entries_with_a_wrong_count():
    labels = [bytes((0xB0 + n // 94, 0xA1 + n % 94)).decode("gbk") for n in range(1000)]
    text = "".join(f"{each}\r\n:1\r\n2 (1 5) (9 5) \r\n\r\n" for each in labels)
    document = parse(text.replace(":1", ":2", 1))
    assert [each.char for each in document.characters] == labels
    assert document.warnings == ("line 2: says 2 strokes, but 1 follow",)


def test_unipen_segments_times_and_y_upwards():
    document = load_document(FILES / "words.unp")
    assert ink(document) == [
        ("十", [[[1, 5, 0], [9, 5, 0.5]], [[5, 1, 1], [5, 9, 1.5]]]),
        ('"', [[[11, 1, 2], [12, 5, 2.5]]]),
        ("l", [[[12, 5, 2.5], [13, 9, 3]]]),
        (None, [[[15, 5, 4]]]),
        ("to", [[[1, 9]], [[2, 8]]]),
        (None, [[[3, 7]]]),
    ]
    assert [each.ungrouped for each in document.characters] == [0, 0, 0, 1, 1, 0]
    assert document.readings[0].text == '十\n"l\ufffd to\ufffd'
    assert {each.writer for each in document.characters} == {"明子"}
    assert document.ignored == {"pen pressure", "the path of the lifted pen"}


def test_unipen_without_segments_or_with_empty_components_counted():
    body = ".PEN_DOWN\n1 5\n9 5\n.PEN_UP\n.PEN_DOWN\n5 9\n5 1\n.PEN_UP\n"
    assert ink(parse(body)) == [(None, TEN)] and parse(body).characters[0].ungrouped
    assert ink(parse(body + '.SEGMENT CHARACTER 0-3 ? "十"')) == [("十", TEN)]


def test_xournal_pages_layers_and_what_is_no_writing():
    document = load_document(FILES / "notebook.xml")
    assert [each for _, each in ink(document)] == [
        [[[10.5, 50], [90, 50]], [[50.5, 10], [50, 90]]],
        [[[200, 300], [280, 300]]],
    ]
    assert all(each.ungrouped for each in document.characters)
    assert document.warnings == ("passed over highlighter strokes: 1", "passed over typed text: 1")
    assert ink(parse(format_ink("xopp", document.readings))) == ink(document)


def test_xournal_ink_under_whiteout_is_gone_and_ink_over_it_or_across_it_is_not():
    wrong, across, right = "10 50 90 50", "50 10 50 90", "10 52 90 52"
    pens = [f'<stroke tool="pen">{each}</stroke>' for each in (wrong, across, right)]
    pens.insert(2, '<stroke tool="eraser" width="12">5 49 95 49</stroke>')
    document = parse(f"<xournal><page>{''.join(pens)}</page></xournal>")
    assert ink(document)[0] == (None, [[[50, 10], [50, 90]], [[10, 52], [90, 52]]])
    assert [(each.kind, each.erased) for each in document.characters[1:]] == [("deleted", True)]
    again = parse(format_ink("xopp", document.readings))
    assert (ink(again), again.characters[1].erased) == (ink(document), True)


def test_xournal_gets_a_page_for_each_sheet():
    sheets = (Character(tuple(np.add(TEN, [20.0 * n, 0])), page=1 + n // 2) for n in range(3))
    assert list(map(len, strokes(format_ink("xopp", [Reading("", tuple(sheets))])))) == [4, 2]


def test_xournal_gets_a_new_page_where_ink_would_overlap_and_fits_what_is_off_it():
    def notebook(*shifts):
        moved = (Character(tuple(np.add(TEN, [shift, 0.0]))) for shift in shifts)
        return [Reading("", tuple(moved))]

    assert list(map(len, strokes(format_ink("xopp", notebook(0, 10, 0))))) == [4, 2]
    assert losses("xopp", notebook(0, 10, 0)) == []
    (fitted,) = np.array(strokes(format_ink("xopp", notebook(-500))))
    np.testing.assert_allclose((fitted - 36) / 523 * 8 + 1, TEN)
    assert "fitted to a page" in losses("xopp", notebook(-500))[0]


def test_inkml_contexts_clocks_and_a_continued_trace():
    document = load_document(FILES / "contexts.inkml")
    assert [each for _, each in ink(document)] == [
        [
            [[5, 0, 0.5], [5, 9, 0.75]],
            [[0, 10, 1], [2, 10, 1.5], [4, 10, 2], [6, 10, 2]],
            [[7, 70, 3.25]],
        ],
        [[[8, 1]]],
    ]
    assert document.warnings == ()


def test_inkml_views_of_parts_of_groups():
    assert ink(load_document(FILES / "views.inkml")) == [
        ("二", [[[1, 0], [2, 0]], [[0, 1], [1, 1]]]),
        ("一", [[[5, 5], [9, 5]]]),
        ("、", [[[2, 1]]]),
    ]


def test_inkml_traces_that_continue_in_turn_and_in_another_group():
    text = """<ink><traceGroup><trace id="a" continuation="begin">1 5</trace>
      <trace id="b" continuation="begin">5 1</trace>
      <trace id="c" continuation="middle" priorRef="#a">4 5</trace>
      <trace continuation="end" priorRef="b">5 9</trace></traceGroup>
      <traceGroup><trace continuation="end" priorRef="#c">9 5</trace></traceGroup></ink>"""
    assert strokes(text) == [[[[1, 5], [4, 5], [9, 5]], TEN[1]]]


@pytest.mark.parametrize(
    ("channel", "trace", "seconds"),
    [
        ("", "", 0.5),
        ('units="us"', "", 0.0005),
        ('units="min"', "", 30_000),
        ('units="s"', 'timeOffset="250"', 500.25),
        ("", 'timeOffset="500"', 0.5),
        ('respectTo="#t"', 'timeOffset="250"', 0.6),
    ],
)
def test_inkml_times(channel, trace, seconds):
    clock = '<timestamp id="t" timeOffset="100"/>'
    text = f"<ink>{clock}{TIMED.format(channel)}<trace {trace}>1 2 500</trace></ink>"
    assert strokes(text) == [[[[1, 2, seconds]]]]


DROPPED = {
    "times in 'dev'": TIMED.format('units="dev"') + "<trace>1 2 3</trace>",
    "some are missing": TIMED.format("") + "<trace>1 2 3, 4 5 ?</trace>",
    "has no channel": "<trace>1 2 3</trace>",
    "continues one that is absent": '<trace continuation="end" priorRef="#a">1 2</trace>',
    "the context 'other.inkml#c'": '<trace contextRef="other.inkml#c">1 2</trace>',
    "never shown": "<definitions><trace>3 4</trace></definitions><trace>1 2</trace>",
    "is not applied": '<context><canvasTransform><mapping type="mathml"/></canvasTransform>'
    "</context><trace>1 2</trace>",
}


@pytest.mark.parametrize("cause", DROPPED)
def test_what_inkml_drops_gets_a_warning(cause):
    document = parse(f"<ink>{DROPPED[cause]}</ink>")
    assert [cause in each for each in document.warnings] == [True]
    assert document.characters[0].strokes[0][0].tolist() == [1, 2]


def test_only_ungrouped_ink_may_be_as_large_as_a_page():
    record = json.dumps({"strokes": [[[0, 0]]] * 501}).encode()
    for page in (parse_ink(record, lines=True), parse(f"<ink>{'<trace>0 0</trace>' * 501}</ink>")):
        assert len(page.characters[0].strokes) == 501


# Their strokes are no numbers, so these are refused before any is decoded.
PAGE = "20,001 strokes in one page; the limit is 20,000"
BAD = [
    (PAGE, f"<ink>{'<trace>x</trace>' * 20_001}</ink>"),
    (PAGE, f"<xournal><page>{'<stroke>x</stroke>' * 20_001}</page></xournal>"),
    (PAGE, {"text": "十", "counts": [], "strokes": [[0]] * 20_001}),
    ("2,100,000 points in one page", f"<ink>{('<trace>' + ',' * 70_000 + '</trace>') * 30}</ink>"),
    ("the packed file is cut short", gzip.compress(b"[[[1, 2]]]")[:-9]),
    ("the packed file is damaged", gzip.compress(b"[[[1, 2]]]")[:-8] + bytes(8)),
    ('stroke 1, point 2: needs "x" and "y"', [[{"x": 1, "y": 2}, {"x": 3}]]),
    ("as many x as y", {"drawing": [[[1, 2], [3]]]}),
    ("line 4: expected a count and points", "十\n:2\n1 (1 2)\n1 (3"),
    ("line 4: expected X Y, not '3'", ".COORD X Y\n.PEN_DOWN\n1 2\n3"),
    ("line 1: the segment names 0-5, of 1", ".SEGMENT WORD 0-5\n.PEN_DOWN\n1 2"),
    ("in too many segments", ".PEN_DOWN\n" + "1 2\n" * 99 + ".SEGMENT WORD 0\n" * 99),
    ("line 1: a stroke's last point", "<xournal><page><stroke>1 2 3</stroke></page></xournal>"),
]


@pytest.mark.parametrize(("cause", "content"), BAD, ids=range(len(BAD)))
def test_bad_input_names_the_cause(cause, content):
    with pytest.raises(InktraceError, match=re.escape(cause)):
        parse(content)
