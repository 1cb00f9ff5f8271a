"""Every kind of file gives the reading of the clean one."""

from dataclasses import replace
from pathlib import Path

import pytest

import inktrace
from inktrace.evaluation._metrics import stroke_errors
from inktrace.evaluation.simulator import Film, scene

QUICK = "-preset ultrafast -crf 18"


@pytest.fixture(scope="module")
def film():
    return Film("上", scene(size=(480, 270), character_size=0.6, fps=20, speed=4.5, linger=0.3))


@pytest.fixture(scope="module")
def clean(film, tmp_path_factory):
    return film.save(tmp_path_factory.mktemp("clean") / "clean.avi")


def check(path: Path, film, scale=1):
    reading = inktrace.read(path)
    assert (reading.text, reading.rotation, list(reading.notes)) == ("上", 0, [])
    (true,), (found,) = film.characters, reading.characters
    found = replace(found, strokes=tuple(each / (scale, scale, 1) for each in found.strokes))
    assert stroke_errors([true], [found]).total == 0
    starts = [stroke[0, 2] for stroke in true.strokes]
    assert [stroke[0, 2] for stroke in found.strokes] == pytest.approx(starts, abs=0.25)


def test_the_clean_file(clean, film):
    check(clean, film)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("variable rate.mp4", f"-vf select=gt(t\\,1.2)+not(mod(n\\,2)) -vsync vfr {QUICK}"),
        ("10-bit.mp4", f"-c:v libx265 -pix_fmt yuv420p10le -x265-params pools=none {QUICK}"),
        ("browser.webm", "-c:v libvpx -deadline realtime -b:v 2M -live 1"),
        ("グレー %d.MKV", "-c:v ffv1 -pix_fmt gray"),
    ],
    ids=["variable-rate", "10-bit-hevc", "webm-without-a-count", "grey-with-an-awkward-name"],
)
def test_other_encodings(clean, film, ffmpeg, tmp_path, name, options):
    made = ffmpeg(clean, tmp_path / f"made{Path(name).suffix}", options)
    check(made.rename(tmp_path / name), film)


def test_a_phone_video_with_a_rotation_tag(clean, film, ffmpeg, tmp_path):
    path = ffmpeg(clean, tmp_path / "IMG_0001.MOV", f"-vf transpose=cclock {QUICK}")
    # FFmpeg's options for the tag differ between releases, so the track's matrix is set by hand.
    data = bytearray(path.read_bytes())
    matrix = data.rindex(b"tkhd") + 44
    quarter_turn = (0, 1 << 16, 0, -1 << 16, 0)
    data[matrix : matrix + 20] = b"".join(each.to_bytes(4, signed=True) for each in quarter_turn)
    path.write_bytes(data)
    check(path, film)


def test_4k(clean, film, ffmpeg, tmp_path):
    check(
        ffmpeg(clean, tmp_path / "4k.mp4", f"-s 3840x2160 -sws_flags fast_bilinear {QUICK}"),
        film,
        8,
    )


def test_a_recording_cut_short_is_read_with_a_warning(clean, tmp_path):
    (tmp_path / "cut.avi").write_bytes(clean.read_bytes()[:-12_000])
    reading = inktrace.read(tmp_path / "cut.avi")
    assert reading.text == "上" and "cut short" in reading.notes[0]
