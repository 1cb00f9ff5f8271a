import io
import socket
import time

import numpy as np
import pytest

from inktrace import InktraceError
from inktrace._opencv import cv2
from inktrace.capture import _stream
from inktrace.capture._av import av
from inktrace.capture._sources import open_source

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


def test_other_streams_keep_their_own_times_while_those_make_sense(serve):
    data = io.BytesIO()
    with av.open(data, "w", "matroska", container_options={"live": "1"}) as output:
        video = output.add_stream("ffv1", 25, width=64, height=48)
        for tick in (175, 176, 178, 9000, 9001):
            frame = av.VideoFrame.from_ndarray(GREY, "bgr24")
            frame.pts = tick
            output.mux(video.encode(frame))
    url = serve([(data.getvalue(), 0)], headers={"Content-Type": "video/x-matroska"})
    steps = np.diff([seconds for _, seconds in open_source(url)])
    assert steps[[0, 1, 3]] == pytest.approx([0.04, 0.08, 0.04])
    assert 0 < steps[2] < 300


def jpeg(shade):
    picture = np.full((48, 64, 3), 20 * shade, np.uint8)
    picture[32:] = np.random.default_rng(0).integers(0, 255, (16, 64, 3))
    return cv2.imencode(".jpg", picture)[1].tobytes()


def part(data, length=None):
    """With the true `length` if it is None, and none if it is 0."""
    head = b"" if length == 0 else b"Content-Length: %d\r\n" % (length or len(data))
    return b"--frame\r\nContent-Type: image/jpeg\r\n" + head + b"\r\n" + data + b"\r\n", 0


def parts(*shades):
    return [part(jpeg(shade)) for shade in shades]


def shades(source):
    return [round(frame[0, 0, 0] / 20) for frame, _ in source]


TORN = {
    "half": part(jpeg(9)[:1000]),
    "header": part(jpeg(9)[:100]),
    "no-start": part(jpeg(9)[700:]),
    "empty": part(b""),
    "no-length": part(jpeg(9)[:1000], 0),
    "shorter-than-it-says": part(jpeg(9)[:1000], len(jpeg(9))),
    "longer-than-it-says": part(jpeg(9), 1000),
}


@pytest.mark.parametrize("kind", TORN)
@pytest.mark.parametrize("before", [(), (1, 2)], ids=["first", "later"])
def test_a_torn_picture_is_skipped(serve, kind, before):
    seen = shades(open_source(serve([*parts(*before), TORN[kind], *parts(3, 4, 5)])))
    # One that is shorter than it says takes the next with it, and may pass for whole.
    spoilt = (3, 9) if kind == "shorter-than-it-says" else ()
    assert [each for each in seen if each not in spoilt] == [
        each for each in (*before, 3, 4, 5) if each not in spoilt
    ]


@pytest.fixture
def patient(serve, monkeypatch):
    """Tries to connect again, however slow the computer, until the given frames have come."""

    def patient(source, count):
        monkeypatch.setattr(_stream, "_GIVE_UP", 100)
        for number, item in enumerate(source, 1):
            if number == count:
                monkeypatch.setattr(_stream, "_GIVE_UP", 0)
            yield item

    return patient


def test_a_stream_is_taken_up_after_each_break(serve, patient):
    torn_off = part(jpeg(9)[:1000], len(jpeg(9)))
    source = open_source(serve([*parts(1, 2), torn_off], None, [], parts(3, 4), parts(5, 6)))
    frames = list(patient(source, 6))
    assert shades(frames) == [1, 2, 3, 4, 5, 6]
    assert np.diff([seconds for _, seconds in frames]).min() > 0
    assert [each[:16] for each in source.warnings] == [
        *["no pictures from"] * 2,
        "the stream has e",
    ]


def test_a_stream_that_falls_silent_is_tried_again_and_then_given_up(serve, patient, monkeypatch):
    monkeypatch.setattr(_stream, "_TIMEOUT", 0.7)
    source, frames = open_source(serve(parts(1, 2, 3), parts(4, 5, 6), then_hang=True)), []
    with pytest.raises(InktraceError, match=r"sent nothing for 0\.7 s"):
        frames.extend(patient(source, 6))
    assert shades(frames) == [1, 2, 3, 4, 5, 6]


def test_a_file_on_a_server_is_not_fetched_again(serve, patient):
    data = b"".join(each for each, _ in parts(1, 2, 3))
    url = serve([(data, 0)], [(data, 0)], headers={"Content-Length": len(data)})
    assert shades(patient(open_source(url), 6)) == [1, 2, 3]


def test_one_picture_is_not_a_stream(serve):
    with pytest.raises(InktraceError, match="address of the video"):
        list(open_source(serve([(GREY, 0)])))


def test_a_password_is_never_shown(serve):
    url = serve(None)
    with pytest.raises(InktraceError) as caught:
        list(open_source(url.replace("://", "://me:se@cret@")))
    assert str(caught.value).startswith(f"{url}: cannot open the stream")


@pytest.mark.parametrize(
    ("url", "name"),
    [
        ("http://cam/v?user=a&pwd=b", "http://cam/v"),
        ("http://cam:81/v?user=a@b.invalid&pwd=c", "http://cam:81/v"),
        ("http://me:b@[::1]:81?token=c#d", "http://[::1]:81"),
        ("rtsp://cam/live/user=a_password=b/1.sdp", "rtsp://cam/live/"),
        ("rtsp://cam/main#b", "rtsp://cam/main"),
        ("http://cam?user=a@b", "http://…"),
        *((f"rtsp://me:{each}@cam/main", "rtsp://…") for each in ("a/b", "12/b", "a?b", "12#b")),
    ],
)
def test_no_part_of_a_query_or_of_an_odd_password_is_in_the_name(url, name):
    assert open_source(url).name == name  # it connects only when it is iterated


@pytest.mark.parametrize("name", ["cam/v?pwd=secret", "http:/cam/v?pwd=secret", "me:secret@cam/v"])
def test_a_mistyped_address_is_not_repeated(name):
    with pytest.raises(InktraceError, match="no address that begins like http") as caught:
        open_source(name)
    assert "secret" not in str(caught.value)


def test_a_refused_connection_has_advice():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InktraceError, match="check that the camera is on"):
            list(open_source(f"http://127.0.0.1:{deaf.getsockname()[1]}/"))
