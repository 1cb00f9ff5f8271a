"""Every kind of file gives the strokes that were filmed."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import inktrace
from inktrace._opencv import cv2
from inktrace.capture import Video
from inktrace.capture._hdr import HLG
from inktrace.evaluation._metrics import stroke_errors
from inktrace.evaluation.simulator import Film, scene


@pytest.fixture(scope="module")
def film():
    return Film("上", scene(size=(480, 270), character_size=0.6, fps=20, speed=4.5, linger=0.3))


@pytest.fixture(scope="module")
def clean(film, tmp_path_factory):
    return film.save(tmp_path_factory.mktemp("clean") / "clean.avi")


@pytest.fixture(scope="module")
def frames(clean):
    with Video(clean) as video:
        return list(video)


def check(path: Path, film, scale=1, **options):
    reading = inktrace.read(path, **options)
    assert (reading.text, reading.rotation, list(reading.notes)) == ("上", 0, [])
    (true,), (found,) = film.characters, reading.characters
    found = replace(found, strokes=tuple(each / (scale, scale, 1) for each in found.strokes))
    assert stroke_errors([true], [found]).total == 0
    starts = [stroke[0, 2] for stroke in true.strokes]
    assert [stroke[0, 2] for stroke in found.strokes] == pytest.approx(starts, abs=0.25)


def test_a_variable_rate(frames, film, encode, tmp_path):
    kept = [each for number, each in enumerate(frames) if each[1] > 1.2 or number % 2 == 0]
    check(encode(tmp_path / "variable rate.mp4", kept), film)


@pytest.mark.parametrize(
    ("name", "codec", "settings"),
    [
        ("10-bit.mp4", "libx265", {"pix_fmt": "yuv420p10le"}),
        ("browser.webm", "libvpx", {"muxing": {"live": "1"}}),
        ("グレー %d.MKV", "ffv1", {"pix_fmt": "gray"}),
    ],
    ids=["10-bit-hevc", "webm-without-a-count", "grey-with-an-awkward-name"],
)
def test_other_encodings(frames, film, encode, tmp_path, name, codec, settings):
    made = encode(tmp_path / f"made{Path(name).suffix}", frames, codec, **settings)
    check(made.rename(tmp_path / name), film)


def test_a_phone_video_turned_mirrored_squeezed_and_in_hdr(
    frames, film, encode, set_matrix, tmp_path
):
    stored = [(cv2.resize(cv2.transpose(frame), (180, 480)), time) for frame, time in frames]
    tags = {"color_trc": HLG, "color_primaries": 9, "colorspace": 9}
    path = encode(tmp_path / "IMG_0001.MOV", stored, sample_aspect_ratio=Fraction(3, 2), **tags)
    check(set_matrix(path, 0, 1, 1, 0), film)


def test_4k(frames, film, encode, tmp_path):
    check(encode(tmp_path / "4k.mp4", frames, width=3840, height=2160), film, 8)


def test_numbered_frames(frames, film, tmp_path):
    for number, (frame, _) in enumerate(frames):
        cv2.imwrite(str(tmp_path / f"{number}.jpg"), frame)
    check(tmp_path, film, fps=20)


def test_a_recording_cut_short_is_read_with_a_warning(clean, tmp_path):
    (tmp_path / "cut.avi").write_bytes(clean.read_bytes()[:-12_000])
    reading = inktrace.read(tmp_path / "cut.avi")
    assert reading.text == "上" and "cut short" in reading.notes[0]
