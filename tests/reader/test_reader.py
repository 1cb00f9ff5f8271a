"""The public face of `Reader` and `read`."""

from itertools import islice
from pathlib import Path

import numpy as np
import pytest

import inktrace
from inktrace._opencv import cv2
from inktrace.ink import resample
from inktrace.reading import InkPreview, _advice
from tests.films import small_film

SAMPLES = Path(__file__).parents[2] / "samples"
FILM = small_film("大", "quick")


def test_the_readme_sample():
    reading = inktrace.read(SAMPLES / "greeting.mp4")
    assert (reading.text, reading.rotation, reading.notes) == ("你好世界", 0, ())


def test_the_sample_of_one_character_has_all_its_strokes():
    assert len(inktrace.read(SAMPLES / "eternity.mp4").characters[0].strokes) == 5


def test_times_count_as_the_frames_did_though_they_repeat_and_one_buffer_holds_them(watch):
    epoch, buffer = 1.8e9, np.empty((240, 320, 3), np.uint8)

    def frames():
        for frame, seconds in FILM:
            buffer[:] = frame
            yield from [(buffer, epoch + seconds)] * 2

    seen = watch(FILM, frames())
    assert seen.errors == 0
    for traced, true in zip(seen.characters[0].strokes, FILM.characters[0].strokes, strict=True):
        assert (np.diff(traced[:, 2]) > 0).all()
        assert traced[[0, -1], 2] - epoch == pytest.approx(true[[0, -1], 2], abs=0.12)


def test_looking_at_the_pending_character_changes_nothing(watch):
    film = small_film("果", fps=12)
    reader, counts = inktrace.Reader(), set()
    for index, (frame, seconds) in enumerate(film):
        reader.push(frame, seconds)
        if index % 5 == 0 and (pending := reader.pending):
            counts.add(len(pending.strokes))
    assert 8 in counts and min(counts) < 8
    plain = watch(film).characters[0].strokes
    assert all(map(np.array_equal, reader.finish()[0].strokes, plain))


def test_the_ink_in_view_follows_the_camera():
    reader = inktrace.Reader()
    for frame, seconds in FILM:
        reader.push(frame, seconds)
    for step in range(1, 11):
        reader.push(np.roll(frame, 2 * step, axis=1), seconds + step / 20)
    (character,) = reader.unsettled()
    for written, now in zip(character.strokes, reader.ink_in_view(), strict=True):
        assert (now - written[:, :2]).mean(axis=0) == pytest.approx([20, 0], abs=1)


def test_ink_is_in_view_before_it_is_traced():
    reader = inktrace.Reader()
    for frame, seconds in FILM:
        reader.push(frame, seconds)
    for step in range(1, 11):
        reader.push(frame, seconds + step / 5)
    lines = np.vstack(reader.ink_in_view())
    strokes = np.vstack([resample(each[:, :2], 50) for each in reader.pending.strokes])
    apart = np.linalg.norm(lines[:, None] - strokes, axis=2)
    assert apart.min(axis=1).max() < 6 and np.median(apart.min(axis=0)) < 2


def test_the_preview_shows_the_first_stroke_by_the_end_of_the_second():
    film, preview = small_film("三"), InkPreview()
    for frame, seconds in islice(film, 0, None, 4):
        if seconds < film.characters[0].strokes[1][-1, 2] + 0.2:
            preview.push(frame, seconds)
    shown = preview.lines()
    first = resample(film.characters[0].strokes[0][:, :2], 50)
    assert np.median(np.linalg.norm(np.vstack(shown)[:, None] - first, axis=2).min(axis=0)) < 2


def test_a_blank_page_has_no_text_and_a_note(watch):
    seen = watch(small_film(""))
    assert (seen.text, seen.notes) == ("", (_advice.NO_WRITING,))


def test_finishing_without_frames():
    assert inktrace.Reader().finish() == []


@pytest.mark.parametrize("shape", [(32, 32), (33, 500, 3), (97, 61, 4), (120, 160, 1)])
def test_noise_of_any_shape_is_survived(shape):
    rng, reader = np.random.default_rng(0), inktrace.Reader()
    settled = [reader.push(rng.integers(0, 256, shape, np.uint8), i / 10) for i in range(20)]
    assert not any(settled) and not reader.finish()


@pytest.mark.parametrize(
    ("frame", "seconds", "cause"),
    [
        (None, 0, "BGR or grey uint8"),
        (np.zeros((48, 64), np.float32), 0, "BGR or grey uint8"),
        (np.zeros((48, 64, 2), np.uint8), 0, "BGR or grey uint8"),
        (np.zeros((4, 4), np.uint8), 0, "4×4"),
        (np.zeros((48, 64), np.uint8), float("nan"), "number of seconds"),
    ],
)
def test_bad_frames_are_refused(frame, seconds, cause):
    with pytest.raises(inktrace.InktraceError, match=cause):
        inktrace.Reader().push(frame, seconds)


@pytest.mark.parametrize("option", [{"rotate": 45}, {"tracer": "x"}, {"top": 0}, {"lang": "ko"}])
def test_bad_options_are_refused(option):
    with pytest.raises(inktrace.InktraceError, match=next(iter(option))):
        inktrace.Reader(**option)


@pytest.mark.parametrize("tracer", ["default", "occupancy"])
def test_debug_draws_every_stage(watch, tmp_path, tracer):
    watch(FILM, debug=tmp_path / "stages", tracer=tracer)
    pictures = sorted((tmp_path / "stages").iterdir())
    stages = ["steadied", "binary", "reference", "skeleton", "occupancy", "timing", "tip"]
    stages += ["strokes", "page", "registration"]
    assert [path.stem.split("-")[-1] for path in pictures] == stages
    assert all(np.ptp(cv2.imread(str(path))) > 100 for path in pictures)
