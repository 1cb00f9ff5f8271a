import numpy as np
import pytest

from inktrace import Character, InktraceError
from inktrace.capture._video import Video
from inktrace.evaluation._labels import load_labels
from inktrace.evaluation._metrics import stroke_errors
from inktrace.evaluation.simulator import PRESETS, Film, scene
from inktrace.ink._geometry import bounds, extent, resample


def film(text, *presets, **settings):
    return Film(text, scene(*presets, **{"size": (240, 180), "fps": 4, "line_mm": 1.2} | settings))


def brightness(frame, stroke):
    x, y = resample(stroke, 12)[1:-1, :2].round().astype(int).T
    return frame[y, x].mean(axis=1)


def middles(take):
    return np.array([np.mean(bounds(each.upright()), axis=0) for each in take.characters])


HIDDEN = {"too-small", "too-dark", "cut-off", "never-uncovered"}
# These move after the writing, end dark, or have no dark ink: see test_simulated_conditions.py.
HIDDEN |= {"handheld", "card", "tiny", "fade-out", "black-ends", "chalk", "room", "shown"}


@pytest.mark.parametrize("preset", sorted(set(PRESETS) - HIDDEN))
def test_the_ink_ends_up_under_the_labels(preset):
    take = film("上", preset, fps=3, line_mm=max(1.5, PRESETS[preset].get("line_mm", 0)))
    *_, (last, _) = take
    assert last.shape == (180, 240, 3)
    for stroke in take.characters[0].strokes:
        assert np.median(brightness(last, stroke)) < 0.75 * np.median(last)


def test_ink_appears_behind_the_tip_and_not_ahead_of_it():
    # The pen's barrel points straight down, so it hides neither side of a level stroke.
    take = Film([Character((np.array([[0, 0], [1, 0]]),))], scene(pen_angle=90, shadow=0, speed=2))
    (stroke,) = take.characters[0].strokes
    frame, now = next(each for each in take if each[1] > np.median(stroke[:, 2]))
    assert brightness(frame, stroke[stroke[:, 2] < now - 0.05]).max() < 80
    assert brightness(frame, stroke[stroke[:, 2] > now + 0.05]).min() > 150


@pytest.mark.parametrize("presets", [(), ("handheld", "card", "captions", "repeated"), ("room",)])
def test_a_film_gives_the_same_frames_every_time(presets):
    take = film("十", *presets)
    assert all(np.array_equal(a, b) for (a, _), (b, _) in zip(take, take, strict=True))


def test_a_seed_gives_one_film():
    one, other = film("十"), film("十")
    assert all(np.array_equal(a, b) for (a, _), (b, _) in zip(one, other, strict=True))
    assert not np.array_equal(middles(one), middles(Film("十", one.scene, seed=1)))


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_labels_made_upright_are_what_the_writer_saw(rotation, mirror):
    across, down = film("十", rotation=rotation, mirror=mirror).characters[0].upright()
    size = extent([across, down])
    assert across[-1, 0] - across[0, 0] > 0.7 * size
    assert down[-1, 1] - down[0, 1] > 0.7 * size


def test_lines_run_right_and_columns_run_down_and_then_left():
    lines, columns = film("十十\n十"), film("十十\n十", "columns")
    assert lines.text == columns.text == "十十\n十"
    first, second, third = middles(lines)
    assert second[0] > first[0] + 30 and third[1] > first[1] + 30
    first, second, third = middles(columns)
    assert second[1] > first[1] + 30 and third[0] < first[0] - 30


def test_long_text_wraps_and_stays_in_the_picture():
    take = film("永" * 40)
    assert take.text.count("\n") > 4 and take.text.replace("\n", "") == "永" * 40
    low, high = bounds(stroke for each in take.characters for stroke in each.strokes)
    assert (low > 0).all() and (high < (240, 180)).all()


def test_small_kana_and_stops_are_small():
    full, small, stop = (extent(each.strokes) for each in film("つっ。").characters)
    assert stop < small < 0.9 * full


def test_earlier_writing_is_on_the_paper_and_not_in_the_labels():
    take = film("十", "earlier")
    assert take.text == "十"
    assert next(iter(take))[0].min() < 60 < next(iter(film("十")))[0].min()


def test_a_new_sheet_is_blank():
    take = film("一\f川")
    *_, (last, _) = take
    assert take.text == "一\n川"
    assert np.median(brightness(last, take.characters[0].strokes[0])) > 150


def test_habits_of_the_writer_are_in_the_labels():
    plain = film("語").characters
    assert len(film("語", "joined").characters[0].strokes) == 9
    errors = stroke_errors(plain, film("語", "scrambled").characters)
    assert (errors.structure, errors.direction) == (0, 5) and errors.order > 0
    first, second = film("十", "long-stop").characters[0].strokes
    assert second[0, 2] - first[-1, 2] > 4


def test_a_full_width_mark_is_written_as_its_narrow_form():
    wide, narrow = film("十＋"), film("十+")
    assert wide.text == "十＋"
    assert np.array_equal(middles(wide), middles(narrow))


def test_a_character_without_a_template_is_named():
    with pytest.raises(InktraceError, match=r"U\+1F600"):
        Film("十😀")


def test_the_command_writes_a_video_and_its_labels(call, tmp_path):
    path = tmp_path / "習字 %d.mp4"
    done = call("simulate", r"一\n二", "-o", path, "--scene", "turned-90", "--size", "160x120")
    assert (done.returncode, done.stdout) == (0, "")
    labels = load_labels(path.with_suffix(".json"))
    assert (labels.text, labels.characters[0].rotation) == ("一\n二", 90)
    with Video(path) as video:
        *_, (last, seconds) = video
    assert last.shape == (120, 160, 3)
    assert seconds > labels.characters[-1].strokes[-1][-1, 2]


def test_an_unknown_scene_is_wrong_usage(call, tmp_path):
    done = call("simulate", "一", "-o", tmp_path / "a.mp4", "--scene", "moon")
    assert done.returncode == 2 and "brush" in done.stderr
    assert not list(tmp_path.iterdir())
