"""What each edit does to the saved file, on shapes that are worked out by hand."""

import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from inktrace import InktraceError, evaluate
from inktrace.evaluation import load_labels
from inktrace.ink.formats import reading_from_json
from inktrace.web.label._labelling import Labelling

RELEASES = Path(__file__).parents[2] / "release"


@pytest.fixture
def opened(folder, traced, saved):
    """opened(labels) gives edit(name, *numbers of strokes, **fields), which gives the file."""

    def opened(labels=None):
        if labels is not None:
            (folder / "a.json").write_text(json.dumps(labels))
        labelling = Labelling(str(folder / "a.mp4"), None, pytest.fail)
        if labelling.draft is None:
            labelling.start_from(reading_from_json(traced))

        def edit(name, *numbers, **fields):
            ids = [each.id for n, each in enumerate(labelling.draft.marks) if n in numbers]
            labelling.edit(name, {"strokes": ids, **fields})
            return saved()

        return edit

    return opened


def of(record, name):
    return [each.get(name) for each in record["characters"]]


def stroke(record, number):
    return [each for strokes in of(record, "strokes") for each in strokes][number]


def test_only_what_was_mended_or_confirmed_is_called_so(opened):
    edit = opened()
    assert of(edit("name", 0, char="七"), "confirmed") == [[False] * 3, [False]]
    edit("reverse", 3)
    record = edit("confirm", 1, value=True)
    assert of(record, "confirmed") == [[False, True, False], [True]]
    assert of(record, "certainty") == [[0.5, 1, 0.9], [1]]
    assert of(opened()("save"), "confirmed") == of(record, "confirmed")


@pytest.mark.parametrize(
    ("name", "fields", "points"),
    [
        ("reverse", {}, [[80, 140, 1], [80, 80, 1.2], [80, 60, 1.5]]),
        ("split", {"at": 1.5}, [[80, 60, 1], [80, 80, 1.3], [80, 110, 1.4]]),
        ("retime", {"end": 2}, [[80, 60, 1], [80, 80, 1.6], [80, 140, 2]]),
        ("retime", {"start": 3.8}, [[80, 60, 3.8], [80, 80, 3.92], [80, 140, 4]]),
        ("retime", {"end": 1}, [[80, 60, 0.5], [80, 80, 0.8], [80, 140, 1]]),
        # On one frame it keeps the old changes of speed, and on several it takes their times.
        (
            "redraw",
            {"line": [[0, 0, 3], [10, 0, 3], [40, 0, 3]]},
            [[0, 0, 1], [10, 0, 1.3], [40, 0, 1.5]],
        ),
        (
            "redraw",
            {"line": [[0, 0, 1], [10, 0, 1.4], [40, 0, 1.4], [50, 0, 1.9]]},
            [[0, 0, 1], [10, 0, 1.1], [40, 0, 1.4], [50, 0, 1.9]],
        ),
        (
            "extend",
            {"line": [[80, 44, 3], [80, 52, 3]]},
            [[80, 44, 0.9], [80, 52, 0.95], [80, 60, 1], [80, 80, 1.3], [80, 140, 1.5]],
        ),
        (
            "extend",
            {"line": [[80, 172, 3], [80, 156, 3]]},
            [[80, 60, 1], [80, 80, 1.3], [80, 140, 1.5], [80, 156, 1.6], [80, 172, 1.7]],
        ),
    ],
)
def test_the_points_and_times_of_a_mended_stroke(opened, name, fields, points):
    assert stroke(opened()(name, 2, **fields), 2) == points


def test_join_undoes_a_split(opened):
    edit = opened()
    before = stroke(edit("save"), 2)
    edit("split", 2, at=1)
    assert stroke(edit("join", 2), 2) == before


def test_a_stroke_follows_its_time_and_its_character_keeps_its_place_in_the_text(opened):
    record = opened()("retime", 3, start=0, end=0.1)
    assert (record["text"], of(record, "char")) == ("十一", ["一", "十"])
    assert reading_from_json(record).text == "十一"


def test_regrouping_carries_strokes_into_the_frame_of_their_new_character(opened, traced):
    traced["characters"][1]["on_page"] = [1, 0, -100, 0, 1, 5, 0, 0, 1]
    record = opened()("group", 0, 1, 2, 3)
    assert (record["moving"], record["text"], stroke(record, 3)[0]) == (True, "十", [180, 105, 2])


def test_ink_that_the_tracer_puts_outside_the_frame_means_a_moving_camera(opened, traced):
    traced["characters"][1]["strokes"][0][0][0] = 500
    assert opened()("confirm", 0, value=True)["moving"]


def test_a_flight_stays_before_its_stroke_and_in_the_air(opened, traced):
    traced["characters"][0]["flights"] = [[], [], [[100, 80, 0.8], [90, 70, 0.9]]]
    edit = opened()
    edit("join", 0)
    assert of(edit("retime", 1, start=0.85), "flights") == [[[], [[100, 80, 0.8]]], None]


@pytest.mark.parametrize(
    ("text", "chars"),
    [
        ("七\n二", ["七", "二"]),
        ("say yes", ["say", "yes"]),
        ("七二三", ["十", "一"]),
        ("", [None, None]),
    ],
)
def test_the_text_labels_the_characters_if_it_fits_them(opened, folder, text, chars):
    record = opened()("text", text=text)
    assert (of(record, "char"), load_labels(folder / "a.json").text) == (chars, text)


def test_a_text_that_was_given_waits_for_the_strokes_to_be_grouped(opened):
    edit = opened({"text": "一丨二", "count": 3, "pen": "brush"})
    record = edit("part", 2)
    assert (of(record, "char"), record["count"], record["pen"]) == ([*"一丨二"], 3, "brush")
    assert edit("delete", 3)["text"] == "一丨"


def test_strokes_without_times_get_none_until_they_are_given_some(opened):
    strokes = [[[10, 10], [20, 10], [50, 10]], [[30, 0], [30, 40]]]
    edit = opened({"characters": [{"char": "十", "strokes": strokes, "id": 7}]})
    with pytest.raises(InktraceError, match="every stroke needs its times"):
        edit("flags", moving=True, running=False)
    record = edit("reorder", 0, later=True)
    assert (of(record, "strokes"), of(record, "id")) == ([strokes[::-1]], [7])
    edit("retime", 1, start=1)
    assert stroke(edit("retime", 1, end=2), 1) == [[10, 10, 1], [20, 10, 1.25], [50, 10, 2]]


def test_no_ink_is_a_label_too_and_can_be_drawn_on(opened, folder):
    opened()("delete", 0, 1, 2, 3)
    assert load_labels(folder / "a.json").blank
    record = opened()("add", line=[[10, 10, 1], [50, 10, 1]])
    assert of(record, "strokes") == [[[[10, 10, 0.7], [50, 10, 1]]]]


@pytest.fixture
def guessed(traced):
    """The tracer's reading, with two candidates for each character."""
    for each, second in zip(traced["characters"], "七ー", strict=True):
        each["candidates"] = [{"char": each["char"], "score": 0.6}, {"char": second, "score": 0.3}]
    return traced


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("name", {"char": "千"}),
        ("name", {"char": ""}),
        ("text", {"text": "千一"}),
        ("classify", {"kind": "drawing"}),
        ("classify", {"kind": "deleted"}),
    ],
)
def test_a_correction_leaves_none_of_the_tracers_guesses_to_be_scored(
    guessed, opened, folder, tmp_path, name, fields
):
    (truth := tmp_path / "truth").mkdir()
    (truth / "a.json").write_text(json.dumps(guessed))
    edit = opened()

    record = edit(name, 0, **fields)

    total = evaluate(str(truth), results=str(folder / "a.json")).total
    assert (total["top1"], total["top5"]) == (0.5, 0.5)
    assert [len(each or ()) for each in of(record, "candidates")] == [0, 2]
    assert [len(each) for each in of(edit("undo"), "candidates")] == [2, 2]


def test_the_editor_still_offers_the_guesses_for_a_corrected_label(guessed, labelling):
    client = labelling()
    path = f"{client.video}/labels"
    client.until(lambda: hasattr(client.ask("GET", path), "characters"))
    body = json.dumps({"revision": client.ask("GET", path).revision, "text": "千一"})
    assert client.ask("POST", f"{client.video}/edits/text", body).status == 200
    first = client.ask("GET", path).characters[0]
    assert (first["char"], first["guesses"]) == ("千", ["十", "七"])


@pytest.mark.parametrize("name", ["0.1.0/labels", "87af107/labels", "87af107/every-field"])
def test_files_of_earlier_releases_are_saved_whole(folder, monkeypatch, saved, name):
    monkeypatch.setattr("inktrace.web.label._labelling.check_fit", lambda *_: None)
    (folder / "a.json").write_bytes((RELEASES / f"{name}.json").read_bytes())
    before = saved()
    Labelling(str(folder / "a.mp4"), None, pytest.fail).edit("save", {})
    after = saved()
    for old, new in zip(before.pop("characters"), after.pop("characters"), strict=True):
        assert new | old == new
    assert after | before == after | {"source": before.get("source", "a.mp4")}


TIMES = st.sampled_from([-1, 0, 0.2, 0.45, 1.5, 2.5, 4, 99])
POINTS = st.tuples(st.sampled_from([-900, 0, 80, 300]), st.sampled_from([0, 100]), TIMES).map(list)
NAMES = "confirm delete reverse join split retime reorder redraw extend add group part name"
NAMES += " classify text flags undo redo"
FIELDS = st.fixed_dictionaries(
    {
        **dict.fromkeys(["value", "later", "moving", "running"], st.booleans()),
        **dict.fromkeys(["char", "text"], st.sampled_from(["", "七", "ab", "七\n二", "\0\ud800"])),
        "kind": st.sampled_from(["text", "drawing", "deleted", 7]),
        "at": TIMES,
        "line": st.lists(POINTS, max_size=3),
    },
    optional={"start": TIMES, "end": TIMES},
)
EDITS = st.tuples(st.sampled_from(NAMES.split()), st.sets(st.integers(0, 3), max_size=2), FIELDS)


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(EDITS, min_size=8, max_size=12), st.booleans())
def test_whatever_is_done_the_file_opens_again_as_it_was_left(opened, folder, edits, timed):
    strokes = [[[10, 10, 1], [20, 10, 2]], [[5, 5, 2]], [[0, 0, 3], [9, 9, 3]]]
    characters = [{"strokes": [[p[: 2 + timed] for p in e] for e in strokes]}]
    edit = opened({"characters": characters})
    record = edit("save")
    for name, numbers, fields in edits:
        try:
            record = edit(name, *numbers, **fields)
        except InktraceError as error:
            assert "\n" not in str(error)
    for each in (e for c in record.get("characters", []) for e in c["strokes"]):
        assert [p[2:] for p in each] == sorted(p[2:] for p in each)
    if "characters" in record:
        again = opened()("save")
        assert (again["text"], of(again, "strokes")) == (record["text"], of(record, "strokes"))
