import json
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inktrace import Candidate, Character, InktraceError, Reading
from inktrace.ink._geometry import bounds
from inktrace.ink.formats._loading import parse_ink
from inktrace.ink.formats._writers import format_ink, losses

FORMATS = ["json", "jsonl", "inkml", "tegaki", "charcol", "tomoe", "zinnia"]
TEN = Character(
    (
        np.array([[102.5, 211.5, 0.93], [240.5, 205, 1.2]]),
        np.array([[170, 130, 1.61], [171, 290, 2]]),
    ),
    char="十",
    candidates=(Candidate("十", 0.97), Candidate("千", 0.01)),
    writer="明子",
    certainty=(1.0, 0.25),
)

labels = st.text("十一あ𠮷<&>\"'a;()", min_size=1, max_size=3)
shares = st.integers(0, 1000).map(lambda each: each / 1000)


@st.composite
def characters(draw, coordinates):
    def stroke(timed):
        point = st.tuples(coordinates, coordinates, *[shares] * timed)
        return st.lists(point, min_size=1, max_size=4).map(lambda each: np.array(each, float))

    strokes = draw(st.lists(st.booleans().flatmap(stroke), min_size=1, max_size=3))
    return Character(
        tuple(strokes),
        char=draw(st.none() | labels),
        candidates=tuple(draw(st.lists(st.builds(Candidate, labels, shares), max_size=2))),
        writer=draw(st.none() | labels),
        certainty=draw(st.just(()) | st.tuples(*[shares] * len(strokes))),
    )


def through(name, written):
    return parse_ink(format_ink(name, [Reading("note", tuple(written))]).encode()).characters


@pytest.mark.parametrize("name", ["json", "jsonl", "inkml"])
@settings(max_examples=30)
@given(written=st.lists(characters(st.floats(-1e90, 1e90)), min_size=1, max_size=3))
def test_full_formats_keep_everything(name, written):
    for before, after in zip(written, through(name, written), strict=True):
        for field in ("char", "candidates", "writer", "certainty"):
            assert getattr(after, field) == getattr(before, field)
        assert [each.tolist() for each in after.strokes] == [e.tolist() for e in before.strokes]


@pytest.mark.parametrize("name", ["tegaki", "charcol", "tomoe", "zinnia"])
@settings(max_examples=30)
@given(written=st.lists(characters(st.integers(-50, 2000) | shares), min_size=1, max_size=3))
def test_boxed_formats_keep_the_shape_and_are_exact_the_second_time(name, written):
    def shape(character):
        low, high = bounds(character.strokes)
        return (np.concatenate([s[:, :2] for s in character.strokes]) - low) / (
            max(high - low) or 1
        )

    once = through(name, written)
    for before, after, again in zip(written, once, through(name, once), strict=True):
        np.testing.assert_allclose(shape(after), shape(before), atol=0.002)
        assert [each.tolist() for each in again.strokes] == [e.tolist() for e in after.strokes]
        assert list(map(len, after.strokes)) == list(map(len, before.strokes))
        if "brackets or spaces in labels" not in losses(name, [Reading("", (before,))]):
            assert after.char == before.char
        if name in ("tegaki", "charcol"):
            for old, new in zip(before.strokes, after.strokes, strict=True):
                assert new[:, 2:].tolist() == old[:, 2:].tolist()


@pytest.mark.parametrize("name", FORMATS)
def test_turned_ink_stays_the_same_way_up(name):
    turned = Character((np.array([[10.0, 10], [90, 10], [90, 50]]),), rotation=90, mirror=True)
    (after,) = through(name, [turned])
    steps = np.diff(after.upright()[0], axis=0)
    assert np.sign(steps).tolist() == [[0, -1], [-1, 0]]
    assert after.strokes[0].min() >= 0
    assert (after.rotation, after.mirror) == ((90, True) if "json" in name else (0, False))


@pytest.mark.parametrize("name", ["json", "jsonl", "inkml"])
def test_line_breaks_survive(name):
    second = Character(TEN.strokes, "千", starts_line=True)
    assert Reading("", tuple(through(name, [TEN, second]))).text == "十\n千"


@pytest.mark.parametrize("name", ["json", "jsonl", "inkml"])
def test_words_and_deleted_ink_survive(name):
    written = [
        Character(TEN.strokes, "", kind="deleted"),
        Character(TEN.strokes, "ten", kind="word"),
    ]
    after = through(name, [*written, TEN])
    assert [(e.char, e.kind) for e in after] == [("", "deleted"), ("ten", "word"), ("十", "text")]
    assert Reading("", tuple(after)).text == "ten十"
    assert "which ink was deleted" in losses("tegaki", [Reading("", tuple(after))])


@pytest.mark.parametrize("name", ["json", "jsonl", "inkml"])
def test_drawings_and_spaces_survive(name):
    drawing = Character(TEN.strokes, "", kind="drawing")
    written = [drawing, TEN, drawing, Character(TEN.strokes, "a", starts_word=True)]
    after = through(name, written)
    assert [(each.char, each.kind) for each in after] == [(e.char, e.kind) for e in written]
    assert Reading("", tuple(after)).text == "十 a"
    assert {"spaces", "which ink is a drawing"} < set(losses("tegaki", [Reading("", tuple(after))]))


def test_ungrouped_ink_stays_so_in_inkml():
    page = parse_ink(b"<ink><trace>1 2</trace><trace>3 4</trace></ink>").characters
    assert [each.ungrouped for each in through("inkml", [*page, TEN])] == [True, False]


def test_a_users_own_fields_survive():
    line = b'{"id": 7, "note": {"by": NaN}, "strokes": [[[1, 2]]]}'
    record = json.loads(format_ink("jsonl", parse_ink(line).readings))
    assert (record["id"], record["note"]) == (7, {"by": None})


def test_the_box_passes_between_tegaki_and_zinnia():
    line = "(character (value 一)(width 800)(height 900)(strokes ((5 6)(70 8))))\n"
    as_xml = format_ink("tegaki", parse_ink(line.encode()).readings)
    assert format_ink("zinnia", parse_ink(as_xml.encode()).readings) == line


def test_losses_name_only_what_is_there():
    assert losses("inkml", [Reading("", (TEN,))]) == []
    assert losses("zinnia", [Reading("", (TEN,))])[:3] == ["times", "candidates", "writers"]


@pytest.mark.skipif(not shutil.which("zinnia_learn"), reason="needs Debian's zinnia-utils")
def test_zinnia_learns_from_what_we_write_and_reads_it_back(tmp_path):
    dense = np.linspace([0.0, 0.0], [0.001, 0.01], 3000)
    written = [
        TEN,
        Character((np.array([[-5.0, 0], [5, 0]]),), "一"),
        Character((dense, np.array([[0.005, 0.005]])), "("),
    ]
    (tmp_path / "ink.s").write_text(format_ink("zinnia", [Reading("", tuple(written))]), "utf-8")
    options = {"cwd": tmp_path, "check": True, "capture_output": True, "encoding": "utf-8"}
    subprocess.run(["zinnia_learn", "ink.s", "model"], **options)
    lines = subprocess.run(["zinnia", "-n1", "-m", "model", "ink.s"], **options).stdout.splitlines()
    assert [line.split()[0] for line in lines[1::2]] == ["十", "一", "（"]


json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=2),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["char", "score", "strokes"]), inner, max_size=3)
    ),
    max_leaves=8,
)
FIELDS = "format char candidates writer rotation mirror certainty strokes text notes characters"


@given(field=st.sampled_from(FIELDS.split()), value=json_values, outer=st.booleans())
def test_any_value_in_any_json_field_is_read_or_refused(field, value, outer):
    record = json.loads(format_ink("json", [Reading("", (TEN, TEN))]))
    (record if outer else record["characters"][0])[field] = value
    try:
        readings = parse_ink(json.dumps(record).encode()).readings
    except InktraceError as error:
        assert str(error).startswith("line 1")
    else:
        assert "NaN" not in format_ink("json", readings)


MOVED = replace(TEN, page=3, on_page=(1.1, 0.02, -40.0, 0.0, 0.9, 7.5, 1e-4, 0.0, 1.0))


def on_its_page(character):
    points = np.concatenate(character.strokes)[:, :2]
    placed = np.c_[points, np.ones(len(points))] @ np.reshape(character.on_page, (3, 3)).T
    return placed[:, :2] / placed[:, 2:]


@pytest.mark.parametrize("name", ["json", "jsonl", "inkml"])
def test_the_page_and_the_place_on_it_are_kept(name):
    first, moved = through(name, [TEN, MOVED])
    assert (first.page, first.on_page, moved.page, moved.on_page) == (1, (), 3, MOVED.on_page)
    assert "page" not in format_ink(name, [Reading("", (TEN,))])
    assert "places on the page" in losses("tegaki", [Reading("", (MOVED,))])


def test_ink_that_is_stood_upright_keeps_its_place_on_the_upright_page():
    turned = replace(MOVED, rotation=90, rectification=(1.2, 0.1, 0.0, 0.8))
    (after,) = through("inkml", [turned])
    x, y = on_its_page(turned).T
    shifts = on_its_page(after) - np.c_[-y, x]
    assert np.ptp(shifts, axis=0) == pytest.approx([0, 0], abs=1e-6)


@pytest.mark.parametrize("own", [{"page": "iv"}, {"page": 0}, {"page": 1}, {"on_page": True}])
def test_a_users_own_field_of_the_same_name_passes_through(own):
    document = parse_ink(json.dumps(own | {"strokes": [[[1, 2]]]}).encode())
    assert (document.characters[0].page, document.characters[0].on_page) == (1, ())
    assert own.items() <= json.loads(format_ink("jsonl", document.readings)).items()


def test_a_bad_place_on_the_page_is_refused():
    with pytest.raises(InktraceError, match='"on_page" must be nine finite numbers'):
        parse_ink(b'{"on_page": [1, 0, 0, 1], "strokes": [[[1, 2]]]}')


def test_every_id_in_inkml_is_unique():
    root = ElementTree.fromstring(format_ink("inkml", [Reading("", (TEN, MOVED))]))
    ids = [each.get("id") for each in root.iter() if each.get("id")]
    assert len(ids) == len(set(ids)) == 6
