import multiprocessing
import os
from dataclasses import replace
from pathlib import Path

import pytest

import inktrace
from inktrace._digest import digest_of
from inktrace._errors import Failure
from inktrace.batch._batch import Batch, Listener
from inktrace.batch._job import Job
from inktrace.batch._journal import key_of
from inktrace.batch._processes import _on_one_thread
from inktrace.ink.formats._json import reading_to_json
from inktrace.paths import distinct_stems, find_videos
from inktrace.reading import Options


def finish(items, **options):
    with Batch(items, **options) as batch:
        return list(batch)


def interrupt(items, after):
    seen = []
    with pytest.raises(KeyboardInterrupt), Batch(items) as batch:
        for outcome in batch:
            seen.append(outcome)
            if len(seen) == after:
                raise KeyboardInterrupt
    return seen


def runs(items):
    return [len(Path(job.source).with_suffix(".runs").read_text()) for job in items]


def test_outcomes_keep_the_order_given_and_a_bad_file_costs_only_itself(jobs, cache):
    items = [*jobs(a="wait for last", b="bad", last="十"), Failure("d", "d: is empty")]
    shares = []
    first, bad, last, empty = finish(items, workers=2, listener=Listener(shares.append))
    assert (first.text, last.text, empty) == ("w", "十", items[3])
    assert bad.error == f"{items[1].source}: is bad"
    assert shares == pytest.approx([1 / 3, 2 / 3, 1])
    assert not list(cache.iterdir())


def test_a_dead_worker_costs_one_video_and_a_second_try_reads_only_that(jobs):
    items = jobs(a="一", b="crash once", c="三")
    first, dead, last = finish(items)
    assert (first.text, last.text) == ("一", "三") and "worker died" in dead.error
    assert [each.text for each in finish(items)] == ["一", "c", "三"]
    assert runs(items) == [1, 2, 1]


def test_an_interrupted_batch_resumes_with_the_same_results(jobs, cache):
    items = jobs(a="一", b="二", c="三")
    before = interrupt(items, after=2)
    assert not multiprocessing.active_children()
    told = []
    after = finish(items, listener=Listener(tell=told.append))
    assert runs(items)[:2] == [1, 1] and told == ["resuming: 2 of 3 videos are done"]
    assert reading_to_json(after[0]) == reading_to_json(before[0])
    old, new = before[0].characters[0], after[0].characters[0]
    assert (new.candidates, new.snapshot) == (old.candidates, old.snapshot)
    assert not list(cache.iterdir())


def test_a_changed_video_and_a_damaged_record_are_read_again(jobs, cache):
    items = jobs(a="一", b="二", c="三")
    interrupt(items, after=3)
    changed = Path(items[0].source)
    times = changed.stat()
    changed.write_text("壱", encoding="utf-8")
    os.utime(changed, ns=(times.st_atime_ns, times.st_mtime_ns))
    (cache / f"{key_of(items[1])}.json").write_text("{")
    assert [each.text for each in finish(items)] == ["壱", "二", "三"]
    assert runs(items) == [2, 2, 1]


def test_no_reading_is_reused_for_other_options_or_another_profile(jobs, tmp_path):
    (job,) = jobs(a="一")
    profile = tmp_path / "profile"
    profile.write_text("one sample")
    changes = {"lang": "ja", "top": 3, "rotate": 0, "mirror": True, "engine": "klein"}
    changes |= {"tracer": "switch", "snapshots": True, "context": False, "profile": profile}
    assert changes.keys() == vars(Options()).keys()
    others = [replace(job, options=Options(**{name: value})) for name, value in changes.items()]
    keys = {key_of(each) for each in (job, *others)}
    profile.write_text("two samples")
    assert len(keys | {key_of(others[-1])}) == len(changes) + 2


def test_a_cache_that_cannot_be_written_is_mentioned_once(jobs, tmp_path):
    (tmp_path / "cache").touch()
    told = []
    outcomes = finish(jobs(a="一", b="二"), listener=Listener(tell=told.append))
    assert [each.text for each in outcomes] == ["一", "二"]
    assert len(told) == 1 and "start again" in told[0]


def test_a_bug_is_one_line_about_one_video(monkeypatch):
    monkeypatch.setitem(vars(inktrace), "read", lambda *_, **__: 1 / 0)
    assert Job("a.mp4").run().error.startswith("a.mp4: a bug in inktrace")


def test_a_worker_of_another_version_refuses():
    assert "not 0.0.1" in Job("a.mp4", version="0.0.1").run().error


def test_a_build_is_told_by_its_code_and_models_and_not_by_its_line_ends(tmp_path):
    def digest(name, content):
        (tmp_path / name).write_bytes(content)
        return digest_of(tmp_path)

    first = digest("a.py", b"x = 1\n")
    assert digest("a.py", b"x = 1\r\n") == digest("a.pyc", b"compiled") == first
    assert len({first, digest("a.py", b"x = 2\n"), digest("pen.npz", b"weights")}) == 3


def test_a_folder_means_the_videos_in_it(tmp_path):
    for name in ("b.MOV", "a.mp4", "a.json", "._a.mp4"):
        (tmp_path / name).touch()
    (tmp_path / "inner.mp4").mkdir()
    *videos, empty = find_videos(["./z.mp4", str(tmp_path), str(tmp_path / "inner.mp4")])
    assert videos == ["./z.mp4", str(tmp_path / "a.mp4"), str(tmp_path / "b.MOV")]
    assert "no videos" in empty.error


def test_videos_of_one_name_get_debug_folders_of_their_own():
    assert distinct_stems(["x/a.mp4", "y/A.mov", "b.mp4"]) == ["a", "A-2", "b"]


@pytest.mark.parametrize(
    ("jobs", "workers", "cores", "threads"),
    [
        (5, 2, 2, "11112"),
        (4, 2, 2, "1111"),
        (7, 4, 4, "1111111"),
        (3, 1, 1, "111"),
        (2, 2, 4, "22"),
    ],
)
def test_a_video_has_a_second_thread_only_if_a_core_would_idle(jobs, workers, cores, threads):
    assert _on_one_thread(jobs, workers, cores) == [each == "1" for each in threads]


def test_stopping_a_batch_ends_a_worker_that_is_busy(jobs):
    interrupt(jobs(a="一", b="wait for last"), after=1)
    assert not multiprocessing.active_children()
