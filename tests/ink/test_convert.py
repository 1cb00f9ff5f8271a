import json

import pytest

from inktrace import InktraceError
from inktrace.views._outputs import check_output

LINE = (
    '{"char": "十", "strokes": [[[100, 500, 0], [900, 500, 1]], [[500, 100, 2], [500, 900, 3]]]}\n'
)


@pytest.fixture
def ink(tmp_path):
    path = tmp_path / "十 ten.jsonl"
    path.write_text(LINE, "utf-8")
    return path


def test_there_and_back(run, ink, tmp_path):
    there = run("convert", ink, "-o", tmp_path / "out.INKML")
    assert (there.returncode, there.stdout, there.stderr) == (0, "", "")
    back = run("convert", tmp_path / "out.INKML", env={"LC_ALL": "C"})
    assert json.loads(back.stdout) == json.loads(LINE) | {"candidates": []}


def test_one_bad_input_does_not_stop_the_others_and_losses_are_told(call, ink, tmp_path):
    result = call("convert", "absent.xml", ink, "--to", "tomoe", "-o", "out.xml")
    assert result.returncode == 1
    assert result.stderr.splitlines() == [
        "inktrace: absent.xml: cannot read: No such file or directory",
        "inktrace: out.xml: not kept: times",
    ]
    assert "<dictionary>" in (tmp_path / "out.xml").read_text("utf-8")


def test_an_input_is_never_overwritten(call, ink):
    result = call("convert", ink, "-o", ink)
    assert result.returncode == 1 and "is also an input" in result.stderr
    assert ink.read_text("utf-8") == LINE


def test_an_unknown_ending_is_refused_with_the_known_ones(tmp_path):
    with pytest.raises(InktraceError, match=r"use one of \.jsonl"):
        check_output(tmp_path / "out.pot", [])
