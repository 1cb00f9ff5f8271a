"""Any frame by its number is the one that reading the video gives there."""

import os
from contextlib import closing

import numpy as np
import pytest

from inktrace import InktraceError
from inktrace._opencv import cv2
from inktrace.capture import FrameWindow, Video, _frame_window, index_frames

COUNT = 40
REORDERED = {"gop_size": 12, "options": {"preset": "veryfast", "x264-params": "open-gop=1"}}


def frames(count=COUNT):
    """Each is unlike the rest, and they come at uneven times."""
    for number in range(count):
        picture = np.full((48, 64, 3), 200, np.uint8)
        picture[10:30, number : number + 9] = 20
        yield picture, 0.05 * (number + number // 9)


def joined(encode, path):
    path.write_bytes(encode(path, frames(COUNT // 2), **REORDERED).read_bytes() * 2)


def numbered(_, path):
    path.mkdir()
    (path / "00.png").write_text("no picture")
    for number, (picture, _) in enumerate(frames(), 1):
        cv2.imwrite(str(path / f"{number:02}.png"), picture)


MAKERS = {
    "a.mp4": lambda encode, path: encode(path, frames(), **REORDERED),
    "a.mkv": lambda encode, path: encode(path, frames(), sound=3, **REORDERED),
    "a.ts": lambda encode, path: encode(path, frames(), **REORDERED),
    "a.h264": lambda encode, path: encode(path, frames(), **REORDERED),
    "a.avi": lambda encode, path: encode(path, frames(), **REORDERED),
    "b.avi": lambda encode, path: encode(path, frames(), "mpeg4", gop_size=7, max_b_frames=2),
    "a.webm": lambda encode, path: encode(path, frames(), "libvpx", gop_size=9),
    "a.mov": lambda encode, path: encode(path, frames(), "mjpeg", pix_fmt="yuvj420p"),
    "a.gif": lambda encode, path: encode(path, frames(), "gif", pix_fmt="rgb8"),
    "joined.ts": joined,
    "numbered": numbered,
}


@pytest.fixture(autouse=True)
def small_window(monkeypatch):
    monkeypatch.setattr(_frame_window, "_MOST", 8)


@pytest.mark.parametrize("name", MAKERS)
def test_forwards_backwards_and_by_jumps(encode, tmp_path, name):
    MAKERS[name](encode, path := tmp_path / name)
    with Video(path) as video:
        pictures, times = zip(*video, strict=True)
    index = index_frames(path)
    assert (index.size, index.times) == ((64, 48), pytest.approx(times))
    order = [25, 3, *range(COUNT - 1, -1, -1), *range(COUNT), 12, 36, 11]
    with closing(FrameWindow(index)) as window:
        assert [n for n in order if not np.array_equal(window.picture(n), pictures[n])] == []


def test_a_turned_video_is_as_a_player_shows_it(encode, set_matrix, tmp_path):
    path = set_matrix(encode(tmp_path / "a.mp4", frames(), **REORDERED), 0, 1, -1, 0)
    with Video(path) as video, closing(FrameWindow(index_frames(path))) as window:
        assert window.index.size == (48, 64)
        assert np.array_equal(window.picture(30), list(video)[30][0])


@pytest.mark.skipif(os.name == "nt", reason="deletes an open file")
def test_frames_that_are_gone_are_told_in_a_line(encode, tmp_path):
    path = encode(tmp_path / "a.mp4", frames(), **REORDERED)
    with closing(FrameWindow(index_frames(path))) as window:
        path.unlink()
        with pytest.raises(InktraceError, match=r"a\.mp4: no such file"):
            window.picture(30)


def test_a_damaged_frame_costs_no_other(encode, tmp_path):
    path = encode(tmp_path / "a.mov", frames(), "mjpeg", pix_fmt="yuvj420p")
    pieces = path.read_bytes().split(b"\xff\xd8")
    pieces[21] = bytes(len(pieces[21]))
    path.write_bytes(b"\xff\xd8".join(pieces))
    with closing(FrameWindow(index_frames(path))) as window:
        with pytest.raises(InktraceError, match="frame 20 is damaged"):
            window.picture(20)
        assert [window.picture(n)[20, :, 0].argmin() - n < 9 for n in (19, 21)] == [True, True]
