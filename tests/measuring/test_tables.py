"""The tables of `measure`, on strokes worked out by hand."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

import inktrace
from inktrace import Character, InktraceError, Reading

ACROSS = np.array([(0, 50, 1.0), (20, 50, 1.2), (100, 50, 1.4)])
DOWN = np.array([(50, 0, 1.9), (50, 100, 2.4)])
TEN = Character((ACROSS, DOWN), "十", certainty=(0.9, 0.4))
UNSEEN = np.empty((0, 3))


def later(character, seconds, **changes):
    strokes = tuple(each + np.array((0, 0, seconds)) for each in character.strokes)
    return replace(character, strokes=strokes, **changes)


def column(name, ink, **options):
    return [row[name] for row in inktrace.measure(ink, **options)]


def test_a_row_for_each_stroke():
    first, second = inktrace.measure(Reading("a.mp4", (TEN,)))
    assert first == {
        "source": "a.mp4", "page": 1, "character": 1, "char": "十", "kind": "text", "stroke": 1,
        "start": 1, "duration": 0.4, "pause": None, "length": 100, "width": 100, "height": 0,
        "mean_speed": 250, "peak_speed": 400, "certainty": 0.9, "unit": "px",
    }  # fmt: skip
    assert (second["stroke"], second["pause"], second["peak_speed"]) == (2, 0.5, 200)


def test_a_pause_follows_the_stroke_before_in_time_and_on_the_same_clock():
    dot = np.array([(0, 0, 6.0), (1, 0, 6.1)])
    dotted = replace(TEN, strokes=(ACROSS, DOWN, dot))
    assert column("pause", [dotted, later(TEN, 2)]) == [None, 0.5, 1.6, 0.6, 0.5]
    assert column("pause", [TEN, TEN]) == [None, 0.5, None, 0.5]


def test_ink_without_times_has_lengths_but_no_samples():
    untimed = Character((ACROSS[:, :2], DOWN[:1]))
    rows = inktrace.measure(untimed)
    assert [(e["length"], e["duration"], e["peak_speed"]) for e in rows] == [
        (100, None, None),
        (0, 0, None),
    ]
    with pytest.raises(InktraceError, match="character 1, stroke 1: has no times"):
        inktrace.measure(untimed, points=True)


def test_lengths_are_on_the_page_whatever_the_camera_did():
    zoomed = Character(
        tuple(each * (2, 2, 1) + (0, 0, 2) for each in TEN.strokes),
        on_page=(0.5, 0, 200, 0, 0.5, 0, 0, 0, 1),
    )
    assert column("length", [TEN, zoomed]) == [100] * 4
    slanted = Character(tuple(e * (2, 0.5, 1) for e in TEN.strokes), rectification=(0.5, 0, 0, 2))
    assert column("length", slanted) == [100, 100]
    assert column("height", replace(TEN, rotation=90)) == [100, 0]


def test_samples_are_even_and_in_the_air_only_where_the_tip_was_seen():
    seen = np.array([(90, 40, 1.5), (80, 30, 1.6)])
    rows = inktrace.measure(replace(TEN, flights=(UNSEEN, seen)), points=True, rate=10)
    assert [row["time"] for row in rows] == [n / 10 for n in (*range(10, 17), *range(19, 25))]
    in_the_air = [(e["stroke"], e["x"], e["y"]) for e in rows if not e["pen_down"]]
    assert in_the_air == [(2, 90, 40), (2, 80, 30)]
    assert (rows[3]["x"], rows[3]["speed"]) == (60, 400)
    assert set(column("pen_down", TEN, points=True)) == {1}


def test_too_many_samples_are_refused_at_once():
    with pytest.raises(InktraceError, match="the limit is 1,000,000"):
        inktrace.measure(Character((ACROSS * (1, 1, 1e30),)), points=True)


def test_csv_keeps_text_as_text_and_one_bad_input_costs_no_other(call, tmp_path):
    inktrace.save(tmp_path / "a.json", Reading('=a,"b"\x1b.mp4', (TEN, later(TEN, 2, char="+"))))
    done = call("measure", "gone.json", "a.json", "-o", "t.csv", "-o", "t.jsonl")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert (tmp_path / "t.csv").read_bytes().startswith(b'\xef\xbb\xbf"source","page"')
    with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["char"] for row in rows] == ["十", "十", "'+", "'+"]
    assert (rows[0]["source"], rows[0]["pause"]) == ('\'=a,"b"\x1b.mp4', "")
    lines = (tmp_path / "t.jsonl").read_text("utf-8").splitlines()
    assert [*map(json.loads, lines)] == inktrace.measure(tmp_path / "a.json")
    printed = call("measure", "a.json").stdout
    assert printed.count("\n") == 5 and "\x1b" not in printed


def test_an_earlier_table_outlasts_a_run_that_fails(call, tmp_path):
    (tmp_path / "t.csv").write_text("earlier")
    assert call("measure", "gone.json", "-o", "t.csv").returncode == 1
    assert (tmp_path / "t.csv").read_text() == "earlier"


@pytest.mark.parametrize("pause", [0.5, 0.012, 0.003, 0])
def test_svc_parts_every_two_strokes_and_its_time_rises(call, tmp_path, pause):
    strokes = ACROSS, DOWN - np.array((0, 0, 0.5 - pause)), np.array([(9, 9, 2.501), (9, 8, 2.502)])
    inktrace.save(tmp_path / "a.json", Character(strokes))
    assert call("measure", "a.json", "--length", 10, "-o", "pen.svc").returncode == 0
    count, *lines = (tmp_path / "pen.svc").read_text().splitlines()
    x, y, seconds, down, *_ = samples = np.loadtxt(lines).T
    assert samples.shape == (7, int(count)) and samples.min() == 0
    assert (np.diff(seconds) > 0).all() and np.count_nonzero(np.diff(down)) == 4
    assert (x[40], seconds[40]) == (10, 0.4)
    assert y.argmax() < y.argmin()  # a tablet's y goes up


def test_each_recording_gets_an_svc_file_of_its_own(call, tmp_path):
    inktrace.save(tmp_path / "all.json", [Reading(e, (TEN,)) for e in ("x/a.mp4", "y/a.mp4")])
    assert "written as 2 files" in call("measure", "all.json", "-o", "pen.svc").stderr
    assert {each.name for each in tmp_path.glob("*.svc")} == {"pen-a.svc", "pen-a-2.svc"}


def test_the_report_plots_each_stroke_and_what_was_seen_in_the_air(call, tmp_path):
    flown = replace(TEN, char="<b>", flights=(UNSEEN, np.array([(90, 40, 1.5)])))
    inktrace.save(tmp_path / "a.html", flown)
    page = (tmp_path / "a.html").read_text("utf-8")
    assert (page.count('class="down"'), page.count('class="air"')) == (2, 1)
    assert "in px/s" in page and "&lt;b&gt;</text>" in page
    call("measure", "a.html", "--length", 10, "-o", "b.html")
    assert "in mm/s" in (tmp_path / "b.html").read_text("utf-8")
