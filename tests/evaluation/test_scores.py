import json
from dataclasses import replace

import numpy as np
import pytest

import inktrace
from inktrace import Candidate, Character, InktraceError, Reading
from inktrace.evaluation._evaluation import Evaluation
from inktrace.evaluation._labels import Labels, load_labels
from inktrace.evaluation._videos import prefix_of, score_video
from inktrace.paths import sort_inputs

CROSS = (np.array([[0.0, 50], [100, 50]]), np.array([[50.0, 0], [50, 100]]))


def cross(place, chars, strokes=CROSS):
    candidates = tuple(Candidate(char, 0.1) for char in chars)
    return Character(
        tuple(each + np.array((150 * place, 0)) for each in strokes), chars[0], candidates
    )


def score(true, read, name="a-1.mp4"):
    text = "".join(each.char for each in true)
    return score_video(Labels(text, tuple(true)), Reading(name, tuple(read)))


def test_misses_are_blamed_on_tracing_only_if_tracing_went_wrong():
    true = [cross(place, char) for place, char in enumerate("甲乙丙丁戊")]
    read = [cross(0, "甲"), cross(1, "己庚乙"), cross(2, "辛"), cross(4, "壬", CROSS[::-1])]
    result = score(true, read)
    assert [result.hits(top) for top in (1, 2, 3, 5)] == [1, 1, 2, 2]
    assert result.blame(5) == (2, 1)
    faults = [verdict.faults for verdict in result.verdicts]
    assert faults == [(), (), (), ("not found",), ("order errors: 1",)]
    assert (result.edits, result.length) == (4, 5)


def test_characters_in_one_place_on_two_sheets_are_kept_apart():
    assert score([cross(0, "甲"), cross(0, "乙")], [cross(0, "甲"), cross(0, "乙")]).hits(1) == 2


def test_a_false_character_costs_text_and_strokes_but_shifts_nothing():
    result = score([cross(1, "甲")], [cross(0, "乙"), cross(1, "甲")])
    assert (result.hits(1), result.edits, result.strokes.structure) == (1, 1, 2)


def labelled(folder, characters, **fields):
    records = [
        {"char": each.char, "strokes": [stroke.tolist() for stroke in each.strokes]}
        for each in characters
    ]
    (folder / "a.json").write_text(json.dumps({"characters": records} | fields))
    return load_labels(folder / "a.json")


@pytest.mark.parametrize(("moving", "structure", "found"), [(True, 0, True), (False, 2, False)])
def test_a_character_that_moved_is_found_by_its_time(tmp_path, moving, structure, found):
    strokes = [np.column_stack((each, (n, n + 1))) for n, each in enumerate(CROSS)]
    labels = labelled(tmp_path, [Character(tuple(strokes), "甲")], moving=moving)
    read = Character(tuple(each + np.array((400, 0, 0)) for each in strokes), "乙")
    result = score_video(labels, Reading("a.mp4", (read,)))
    (verdict,) = result.verdicts
    assert (result.strokes.structure, verdict.read is read) == (structure, found)
    assert (verdict.wrong, result.blame(5)) == ((), (not found, found))


@pytest.mark.parametrize(("running", "structure"), [(True, 0), (False, 1)])
def test_the_running_label_reaches_the_measure(tmp_path, running, structure):
    stop = np.array([[130.0, 90], [140, 100]])
    labels = labelled(tmp_path, [cross(0, "甲"), Character((stop,), "。")], running=running)
    read = (cross(0, "甲"), Character((stop + 2,), "。"))
    assert score_video(labels, Reading("a.mp4", read)).strokes.structure == structure


@pytest.mark.parametrize("fields", [{}, {"text": ""}])
@pytest.mark.parametrize("char", [None, ""])
def test_ink_that_is_no_text_counts_only_toward_tracing(tmp_path, char, fields):
    labels = labelled(tmp_path, [Character(CROSS, char)], **fields)
    results = Evaluation([score_video(labels, Reading("a.mp4", (cross(0, "甲"),)))])
    record = next(results.records())
    assert (record["stroke_accuracy"], record["characters"], record["top1"]) == (1, 0, None)
    assert (record["edits"], record["text_length"], record["tracing_misses"]) == (1, 0, 0)
    assert results.worst_cases() == []


@pytest.mark.parametrize(
    ("strokes", "kept", "false"),
    [
        ((CROSS[1][::-1], CROSS[0]), 1, 0),
        ((CROSS[0] + (0, 3.9), CROSS[1]), 1, 0),
        ((CROSS[0],), 34 / 64, 0),  # two points of the other stroke lie within reach
        ((*CROSS, np.array([[0.0, 80], [30, 80]])), 1, 0.15),
        ((), 0, 0),
    ],
)
def test_ink_is_kept_or_false_whatever_its_order(strokes, kept, false):
    results = Evaluation([score([cross(0, "甲")], [cross(0, "甲", strokes)] * bool(strokes))])
    record = next(results.records())
    assert (record["ink_kept"], record["false_ink"]) == pytest.approx((kept, false))
    assert results.tables()[2].rows == [["a", f"{kept:.1%}", f"{false:.1%}", "–"]]


def test_stroke_counts_are_right_or_wrong_for_each_video(tmp_path):
    labels = labelled(tmp_path, [], text="十", count=2)
    readings = (Reading("a-1.mp4", (cross(0, "十"),) * times) for times in range(3))
    results = Evaluation([score_video(labels, each) for each in readings])
    total = list(results.records())[-1]
    assert (total["stroke_counts"], total["stroke_counts_right"], total["ink_kept"]) == (3, 1, None)
    assert results.tables()[2].rows == [["a", "–", "–", "1 of 3"]]


@pytest.mark.parametrize(("label", "errors"), [('{"text": ""}', 0), ('{"characters": []}', 2)])
def test_a_drawing_is_at_fault_only_where_the_labels_say_that_there_is_no_ink(
    tmp_path, label, errors
):
    (tmp_path / "a.json").write_text(label)
    drawn = Reading("a.mp4", (Character(CROSS, "", kind="drawing"),))
    assert score_video(load_labels(tmp_path / "a.json"), drawn).strokes.total == errors


def test_labels_of_text_alone_measure_reading_alone(tmp_path):
    (tmp_path / "a.json").write_text('{"text": "甲\\n乙"}', encoding="utf-16")
    result = score_video(load_labels(tmp_path / "a.json"), Reading("a.mp4", (cross(3, "乙"),)))
    record = next(Evaluation([result]).records())
    assert (record["stroke_accuracy"], record["top1"]) == (None, 0.5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"text": \n', "line 1: broken JSON"),
        ('{"text": [5]}', '"text" must be a string'),
        ("[]", "holds no labels"),
        ('{"format": 9, "text": ""}', "newer"),
        ('{"characters": [{"strokes": [[[NaN, 1]]]}]}', "character 1"),
        ("[" * 100_000, "nested too deeply"),
        ('{"text": "", "running": "yes"}', '"running" must be true or false'),
        ('{"text": "", "count": "many"}', '"count" must be a whole number'),
        ('{"moving": true, "characters": [{"strokes": [[[0, 1]]]}]}', "character 1: .*its time"),
    ],
    ids=range(9),
)
def test_bad_labels_are_refused_by_name(tmp_path, content, cause):
    (tmp_path / "a.json").write_text(content)
    with pytest.raises(InktraceError, match=f"a.json: .*{cause}"):
        load_labels(tmp_path / "a.json")


@pytest.mark.parametrize(
    ("name", "prefix"),
    [
        ("x/desk-00.mp4", "desk"),
        ("hard-lamp-07.mp4", "hard-lamp"),
        ("IMG_2024_0131.MOV", "IMG"),
        ("pen-tian.mp4", "pen"),
        ("take3.mp4", "take"),
        ("007.mp4", "007"),
    ],
)
def test_prefix(name, prefix):
    assert prefix_of(name) == prefix


def test_totals_weigh_strokes_and_the_worst_case_comes_first():
    good = score([cross(0, "甲"), cross(1, "乙")], [cross(0, "甲"), cross(1, "丙乙")])
    bad = score([cross(0, "丁")], [cross(0, "戊", (CROSS[0], CROSS[1][::-1]))], "b-1.mp4")
    results = Evaluation([good, bad, replace(good, name="a-2.mp4")])
    tracing, reading, *_ = results.tables()
    assert [(row[0], row[-1]) for row in tracing.rows] == [
        ("a", "100.0%"), ("b", "50.0%"), ("all", "90.0%")
    ]  # fmt: skip
    assert reading.rows[-1][1:4] == ["5", "40.0%", "80.0%"]
    worst = results.worst_cases()[0]
    assert (worst.name, worst.wrong) == ("b-1.mp4", [1])


def test_inputs_are_sorted_by_kind(tmp_path):
    for name in ("a.mp4", "a.json", "b.mp4", "bare/c.mp4"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(b"\0\0\0\x18ftyp")
    (tmp_path / "ink").write_text(json.dumps({"strokes": [[[0, 0]]]}))
    inputs = sort_inputs(str(tmp_path / name) for name in ("", "ink", "bare", "gone"))
    assert inputs.videos == [str(tmp_path / "a.mp4")]
    assert inputs.unlabelled == [str(tmp_path / "b.mp4")]
    assert inputs.inks == [str(tmp_path / "ink")]
    bare, gone = inputs.failures
    assert "no video here has labels" in bare.error
    assert "no such file" in gone.error


def test_cards_are_headed_by_the_label_and_every_character_not_found_has_one():
    misread = score_video(Labels("甲", ()), Reading("a.mp4", (cross(0, "乙"),)))
    unfound = score_video(Labels("丙" * 50, ()), Reading("b.mp4", ()))
    cases = Evaluation([misread, unfound]).worst_cases()
    assert [each.label for each in cases] == [*"丙" * 50, "甲"]


def test_the_report_has_bad_lines_and_the_files_that_failed(call, tmp_path):
    record = {"text": "甲乙丙", "strokes": [each.tolist() for each in CROSS]}
    (tmp_path / "lines.jsonl").write_text(json.dumps(record))
    assert call("evaluate", "lines.jsonl", "gone.mp4", "-o", "a.html").returncode == 1
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "<b>甲乙丙</b><span>lines.jsonl, line 1" in page and "gone.mp4: no such file" in page


@pytest.mark.parametrize(("corrected", "own"), [("十", 1), ("千", 0)])
def test_labels_that_read_wrote_are_called_that(call, monkeypatch, tmp_path, corrected, own):
    monkeypatch.setitem(vars(inktrace), "read", lambda *_, **__: Reading("", (cross(0, "十"),)))
    (tmp_path / "a.mp4").touch()
    saved = call("read", "a.mp4", "--json").stdout
    (tmp_path / "a.json").write_text(saved.replace("十", corrected, 2), "utf-8")
    done = call("evaluate", "a.mp4", "--json", "-o", "a.html")
    assert json.loads(done.stdout.splitlines()[-1])["own_labels"] == own
    page = (tmp_path / "a.html").read_text("utf-8")
    assert [each.count("own output") for each in (done.stderr, page)] == [own, own]
