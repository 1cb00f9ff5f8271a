"""Folders, standard input and ungrouped ink, in every command that takes ink."""

import gzip
import json
from pathlib import Path

import numpy as np
import pytest

from inktrace.paths import find_ink
from inktrace.recognition import load_profile

TEN = [[[10, 50], [90, 50]], [[50, 10], [50, 90]]]
TWO = [[[25, 30], [75, 30]], [[10, 75], [90, 75]]]
SIGNED = "".join(
    json.dumps({"char": "十", "writer": writer, "strokes": strokes}) + "\n"
    for writer, strokes in (("Aki", TEN), ("Bo", TEN[::-1]))
).encode()


def page(*characters):
    """A notebook with the characters side by side."""
    moved = (np.add(s, [120 * n, 0]).ravel() for n, each in enumerate(characters) for s in each)
    strokes = "".join(f"<stroke>{' '.join(map(str, each))}</stroke>" for each in moved)
    return f"<xournal><page><layer>{strokes}</layer></page></xournal>".encode()


def test_what_a_folder_means(tmp_path):
    names = "a.jsonl b.XML.gz c.mp4 c.json c.inkml ._a.jsonl a.xopp~ notes.txt unipen.dat"
    for name in names.split():
        (tmp_path / name).write_text(".VERSION 1.0" if name == "unipen.dat" else "[1]")
    (tmp_path / "inner.json").mkdir()

    def found(**options):
        return " ".join(Path(each).name for each in find_ink([str(tmp_path), "-"], **options))

    assert found() == "a.jsonl b.XML.gz c.inkml unipen.dat -"
    assert found(videos=True) == "c.mp4 a.jsonl b.XML.gz unipen.dat -"


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("convert --to text", "十十"),
        ("recognize", "十十"),
        ("check", "1. 十: no fault"),
        ("learn --profile mine", "learned 2 samples"),
        ("evaluate --json", '"characters": 2'),
        ("compare --engine default --json", '"samples": 2'),
        ("identify --known ink --json", '"characters": 2'),
    ],
)
def test_a_folder_and_standard_input(call, command, expected):
    for folder in ("ink", "empty"):
        Path(folder).mkdir()
    Path("ink/a.jsonl").write_bytes(SIGNED)
    piped = call(*command.split(), "-", stdin=gzip.compress(SIGNED))
    listed = call(*command.split(), "empty", "ink")
    assert (piped.returncode, listed.returncode) == (0, 1)
    assert expected in piped.stdout and expected in listed.stdout
    assert "empty: there are no " in listed.stderr


def test_a_labelled_line_is_measured_and_read(call):
    line = {"text": "二十", "counts": [2, 2], "strokes": TWO + np.add(TEN, [120, 0]).tolist()}
    data = json.dumps(line).encode()
    score = json.loads(call("evaluate", "-", "--json", stdin=data).stdout)
    assert (score["kind"], score["edits"], score["grouping_accuracy"]) == ("lines", 0, 1)
    assert call("recognize", "-", "--lines", stdin=data).stdout == "二十\n"


@pytest.mark.parametrize("around", ["{}", "<traceGroup>{}</traceGroup>"])
def test_inkml_that_does_not_group_by_character_is_split_with_no_flag(call, around):
    strokes = TWO + np.add(TEN, [120, 0]).tolist()
    traces = "".join(f"<trace>{', '.join(f'{x} {y}' for x, y in each)}</trace>" for each in strokes)
    Path("a.inkml").write_text(
        f'<ink xmlns="http://www.w3.org/2003/InkML">{around.format(traces)}</ink>'
    )
    assert call("recognize", "a.inkml").stdout == "二十\n"
    assert call("convert", "a.inkml", "-o", "a.svg").returncode == 0


def test_a_file_of_a_folder_is_an_input(call):
    Path("a.jsonl").write_bytes(SIGNED)
    assert "a.jsonl: is also an input" in call("convert", ".", "-o", "a.jsonl").stderr


def test_a_notebook_is_written_packed_and_read_again(call):
    done = call("convert", "-", "-o", "a.xopp", stdin=SIGNED)
    assert done.stderr == "inktrace: a.xopp: not kept: labels, writers\n"
    assert gzip.decompress(Path("a.xopp").read_bytes()).count(b"<page ") == 2
    lines = call("convert", "a.xopp").stdout.splitlines()
    assert [json.loads(line)["strokes"] for line in lines] == [TEN, TEN[::-1]]


@pytest.mark.parametrize(
    ("written", "expect", "learned"),
    [
        ((TWO, TEN), "二十", [("二", 2), ("十", 2)]),
        ((TEN, TEN), "✚", [("✚", 2)]),  # the same ink twice is one sample
        ((TWO, TEN), "✚", [("✚", 4)]),
    ],
)
def test_learn_splits_a_page_as_the_expected_text_says(call, written, expect, learned):
    call("learn", "-", "--expect", expect, "--profile", "mine", stdin=page(*written))
    samples = load_profile(Path("mine"))
    assert [(each.label, len(each.first_point) - 1) for each in samples] == learned
