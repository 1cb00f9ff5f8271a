"""``load``, ``save`` and ``check`` from Python."""

from dataclasses import replace
from pathlib import Path

import pytest

import inktrace
from inktrace import InktraceError

SAMPLES = Path(__file__).parents[2] / "samples"


@pytest.mark.parametrize("ending", [".json", ".jsonl", ".inkml", ".html"])
def test_what_is_saved_loads_again(tmp_path, ending):
    (reading,) = inktrace.load(SAMPLES / "greeting.json")
    inktrace.save(tmp_path / f"a{ending}", reading)
    (again,) = inktrace.load(tmp_path / f"a{ending}")
    assert again.text == "你好世界"
    assert again.characters[3].strokes[0] == pytest.approx(reading.characters[3].strokes[0])


def test_save_never_replaces_labels(tmp_path):
    (tmp_path / "a.mp4").write_text("a video")
    (tmp_path / "a.json").write_text('{"text": "十"}', encoding="utf-8")
    with pytest.raises(InktraceError, match="would replace the labels"):
        inktrace.save(tmp_path / "a.json", inktrace.load(SAMPLES / "eternity.json"))


def test_check_takes_characters_at_hand_as_it_takes_their_file(tmp_path):
    (right,) = inktrace.load(SAMPLES / "eternity.json")[0].characters
    wrong = replace(
        right, strokes=(right.strokes[0], *right.strokes[1:-1], right.strokes[-1][::-1])
    )
    inktrace.save(tmp_path / "a.jsonl", [right, wrong])
    for given in [right, wrong], tmp_path / "a.jsonl", tmp_path:
        checked = inktrace.check(given, "永")
        faults = [[(f.kind, f.stroke) for f in each.feedback.faults] for each in checked]
        assert faults == [[], [("direction", 5)]]


@pytest.mark.parametrize(
    "job", [inktrace.load, inktrace.check, inktrace.measure, inktrace.evaluate]
)
@pytest.mark.parametrize("given", ["gone.json", 7])
def test_bad_input_is_one_line(job, given):
    with pytest.raises(InktraceError, match=f"^{given}[^\n]*$"):
        job(given)
