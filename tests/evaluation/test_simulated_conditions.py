"""Each condition of everyday video is really in the frames, and the labels still lie on the ink."""

from itertools import groupby, islice, pairwise

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.evaluation import load_labels
from inktrace.evaluation.simulator import PRESETS, Film, scene
from inktrace.ink import bounds, extent, resample

QUICK = {"size": (320, 240), "fps": 10, "noise": 0}


def film(text, *presets, seed=0, **settings):
    return Film(text, scene(*presets, **QUICK | settings), seed=seed)


def greys(take):
    return np.array([cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame, _ in take], np.float32)


def along(grey, stroke):
    x, y = resample(stroke, 16)[1:-1, :2].round().astype(int).T
    return grey[y, x]


def finished(character):
    return character.strokes[-1][-1, 2]


def sharpness(grey):
    return np.abs(np.diff(np.log(grey + 1))).max()


def ink_box(grey):
    """The corners of what is nearly black."""
    rows, columns = np.nonzero(grey < 70)
    return np.array([(columns.min(), rows.min()), (columns.max(), rows.max())])


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(
    "presets",
    [
        ["shake"],
        ["handheld"],
        ["zooming"],
        ["jolt"],
        ["card"],
        ["handheld", "card", "steep", "turned-90", "left"],
        ["handheld", "cut"],
    ],
    ids="+".join,
)
def test_labels_lie_on_the_ink_in_the_frame_in_which_it_was_finished(presets, seed):
    text = "二\f三" if "cut" in presets else "二三"
    settings = {"line_mm": 1.2, "pale_pen": True, "shadow": 0, "seed": seed}
    for number, character in enumerate(film(text, *presets, **settings).characters):
        # At this rate a frame falls on the very moment.
        take = film(text, *presets, fps=4 / finished(character), **settings)
        grey = greys(islice(take, 5))[4]
        assert take.moving and take.characters[number].char == character.char
        for stroke in character.strokes:
            assert np.median(along(grey, stroke)) < 90


@pytest.mark.parametrize("preset", ["handheld", "card", "rolled", "steep", "inset", "sentence"])
def test_a_full_sheet_stays_in_the_picture(preset):
    take = film("十" * 40, preset)
    low, high = bounds(stroke for each in take.characters for stroke in each.strokes)
    assert (low > 0).all() and (high < take.scene.size).all()


def test_a_hand_held_camera_moves_the_desk_and_the_sheet_by_one_homography():
    frames = greys(film("永永\n永永", "shown", "card", holds_sheet=False, drift=0))
    first, later = (cv2.GaussianBlur(each, (0, 0), 2) for each in frames[[0, 6]])
    corners = cv2.goodFeaturesToTrack(first, 200, 0.02, 6)
    moved, found, _ = cv2.calcOpticalFlowPyrLK(
        *(each.astype(np.uint8) for each in (first, later)), corners, None
    )
    corners, moved = corners[found == 1], moved[found == 1]
    _, fitting = cv2.findHomography(corners, moved, cv2.RANSAC, 1.0)
    assert np.median(np.linalg.norm(moved - corners, axis=1)) > 2
    assert np.ptp(moved - corners, axis=0).max() > 3  # more than a shift
    assert fitting.mean() > 0.8


def test_zooming_grows_the_picture_by_half_during_the_first_strokes():
    # The hand keeps clear of the earlier writing, and any roll widens the sheet to hide the desk.
    take = film(
        "三", "zooming", earlier="十", character_size=0.25, roll=1e-6, pen_angle=10, line_mm=1.2
    )
    frames = greys(take)
    done = int(finished(take.characters[0]) * 10) + 1
    first, then, last = (np.ptp(ink_box(frames[n, :, :150])[:, 1]) for n in (0, done, -1))
    assert then == last == pytest.approx(1.5 * first, rel=0.06)


def test_a_jolt_is_one_fast_blurred_move_of_a_character_in_mid_writing():
    take = film("永", "jolt", writer=False, roll=1e-6, fps=40)  # any roll widens the sheet
    frames = greys(take)
    marks = (cv2.blur(each, (61, 61)) - each for each in frames)
    places = np.array([np.argwhere(each > 15).mean(axis=0) for each in marks])
    off = np.linalg.norm(places - places[0], axis=1)
    steps = np.linalg.norm(np.diff(places, axis=0), axis=1)
    assert off.max() == pytest.approx(0.4 * 240, rel=0.15)
    assert 0.2 < np.ptp(np.flatnonzero(steps > 1)) / 40 < 0.35
    assert sharpness(frames[steps.argmax()]) < 0.5 * sharpness(frames[0])

    writing = film("永", "jolt")
    changed = np.abs(greys(writing) - greys(film("永", "jolt", jolt=1e-9))).max(axis=(1, 2)) > 50
    (character,) = writing.characters
    assert character.strokes[0][-1, 2] < changed.argmax() / 10 < character.strokes[-1][0, 2]


def test_rolled_turns_the_writing_and_steep_flattens_it():
    def strokes(*presets):
        return [each[-1, :2] - each[0, :2] for each in film("十", *presets).characters[0].strokes]

    (across, down), (turned, _), (_, flattened) = strokes(), strokes("rolled"), strokes("steep")
    assert np.angle(complex(*turned) / complex(*across), deg=True) == pytest.approx(35)
    assert flattened[1] / down[1] == pytest.approx(np.cos(np.radians(50)), rel=0.05)


def test_focus_and_exposure_hunt_and_the_film_ends_in_focus():
    frames = greys(film("十", "hunting", writer=False, linger=2))
    sharp, levels = [sharpness(each) for each in frames], frames.mean(axis=(1, 2))
    assert min(sharp) < 0.3 * max(sharp) and min(sharp[-5:]) > 0.8 * max(sharp)
    assert levels.max() > 1.35 * levels.min()


def test_a_card_is_small_and_held_and_moves_on_a_still_cluttered_desk():
    frames = greys(film("十", "card"))
    bare = greys(film("十", "card", clutter=False, holds_sheet=False))
    assert 0.05 < (bare[0] > 150).mean() < 0.2
    assert ((bare[0] > 150) != (bare[-1] > 150)).sum() > 200
    assert np.array_equal(frames[0, :40, 160:], frames[-1, :40, 160:])
    assert (np.abs(frames[0] - bare[0])[:, 160:] > 30).mean() > 0.1
    unheld = greys(film("十", "card", holds_sheet=False))[0]
    assert ((bare[0] > 150) & (unheld - frames[0] > 30)).sum() > 100


@pytest.mark.parametrize(
    ("preset", "place"),
    [("captions", np.s_[210:]), ("clock", np.s_[:25, :120]), ("inset", np.s_[:95, 225:])],
)
def test_an_overlay_changes_and_keeps_its_place_while_the_camera_moves(preset, place):
    overlaid, plain = (
        greys(film("十", "handheld", preset, **{preset: on})) for on in (True, False)
    )
    touched = overlaid != plain
    assert touched.any(axis=(1, 2)).all()
    inside = np.zeros(touched.shape[1:], bool)
    inside[place] = True
    assert not (touched & ~inside).any()
    still = greys(film("", preset))[:, inside]
    assert (np.abs(still[0] - still[-1]) > 80).sum() > 10


def test_fades_and_black_ends_leave_the_writing_in_full_light():
    def levels(preset):
        take = film("十", preset, shadow=0)
        corner = greys(take)[:, :40, :40].mean(axis=(1, 2))
        strokes = take.characters[0].strokes
        assert np.ptp(corner[int(10 * strokes[0][0, 2]) : int(10 * strokes[-1][-1, 2]) + 8]) == 0
        return corner / corner.max()

    assert levels("fade-in")[:9] == pytest.approx(np.arange(9) / 8, abs=0.01)
    assert np.diff(levels("fade-out")[-8:]) == pytest.approx(-1 / 8, abs=0.01)
    black = levels("black-ends")
    assert [(level, len(list(run))) for level, run in groupby(black)][::2] == [(0, 5), (0, 5)]


def test_a_cut_takes_the_writing_away_between_two_frames():
    take = film("十\f二", "cut", line_mm=1.2)
    frames, (first, second) = greys(take), take.characters
    inked = np.array([np.median(along(each, first.strokes[1])) < 80 for each in frames])
    cut = np.flatnonzero(inked[: int(10 * second.strokes[0][0, 2]) - 4])[-1] + 1
    assert np.array_equal(frames[cut - 2], frames[cut - 1]) and frames[cut].min() > 120
    assert (take.text, take.moving) == ("十\n二", False)


@pytest.mark.parametrize("text", ["永", "小", "ノ"])
def test_a_glimpse_shows_the_finished_writing_for_a_fifth_of_a_second(text):
    take = film(text, "glimpse", fps=50, shadow=0)
    points = np.vstack(take.characters[0].strokes)
    x, y = points[:, :2].round().astype(int).T
    seen = greys(take)[:, y, x]
    hidden = np.flatnonzero(np.abs(seen - seen[-1]).max(axis=1) > 10)
    assert 0.18 <= (len(seen) - 1 - hidden[-1]) / 50 <= 0.36


def test_tiny_characters_are_35_pixels_high():
    take = Film("永", scene("tiny", fps=2))
    assert np.ptp(ink_box(greys(take)[-1])[:, 1]) == pytest.approx(35, abs=3)
    assert ink_box(greys(take)[-1]) == pytest.approx(
        np.array(bounds(take.characters[0].strokes)), abs=2
    )


@pytest.mark.parametrize("fps", [12, 120])
def test_frame_rates(fps):
    times = [seconds for _, seconds in Film("一", scene(f"{fps}fps", size=(64, 64)))]
    assert np.diff(times) == pytest.approx(1 / fps)


def test_each_frame_is_shown_two_or_three_times_while_time_goes_on():
    frames, times = zip(*film("十", "repeated", fps=30, noise=2), strict=True)
    *runs, _ = (len(list(run)) for _, run in groupby(frames, np.ndarray.tobytes))
    assert set(runs) == {2, 3}
    assert np.diff(times) == pytest.approx(1 / 30)
    assert not any(np.shares_memory(*pair) for pair in pairwise(frames))


def test_a_pale_pen_cannot_be_told_from_the_paper():
    dark, pale = (greys(film("一", "in-view", pale_pen=on, shadow=0))[0] for on in (False, True))
    blank = greys(film("一", shadow=0))[0]
    # Its rim is left out, where it blurs into the fingers.
    pen = cv2.erode(np.abs(dark - pale), np.ones((5, 5))) > 60
    assert pen.sum() > 500 and np.percentile(np.abs(pale - blank)[pen], 90) < 8


def test_chalk_is_light_on_a_dark_board():
    take = film("上", "chalk")
    last = greys(take)[-1]
    assert np.median(last) < 70
    assert all(np.median(along(last, each)) > 130 for each in take.characters[0].strokes)


@pytest.mark.parametrize(("preset", "red"), [("model", True), ("grey-model", False)])
def test_pale_models_are_there_first_and_a_little_to_one_side(preset, red):
    take = film("十", preset, uneven=0)
    (first, _), *_ = take
    before, *_, after = greys(take)
    printed, written = before < np.median(before) - 20, after < 100
    assert before.min() > 150
    assert 1.5 < np.linalg.norm(np.argwhere(printed).mean(0) - np.argwhere(written).mean(0)) < 5
    blue, _, reds = first[printed].mean(axis=0)
    assert (reds > blue + 30) == red


def test_a_sentence_is_tight():
    take = Film("我们回家", scene("sentence"))
    boxes = np.array([bounds(each.strokes) for each in take.characters])
    assert take.scene.size == (960, 540) and take.running
    assert np.median([extent(each.strokes) for each in take.characters]) == pytest.approx(75, abs=8)
    assert np.median(boxes[1:, 0, 0] - boxes[:-1, 1, 0]) < 20


@pytest.mark.parametrize("preset", ["room", "shown"])
def test_nothing_is_written_though_dark_marks_move(preset):
    take = film("山水\f日", preset, line_mm=1.2)
    middles = greys(take)[:, 60:180, 80:240]
    assert (take.characters, take.text, take.moving) == ((), "", True)
    assert ((middles < 90).mean(axis=(1, 2)) > 0.02).all()
    assert (np.abs(middles[0] - middles[10]) > 60).mean() > 0.02


def test_a_shown_page_gains_no_ink_and_no_hand():
    frames = greys(film("山水", writer=False))
    assert frames[0].min() < 70 and (frames == frames[0]).all()


def test_only_scenes_that_move_say_so():
    assert {name for name in PRESETS if film("一二", name).moving} == {
        "shake", "handheld", "zooming", "jolt", "card", "sliding", "buckling", "sheet-moved",
        "room", "shown",
    }  # fmt: skip
    assert {name for name in PRESETS if film("一二", name).running} == {"sentence"}


@pytest.mark.parametrize(
    ("preset", "expected"),
    [
        ("gel", ("一二", False, False)),
        ("handheld", ("一二", True, False)),
        ("sentence", ("一二", False, True)),
        ("room", ("", True, False)),
    ],
)
def test_saved_labels_say_how_to_score(tmp_path, preset, expected):
    film("一二", preset, size=(64, 64), fps=2).save(tmp_path / "a.mp4")
    labels = load_labels(tmp_path / "a.json")
    assert (labels.text, labels.moving, labels.running) == expected
