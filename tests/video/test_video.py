import os
import subprocess
import sys
import threading
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

from inktrace import InktraceError
from inktrace._opencv import cv2
from inktrace.capture._recording import recording
from inktrace.capture._video import Video
from inktrace.capture._video_file import VideoFile

COUNT, FPS = 40, 20


def numbered(number):
    """The frame's number is its brightness, beside a corner of noise that gives it weight."""
    frame = np.full((48, 64, 3), 20 + 5 * number, np.uint8)
    frame[:24, :24] = np.random.default_rng(number).integers(0, 255, (24, 24, 1))
    return frame


FRAMES = [(numbered(number), number / FPS) for number in range(COUNT)]


def read(path):
    """The number and time of each frame, and the warnings."""
    with Video(path) as video:
        frames = [(round((np.median(frame) - 18) / 5), seconds) for frame, seconds in video]
    numbers, times = map(list, zip(*frames, strict=True))
    return numbers, times, video.warnings


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    path = tmp_path_factory.mktemp("video") / "clip.avi"
    with recording(path, FPS) as video:
        for number in range(COUNT):
            video.write(numbered(number), number / FPS)
    return path


def test_every_frame_comes_with_its_time(clip):
    assert read(clip) == ([*range(COUNT)], pytest.approx(np.arange(COUNT) / FPS), [])


def test_times_are_true_when_the_rate_varies(encode, tmp_path):
    kept = FRAMES[:10] + FRAMES[12::3]
    numbers, times, warnings = read(encode(tmp_path / "a.mp4", kept))
    assert (numbers[8:12], warnings) == ([8, 9, 12, 15], [])
    assert times == pytest.approx(np.divide(numbers, FPS))


@pytest.mark.parametrize("name", ["a.mkv", "a.h264"])
def test_time_starts_at_zero_and_rises(encode, tmp_path, name):
    late = [(frame, seconds + 7) for frame, seconds in FRAMES]
    _, times, warnings = read(encode(tmp_path / name, late, time_base=Fraction(1, FPS)))
    assert len(times) == COUNT and times[0] == 0 and 0.03 < np.diff(times).min() < 0.06
    assert warnings == []


@pytest.mark.parametrize("name", ["a.mkv", "a.mov"])
def test_sound_that_outlasts_the_picture_is_no_fault(encode, tmp_path, name):
    numbers, _, warnings = read(encode(tmp_path / name, FRAMES, sound=5))
    assert (len(numbers), warnings) == (COUNT, [])


@pytest.mark.parametrize(
    ("name", "codec", "muxing"),
    [
        ("a.avi", "mpeg4", {}),
        ("a.mp4", "libx264", {"movflags": "faststart"}),
        ("a.mov", "libx264", {"movflags": "frag_keyframe+empty_moov"}),
        ("a.mkv", "libx264", {}),
        ("a.webm", "libvpx", {"live": "1"}),
        ("a.ts", "libx264", {}),
        ("a.m2ts", "libx264", {}),
    ],
)
def test_a_recording_cut_short_gives_what_it_holds(encode, tmp_path, name, codec, muxing):
    tick = Fraction(1, FPS)
    path = encode(tmp_path / name, FRAMES, codec, muxing=muxing, gop_size=5, time_base=tick)
    assert read(path)[2] == []
    os.truncate(path, path.stat().st_size * 3 // 4 | 1)
    numbers, _, (warning,) = read(path)
    assert numbers[:15] == [*range(15)] and len(numbers) < COUNT
    assert "cut short" in warning


def test_a_damaged_stretch_is_skipped_with_a_warning(encode, tmp_path):
    path = encode(tmp_path / "a.mp4", FRAMES, gop_size=5)
    data = bytearray(path.read_bytes())
    data[len(data) // 2 : len(data) // 2 + 1500] = bytes(1500)
    path.write_bytes(data)
    numbers, _, (warning,) = read(path)
    assert numbers[-1] == COUNT - 1 and "damaged at" in warning


def test_an_index_that_points_past_any_disk_is_no_traceback(encode, tmp_path, capfd):
    path = encode(tmp_path / "a.mp4", FRAMES)
    data = path.read_bytes()
    at = data.index(b"mdat") - 4
    path.write_bytes(data[:at] + b"\0\0\0\1mdat" + (2**62).to_bytes(8) + data[at + 16 :])
    with pytest.raises(InktraceError, match="before its index"):
        read(path)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "name", ["take %d.AVI", "習字 の 練習.avi", "concat:a|b", "-a", "\udcff.avi"]
)
def test_any_name_opens(clip, tmp_path, name):
    try:
        (tmp_path / name).write_bytes(clip.read_bytes())
    except OSError:
        pytest.skip("this file system refuses the name")
    assert len(read(tmp_path / name)[0]) == COUNT


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("gone.mp4", None, "no such file"),
        ("empty.mp4", b"", "is empty"),
        ("notes.txt", b"line\n" * 5000, "is not a video"),
        ("noise.mp4", np.random.default_rng(0).bytes(5000), "is not a video"),
        ("photo.mp4", cv2.imencode(".jpg", numbered(0))[1].tobytes(), "is a still image"),
        ("photo%d.png", cv2.imencode(".png", numbered(0))[1].tobytes(), "is a still image"),
        ("cut.mp4", b"\0\0\0\x10ftypisom\0\0\0\0\0\1\0\0mdat" + bytes(99), "before its index"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused_in_one_line_without_chatter(tmp_path, capfd, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InktraceError, match=f"^[^\n]*{name}: [^\n]*{cause}[^\n]*$"):
        Video(tmp_path / name)
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_video_can_come_through_a_pipe(clip, tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_bytes, args=[clip.read_bytes()], daemon=True).start()
    assert read(pipe)[0] == [*range(COUNT)]


def test_frames_past_the_limit_are_refused(tmp_path):
    with recording(tmp_path / "wide.avi", FPS) as video:
        video.write(np.zeros((16, 8200), np.uint8), 0)
    with pytest.raises(InktraceError, match=r"8200×16 .* limit of 8192"):
        Video(tmp_path / "wide.avi")


def test_leaving_early_ends_the_thread(clip):
    before = threading.active_count()
    with Video(clip) as video:
        assert len(list(islice(video, 5))) == 5
    assert threading.active_count() == before


def test_an_error_on_the_thread_reaches_the_caller(clip, monkeypatch):
    def failing(self):
        yield from [(numbered(0), 0.0), (numbered(1), 0.1)]
        raise MemoryError

    monkeypatch.setattr(VideoFile, "__iter__", failing)
    with pytest.raises(MemoryError):
        read(clip)


def test_a_missing_libgl_names_the_fix(tmp_path):
    (tmp_path / "cv2.py").write_text("raise ImportError('libGL.so.1: cannot open shared object')")
    command = [sys.executable, "-m", "inktrace", "simulate", "一", "-o", tmp_path / "a.mp4"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1
    assert "libgl1" in done.stderr and "opencv-python-headless" in done.stderr
