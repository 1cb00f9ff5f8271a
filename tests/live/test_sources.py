import socket
import time

import numpy as np
import pytest

from inktrace import InktraceError
from inktrace._opencv import cv2
from inktrace.capture import _sources
from inktrace.capture._sources import Stream, open_source

GREY = np.full((48, 64, 3), 128, np.uint8)


def test_no_frame_of_a_file_comes_before_its_time(clip):
    source = open_source(str(clip))
    began = time.perf_counter()
    for _, (_, seconds) in zip(range(6), source, strict=False):
        assert time.perf_counter() - began >= seconds - 0.02
    source.close()
    assert seconds == pytest.approx(5 / 15)


def test_mjpeg_is_timed_by_arrival_and_not_at_25_frames_a_second(serve):
    source = open_source(serve([(GREY, 0), (GREY, 0.05), (GREY, 0.1), (GREY, 1.5)]))
    times = [seconds for _, seconds in source]
    assert len(times) == 4
    assert times[0] == 0
    assert times != pytest.approx([0, 0.04, 0.08, 0.12], abs=1e-4)
    assert (source.can_wait, source.warnings) == (False, ["the stream has ended"])


def test_other_streams_keep_their_own_times_while_those_make_sense(monkeypatch):
    stamps = [7000, 7040, 7120, 0, 40]

    class Capture:
        def open(self, *_):
            return True

        def grab(self):
            self.stamp = stamps.pop(0) if stamps else None
            return self.stamp is not None

        def retrieve(self):
            return True, GREY

        def get(self, what):
            return self.stamp if what == cv2.CAP_PROP_POS_MSEC else 0

    monkeypatch.setattr(cv2, "VideoCapture", Capture)
    steps = np.diff([seconds for _, seconds in Stream("rtsp://127.0.0.1/stand-in")])
    assert steps[[0, 1, 3]] == pytest.approx([0.04, 0.08, 0.04])
    assert steps[2] > 0


def test_a_stream_that_falls_silent_is_given_up(serve, monkeypatch):
    monkeypatch.setattr(_sources, "_TIMEOUT", 2.0)
    with pytest.raises(InktraceError, match="sent nothing for 2 s"):
        list(open_source(serve([(GREY, 0)] * 5, then_hang=True)))


def test_one_picture_is_not_a_stream(serve):
    with pytest.raises(InktraceError, match="address of the video"):
        list(open_source(serve([(GREY, 0)])))


def test_a_password_is_never_shown(serve):
    url = serve([], status=403)
    with pytest.raises(InktraceError) as caught:
        list(open_source(url.replace("://", "://me:se@cret@")))
    assert str(caught.value).startswith(f"{url}: cannot open the stream")


def test_a_refused_connection_has_advice():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InktraceError, match="check that the camera is on"):
            list(open_source(f"http://127.0.0.1:{deaf.getsockname()[1]}/"))
