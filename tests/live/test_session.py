"""The loop, with stand-ins for whatever a test is not about."""

import itertools
import json
import shutil
import threading
import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from inktrace import InktraceError, Reader, Reading
from inktrace.capture import _stream
from inktrace.capture._sources import open_source
from inktrace.capture._video import Video
from inktrace.ink.formats import character_to_json, load_ink
from inktrace.live import _keeper
from inktrace.live._keeper import Keeper
from inktrace.live._session import Session
from inktrace.live._transcript import Transcript

GREY = np.full((48, 64, 3), 128, np.uint8)


class Camera:
    """Gives so many frames at once, or frames for ever, and may then be unplugged."""

    name, fps, can_wait, warnings, closed = "camera 0", 30.0, False, (), False

    def __init__(self, count=None, error=None):
        self.count, self.error, self.emptied = count, error, threading.Event()

    def __iter__(self):
        for tick in itertools.islice(itertools.count(), self.count):
            time.sleep(0 if self.count else 0.01)
            yield GREY, tick / 30
        self.emptied.set()
        if self.error:
            raise self.error

    def close(self):
        self.closed = True


class Script:
    """A reader that settles `first` on its first frame, and `pending` when it finishes."""

    rotation, notes, erased = 0, (), frozenset()

    def __init__(self, first, pending):
        self.first, self.pending = [first], pending

    def push(self, frame, seconds):
        settled, self.first = self.first, []
        return settled

    def finish(self):
        return [self.pending]

    unsettled = finish


class Ears:
    def __init__(self):
        self.text, self.notes = "", []

    def settled(self, entry):
        self.text += entry.character.char

    def note(self, message):
        self.notes.append(message)


@pytest.fixture
def script(written):
    return Script(written("十千"), written("大太"))


def frame_count(path):
    with Video(path) as video:
        return sum(1 for _ in video)


def test_an_mjpeg_stream_is_read_across_a_break(serve, frames, monkeypatch):
    monkeypatch.setattr(_stream, "_GIVE_UP", 100)
    ears, half = Ears(), len(frames) // 2
    rest = [(frame, seconds - frames[half][1]) for frame, seconds in frames[half:]]
    session = Session(open_source(serve(frames[:half], rest)), Reader(), Transcript(), ears)
    session.run(lambda: session.frames > half and monkeypatch.setattr(_stream, "_GIVE_UP", 0))
    assert any("no pictures from" in note for note in ears.notes)
    assert (ears.text, session.frames, session.overflows) == ("十大", len(frames), 0)


@pytest.mark.parametrize("video", ["film.mp4", "film.mkv"])
def test_an_unplugged_camera_loses_nothing(script, tmp_path, video):
    camera, ears = Camera(20, InktraceError("unplugged")), Ears()
    files = {"outputs": [tmp_path / "ink.inkml"], "record": tmp_path / video}
    with pytest.raises(InktraceError, match="unplugged"):
        Session(camera, script, Transcript(), ears, **files).run()
    assert ears.text == "十大"
    assert [each.char for each in load_ink(files["outputs"][0])] == ["十", "大"]
    assert frame_count(files["record"]) == 20
    assert camera.closed
    assert set(tmp_path.iterdir()) == {*files["outputs"], files["record"]}


def test_a_file_that_is_open_elsewhere_is_kept_under_another_name(script, tmp_path, monkeypatch):
    def refuse(scratch, target):
        if target.name == "ink.inkml":
            raise PermissionError(13, "in use")
        scratch.rename(target)

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InktraceError, match="in use") as caught:
        Session(Camera(20), script, Transcript(), Ears(), outputs=[tmp_path / "ink.inkml"]).run()
    kept = Path(str(caught.value).split("kept as ")[1])
    assert [each.char for each in load_ink(kept)] == ["十", "大"]
    assert list(tmp_path.iterdir()) == [kept]


@pytest.mark.parametrize("ending", [".jsonl", ".html", ".txt", ".svg"])
def test_each_run_keeps_the_notes_of_those_before_beside_its_own(written, tmp_path, ending):
    path, ears, contents = tmp_path / f"notes{ending}", Ears(), []
    for first, last in "一二", "三四", "五六":
        reader = Script(written(first), written(last, 1))
        Session(Camera(3), reader, Transcript(), ears, outputs=[path]).run()
        contents.append(path.read_bytes())
        path.chmod(0o600)
    kept = [tmp_path / each.split("kept as ")[1] for each in ears.notes if "kept as" in each]
    assert [each.read_bytes() for each in (*kept, path)] == contents
    assert len({*contents}) == len([*tmp_path.iterdir()]) == 3


def test_a_folder_that_goes_away_is_told_at_once_and_the_text_is_saved_elsewhere(
    script, tmp_path, monkeypatch
):
    monkeypatch.setattr(_keeper, "data_folder", lambda: tmp_path / "data")
    (folder := tmp_path / "stick").mkdir()
    ears = Ears()

    def is_told():
        if ears.text:
            shutil.rmtree(folder, ignore_errors=True)
        return any(note.endswith("its folder is gone") for note in ears.notes)

    with pytest.raises(InktraceError, match="it is kept as"):
        Session(Camera(), script, Transcript(), ears, outputs=[folder / "a.txt"]).run(is_told)
    assert [each.read_text("utf-8") for each in (tmp_path / "data").iterdir()] == ["十大\n"]


def test_a_source_without_a_frame_leaves_older_files_alone(script, tmp_path):
    paths = tmp_path / "ink.jsonl", tmp_path / "film.avi"
    files = {"outputs": paths[:1], "record": paths[1]}
    for path in paths:
        path.write_text("older")
    with pytest.raises(InktraceError, match="refused"):
        Session(Camera(0, InktraceError("refused")), script, Transcript(), Ears(), **files).run()
    assert [path.read_text() for path in paths] == ["older", "older"]


def test_a_crash_of_the_reader_loses_nothing_that_was_settled(script, tmp_path):
    script.finish = lambda: 1 / 0
    with pytest.raises(ZeroDivisionError):
        Session(Camera(3), script, Transcript(), Ears(), outputs=[tmp_path / "a.txt"]).run()
    assert (tmp_path / "a.txt").read_text("utf-8") == "十\n"


def test_a_line_is_in_the_file_before_it_is_printed_so_that_it_survives_a_kill(script, tmp_path):
    ears, path, seen = Ears(), tmp_path / "a.jsonl", []
    ears.settled = lambda entry: seen.append((load_ink(path)[-1], entry.character))
    Session(Camera(3), script, Transcript(), ears, outputs=[path]).run()
    assert len(seen) == 2
    assert all(character_to_json(saved) == character_to_json(told) for saved, told in seen)


def test_an_output_that_fails_does_not_cost_the_others(script, tmp_path, monkeypatch):
    monkeypatch.setattr(_keeper, "data_folder", lambda: tmp_path / "data")
    with pytest.raises(InktraceError, match=r"a\.pdf"):
        outputs = [tmp_path / "gone" / "a.pdf", tmp_path / "a.txt"]
        Session(Camera(3), script, Transcript(), Ears(), outputs=outputs).run()
    assert (tmp_path / "a.txt").read_text("utf-8") == "十大\n"


def test_a_second_ctrl_c_still_saves(script, tmp_path):
    ears = Ears()

    def impatient():
        if ears.text:
            raise KeyboardInterrupt
        return False

    with pytest.raises(KeyboardInterrupt):
        Session(Camera(), script, Transcript(), ears, outputs=[tmp_path / "a.txt"]).run(impatient)
    assert (tmp_path / "a.txt").read_text("utf-8") == "十大\n"


def test_a_failed_recording_does_not_stop_the_reading(script, tmp_path):
    ears = Ears()
    session = Session(Camera(), script, Transcript(), ears, record=tmp_path / "gone" / "a.mkv")
    with pytest.raises(InktraceError, match=r"a\.mkv: cannot write: No such"):
        session.run(lambda: any("recording has failed" in note for note in ears.notes))
    assert ears.text == "十大"


def test_frames_dropped_in_a_stall_are_counted_and_reported(script):
    camera, ears, pushed = Camera(300), Ears(), []

    def push(frame, seconds):
        camera.emptied.wait()
        pushed.append(seconds)
        return []

    script.push = push
    session = Session(camera, script, Transcript(), ears)
    session.run()
    assert session.overflows == 300 - len(pushed) > 100
    assert any("not keeping up" in note for note in ears.notes)


def test_keys_reach_the_pipe_only_for_the_character_in_progress(script, tmp_path):
    script.pending = replace(script.pending, strokes=script.pending.strokes[:1])  # begun at 0 s
    keys, views = ["2", "left", "2", "delete", "undo", "turn", None, "quit"], []

    def show(frame, view):
        time.sleep(0.005)
        views.append(view)
        ready = len(view.characters) == 2 - (keys[:1] == ["undo"]) and (
            len(keys) > 1 or script.rotation == 90
        )
        return keys.pop(0) if keys and ready else None

    ears, window = Ears(), SimpleNamespace(show=show, close=lambda: None)
    Session(
        Camera(), script, Transcript(), ears, window=window, outputs=[tmp_path / "a.jsonl"]
    ).run()
    assert ears.text == "十太"
    assert [each.char for each in load_ink(tmp_path / "a.jsonl")] == ["千", "太"]
    assert (views[0].rotation, views[-1].rotation) == (0, 90)


def test_json_lines_grow_and_are_rewritten_after_a_correction_or_a_loss(written, tmp_path):
    path = tmp_path / "a.jsonl"
    path.write_text("older\n")
    keeper = Keeper(path)
    one, two, three = map(written, "一二三")

    def after(*characters):
        keeper.update(Reading("", characters), {})
        return "".join(json.loads(line)["char"] for line in path.read_text("utf-8").splitlines())

    assert after(one) == "一"
    inode = path.stat().st_ino
    assert (after(one, two), path.stat().st_ino) == ("一二", inode)
    assert after(one, three) == "一三"
    path.unlink()
    assert after(one, three, two) == "一三二"
    path.write_text(edited := path.read_text("utf-8").replace("三", "四"), "utf-8")
    assert after(one) == "一"
    others = {each.read_text("utf-8") for each in tmp_path.iterdir() if each != path}
    assert others == {"older\n", edited}
