"""``evaluate --results``: readings from a file are scored, and nothing is traced."""

import json

import pytest

import inktrace

ACROSS, DOWN = [[0, 50, 0.0], [100, 50, 0.4]], [[50, 0, 0.7], [50, 100, 1.0]]


def reading(source=None, strokes=(ACROSS, DOWN), char="十"):
    record = {"text": char, "characters": [{"char": char, "strokes": strokes}]}
    return record | ({"source": source} if source else {})


def save(path, *records):
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(json.dumps(each) + "\n" for each in records))
    return path


@pytest.fixture
def labels(tmp_path):
    """There are no videos, so anything that tried to trace would fail."""
    for name in "a-1", "a-2":
        save(tmp_path / "set" / f"{name}.json", reading())
    return tmp_path / "set"


def total(done):
    return json.loads(done.stdout.splitlines()[-1])


def test_results_are_matched_by_stem_from_any_system(call, labels, tmp_path):
    late = [[x, y, seconds + 0.03] for x, y, seconds in DOWN]
    results = reading("C:\\takes\\a-2.MOV", (ACROSS, late)), reading("/x/a-1.mp4", (ACROSS,), "一")
    done = call("evaluate", labels, "--results", save(tmp_path / "r.jsonl", *results), "--json")
    found = total(done)
    assert (done.returncode, done.stderr) == (0, "")
    assert (found["stroke_accuracy"], found["top1"], found["edits"]) == (0.75, 0.5, 1)
    assert (found["lift_precision"], found["lift_recall"]) == (1, 0.5)
    assert found["pause_error_median"] == pytest.approx(0.03)
    assert found["intervals"]["stroke_accuracy"] == [0.5, 1]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ([], "has no result"),
        ([reading("a-2.mp4")] * 2, "has 2 results"),
        ([{"source": "a-2.mp4", "error": "a-2.mp4: is empty"}], "is an error (is empty)"),
    ],
)
def test_a_video_without_one_result_counts_against_the_score(call, labels, tmp_path, second, cause):
    results = save(tmp_path / "r.jsonl", reading("a-1.mp4"), *second)
    done = call("evaluate", labels, "--results", results, "--json")
    assert (done.returncode, total(done)["stroke_accuracy"]) == (1, 0.5)
    assert cause in done.stderr and done.stderr.count("\n") == 1


def test_results_of_another_set_are_refused_in_one_line(call, labels, tmp_path):
    done = call("evaluate", labels, "--results", save(tmp_path / "r.jsonl", reading("b.mp4")))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)


def test_another_program_may_give_only_text(labels, tmp_path):
    records = [{"source": "a-1.mp4", "text": "十"}, {"source": "a-2.mp4", "text": "十一"}]
    found = inktrace.evaluate(labels, results=save(tmp_path / "r.jsonl", *records))
    assert (found.total["character_error_rate"], found.total["stroke_accuracy"]) == (0.5, 0)


def test_a_second_labellers_folder_is_scored_as_it_is(labels, tmp_path):
    save(tmp_path / "second" / "a-1.json", reading())
    save(tmp_path / "second" / "a-2.json", reading(strokes=(DOWN, ACROSS)))
    found = inktrace.evaluate(labels, results=tmp_path / "second").total
    assert (found["order_errors"], found["stroke_accuracy"], found["top1"]) == (1, 0.75, 1)


def test_namesakes_are_told_apart_by_their_folders(tmp_path):
    folders = [save(tmp_path / e / "take.json", reading(char=e)).parent for e in "甲乙"]
    results = save(tmp_path / "r.jsonl", *(reading(f"old/{e}/take.mp4", char=e) for e in "乙甲"))
    assert inktrace.evaluate(folders, results=results).total["edits"] == 0


def test_the_results_are_never_replaced_by_an_output(call, labels, tmp_path):
    results = save(tmp_path / "r.jsonl", reading("a-1.mp4"))
    before = results.read_bytes()
    done = call("evaluate", labels, "--results", results, "-o", results)
    assert "is also an input" in done.stderr and results.read_bytes() == before
