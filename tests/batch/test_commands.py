"""`read`, `check` and `evaluate` on videos, from the command line."""

import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from inktrace import Character, InktraceError, Reading
from inktrace.cli import _app
from inktrace.recognition._templates import standard_forms
from tests.films import small_film


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    """A short video, with its labels beside it."""
    film = small_film("永", "quick")
    return film.save(tmp_path_factory.mktemp("sample") / "eternity.mp4")


def invoke(*arguments):
    """In this process, which is quicker than `run` but lets an InktraceError through."""
    return CliRunner().invoke(_app, list(map(str, arguments)), catch_exceptions=False)


def records(output):
    return [json.loads(line) for line in output.splitlines()]


@pytest.fixture
def folder(sample, tmp_path):
    """A labelled video, and an empty file with the same labels."""
    path = tmp_path / "videos"
    path.mkdir()
    shutil.copy(sample, path / "good-1.MP4")
    (path / "empty-1.mp4").touch()
    for name in ("good-1.json", "empty-1.json"):
        shutil.copy(sample.with_suffix(".json"), path / name)
    return path


def test_one_video_prints_its_text_alone(sample, tmp_path):
    done = invoke(
        "read", sample, "-o", tmp_path / "ink.jsonl", "--top", 2, "--debug", tmp_path / "d"
    )
    assert (done.exit_code, done.stdout) == (0, "永\n")
    (character,) = records((tmp_path / "ink.jsonl").read_text(encoding="utf-8"))
    assert (character["char"], len(character["candidates"])) == ("永", 2)
    assert list((tmp_path / "d").rglob("*.png"))


def test_a_blank_page_is_empty_text_and_a_note(tmp_path):
    done = invoke("read", small_film("", fps=10).save(tmp_path / "blank.mp4"))
    assert (done.exit_code, done.stdout) == (0, "\n")
    assert "blank.mp4: " in done.stderr


def test_a_missing_file_is_one_line():
    done = invoke("read", "gone.mp4")
    assert (done.exit_code, done.stdout, done.stderr) == (
        1,
        "",
        "inktrace: gone.mp4: no such file\n",
    )


def test_a_folder_on_two_workers_gives_a_line_for_each_video(sample, run, folder):
    done = run("read", "videos", "--json", "--jobs", 2, cwd=folder.parent, env={"LC_ALL": "C"})
    empty, good = records(done.stdout)
    assert done.returncode == 1
    assert empty == {"source": "videos/empty-1.mp4", "error": "videos/empty-1.mp4: is empty"}
    assert good == records(invoke("read", sample, "--json").stdout)[0] | {
        "source": "videos/good-1.MP4"
    }


def test_with_several_inputs_text_follows_the_name(sample, tmp_path):
    (tmp_path / "none").mkdir()
    done = invoke("read", tmp_path / "none", sample)
    assert (done.exit_code, done.stdout) == (1, f"{sample}\t永\n")


def test_outputs_never_replace_an_input_or_good_results_with_none(sample, folder):
    labels = folder / "good-1.json"
    with pytest.raises(InktraceError, match="is also an input"):
        invoke("evaluate", folder, "-o", labels)
    results = Path(shutil.copy(labels, folder / "results.json"))
    assert invoke("read", folder / "empty-1.mp4", "-o", results).exit_code == 1
    assert labels.read_bytes() == results.read_bytes() == sample.with_suffix(".json").read_bytes()


def test_evaluate_counts_a_failed_video_against_the_score(folder, tmp_path):
    done = invoke("evaluate", folder, "--json", "-o", tmp_path / "report.html")
    found = records(done.stdout)
    assert done.exit_code == 1
    assert [each["kind"] for each in found] == ["error", *["video"] * 2, *["prefix"] * 2, "total"]
    assert [each["top1"] for each in found[3:]] == [0, 1, 0.5]
    good, total = found[-2:]
    assert total["strokes"] == 10 and 0 < total["stroke_accuracy"] == good["stroke_accuracy"] / 2
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "50.0%" in report and "not found" in report


def test_evaluate_does_not_take_the_turn_from_the_labels(folder):
    labels = json.loads((folder / "good-1.json").read_bytes())
    (folder / "good-1.json").write_text(json.dumps(labels | {"rotation": 180}))
    _, reading, *_ = invoke("evaluate", folder / "good-1.MP4").stdout.split("\n\n")
    assert reading.splitlines()[-1].split() == ["good", "1", *["100.0%"] * 5, "0", "0", "0.0%"]


def test_evaluate_measures_labelled_ink(tmp_path):
    strokes = [stroke.tolist() for stroke in standard_forms("永")[0].strokes]
    lines = (
        json.dumps({"char": char, "strokes": strokes}) for char in ("永", "永", "永", "鬱", None)
    )
    (tmp_path / "ink.jsonl").write_text("\n".join(lines))
    done = invoke("evaluate", tmp_path / "ink.jsonl", "--json")
    (record,) = records(done.stdout)
    assert (record["characters"], record["top1"], record["top10"]) == (4, 0.75, 0.75)
    assert "no label: 1" in done.stderr


def test_check_gives_all_its_videos_to_one_batch_which_is_resumed(call, monkeypatch, tmp_path):
    for name in "ann.mp4", "bo/1.mp4", "bo/2.mp4":
        (tmp_path / "class" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "class" / name).write_bytes(bytes(8))
    ink, given = Character(standard_forms("十")[0].strokes), []

    def workers(jobs, *_):
        given.append(len(jobs))
        for number, job in jobs.items():
            yield number, Reading(job.source, (ink,))
            if len(given) == 1:
                raise KeyboardInterrupt

    monkeypatch.setattr("inktrace.batch._batch.run_on_processes", workers)
    assert "the same command will carry on" in call("check", "class", "--expect", "十").stderr
    done = call("check", "class", "--expect", "十")
    assert (given, done.stdout.count("no fault")) == ([3, 2], 3)
    assert "resuming: 1 of 3 videos are done" in done.stderr
