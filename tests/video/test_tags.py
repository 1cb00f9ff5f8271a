"""A frame is what a player shows."""

from fractions import Fraction

import numpy as np
import pytest

from inktrace import InktraceError
from inktrace.capture import Video
from inktrace.capture._av import av
from inktrace.capture._hdr import HLG, PQ

SIGNS = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
MATRICES = [(x, 0, 0, y) for x, y in SIGNS] + [(0, x, y, 0) for x, y in SIGNS]


def twice(picture):
    return [(picture, 0), (picture, 0.05)]


def spot():
    """96×48, with a spot 28 pixels left of the middle and 14 above it."""
    picture = np.zeros((48, 96, 3), np.uint8)
    picture[6:14, 16:24] = 255
    return twice(picture)


def last_frame(path):
    with Video(path) as video:
        return list(video)[-1][0]


def size_and_spot(path):
    frame = last_frame(path)
    size = np.array(frame.shape[1::-1])
    place = np.argwhere(frame[..., 1] > 128).mean(axis=0)[::-1] + 0.5 - size / 2
    return [*size, *place.round()]


@pytest.mark.parametrize("matrix", MATRICES, ids=str)
def test_every_display_matrix(encode, set_matrix, tmp_path, matrix):
    a, b, c, d = matrix
    path = set_matrix(encode(tmp_path / "a.mp4", spot()), *matrix)
    size = [96, 48] if a else [48, 96]
    assert size_and_spot(path) == [*size, -28 * a - 14 * c, -28 * b - 14 * d]


@pytest.mark.parametrize(
    ("name", "aspect", "shown"),
    [
        ("a.mp4", Fraction(2), [192, 48, -56, -14]),
        ("a.mkv", Fraction(1, 2), [96, 96, -28, -28]),
        ("a.mov", Fraction(4095, 4096), [96, 48, -28, -14]),
    ],
)
def test_pixels_that_are_not_square(encode, tmp_path, name, aspect, shown):
    assert size_and_spot(encode(tmp_path / name, spot(), sample_aspect_ratio=aspect)) == shown


def test_pixels_are_stretched_before_the_turn(encode, set_matrix, tmp_path):
    path = encode(tmp_path / "a.mp4", spot(), sample_aspect_ratio=Fraction(2))
    assert size_and_spot(set_matrix(path, 0, 1, -1, 0)) == [48, 192, 14, -56]


def test_a_stretch_past_the_limit_is_refused(encode, tmp_path):
    wide = twice(np.zeros((48, 960, 3), np.uint8))
    with pytest.raises(InktraceError, match=r"9600×48 .* limit"):
        Video(encode(tmp_path / "a.mp4", wide, sample_aspect_ratio=Fraction(10)))


@pytest.mark.parametrize(("transfer", "signals"), [(HLG, (0, 38, 75, 100)), (PQ, (0, 38, 58, 75))])
def test_hdr_greys_are_those_of_an_ordinary_video(encode, tmp_path, transfer, signals):
    """BT.2408's percentages for black, an 18% grey card, white paper, and 1,000 cd/m²."""
    bars = np.repeat(np.round(2.55 * np.array(signals)).astype(np.uint8), 16)
    picture = np.broadcast_to(bars[None, :, None], (32, 64, 3))
    tags = {"color_trc": transfer, "color_primaries": 9, "colorspace": 9, "pix_fmt": "yuv420p10le"}
    shown = last_frame(encode(tmp_path / "a.mp4", twice(picture), **tags))[16, 8::16].astype(int)
    assert shown == pytest.approx(np.repeat([[0], [108], [226], [249]], 3, axis=1), abs=6)


@pytest.mark.parametrize(("transfer", "signal"), [(HLG, (130, 89, 82)), (PQ, (114, 92, 88))])
def test_hdr_colours_are_near_those_of_an_ordinary_video(encode, tmp_path, transfer, signal):
    """The signals are those of a dull blue, by BT.2087 and BT.2100."""
    picture = np.full((32, 64, 3), signal, np.uint8)
    tags = {"color_trc": transfer, "color_primaries": 9, "colorspace": 6}  # as `encode` converts
    shown = last_frame(encode(tmp_path / "a.mp4", twice(picture), **tags))[16, 32]
    assert shown.tolist() == pytest.approx((150, 100, 80), abs=12)


def test_a_tag_for_colours_that_cannot_be_converted_is_ignored(encode, tmp_path):
    assert size_and_spot(encode(tmp_path / "a.mp4", spot(), colorspace=10)) == [96, 48, -28, -14]


@pytest.mark.parametrize("name", ["a.mkv", "a.mp4"])
@pytest.mark.parametrize("default", [0, 1])
def test_of_several_tracks_the_default_one_is_read(tmp_path, name, default):
    with av.open(str(tmp_path / name), "w") as output:
        tracks = [output.add_stream("mpeg4", 10, width=side, height=48) for side in (64, 96)]
        tracks[default].disposition = av.stream.Disposition.default.value
        for track in tracks:
            for _ in range(3):
                picture = np.zeros((48, track.width, 3), np.uint8)
                output.mux(track.encode(av.VideoFrame.from_ndarray(picture, "bgr24")))
            output.mux(track.encode(None))
    with Video(tmp_path / name) as video:
        assert [frame.shape[1] for frame, _ in video] == [(64, 96)[default]] * 3


def test_frames_keep_the_first_size_unless_their_shape_changes(encode, tmp_path):
    sizes = [(72, 128), (36, 64), (128, 72), (64, 36), (144, 254)]
    with (tmp_path / "turned.ts").open("wb") as joined:
        for size in sizes:
            frames = [(np.zeros((*size, 3), np.uint8), tick / 20) for tick in range(3)]
            joined.write(encode(tmp_path / "part.ts", frames).read_bytes())
    with Video(tmp_path / "turned.ts") as video:
        shapes = [frame.shape[:2] for frame, _ in video]
    assert shapes == [(72, 128)] * 6 + [(128, 72)] * 6 + [(72, 128)] * 3
