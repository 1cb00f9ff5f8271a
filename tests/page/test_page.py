"""The parts of the front end, each alone."""

from dataclasses import replace

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.evaluation.simulator import Film, scene
from inktrace.ink import project
from inktrace.page import _buffer, grid, prepare_frame
from inktrace.page._frame import Posed
from inktrace.page._geometry import jacobian, magnification, warp
from inktrace.page._landmarks import HALF, Landmarks, correlate, offer_landmarks
from inktrace.page._look_back import _is_cut
from inktrace.page._new_ink import NewInk, best_channel
from inktrace.page._pose_tracker import PoseTracker
from inktrace.page._registration import follow_roughly
from inktrace.page._segmentation import Segmentation, segment
from training.pen.scenes import make_sample

CORNERS = np.array([(200, 150), (440, 150), (200, 330), (440, 330)])
NONE = np.zeros((60, 80), np.float32)
MARKED = Segmentation(NONE, NONE, NONE + 0.2, np.zeros((0, 3)), grid((0, 0), 8))


def scribbled(marks=60, seed=0):
    page = np.full((480, 640), 220, np.uint8)
    for start in np.random.default_rng(seed).integers((60, 60), (580, 420), (marks, 2)):
        cv2.polylines(
            page, [start + np.array([(0, 0), (25, 5), (20, 30)])], False, 40, 2, cv2.LINE_AA
        )
    return page


def errors(poses, overlay=lambda picture: picture, **scribbles):
    page = scribbled(**scribbles)

    def frame(pose, index):
        picture = cv2.warpPerspective(page, pose, (640, 480), borderValue=220)
        return prepare_frame(overlay(picture), index / 30)

    key = frame(np.eye(3), 0)
    tracker = PoseTracker(Posed(key, np.eye(3)), np.array([320.0, 240]), lambda *_: MARKED)
    tracker.learn(key, MARKED, None, np.zeros((0, 2)))
    for index, pose in enumerate(poses, 1):
        held = tracker.follow(frame(pose, index))
        yield (
            np.abs(project(tracker.pose, CORNERS) - project(pose, CORNERS)).max()
            if held
            else np.inf
        )


def turned(degrees, zoom, shift=(0, 0)):
    return grid(shift) @ np.vstack((cv2.getRotationMatrix2D((320, 240), degrees, zoom), (0, 0, 1)))


@pytest.mark.parametrize("seed", range(4))
def test_a_few_marks_hold_a_page_whose_camera_tilts(seed):
    rng, frame = np.random.default_rng(seed), np.float32([(0, 0), (640, 0), (0, 480), (640, 480)])
    hertz = rng.uniform(0.2, 0.6, (4, 2)) * rng.choice((-1, 1), (4, 2))
    swayed = (frame + 16 * np.sin(2 * np.pi * hertz * index / 30) for index in range(1, 45))
    poses = [cv2.getPerspectiveTransform(frame, np.float32(each)) for each in swayed]
    assert max(errors(poses, marks=8, seed=seed)) < 1.5


@pytest.mark.parametrize(
    ("colour", "channel"), [((60, 170, 225), 0), ((225, 200, 90), 2), ((90, 40, 30), None)]
)
def test_pale_coloured_ink_is_measured_in_its_strongest_channel(colour, channel):
    picture = cv2.line(np.full((240, 320, 3), 230, np.uint8), (100, 120), (220, 120), colour, 5)
    points = np.linspace((100, 120), (220, 120))
    ink = NewInk(0, points, points[25], width=5, length=120, light=False, age=1, at_once=0.2)
    assert best_channel(prepare_frame(picture, 0), ink) == channel


def test_zoom_roll_and_shift_are_followed_to_a_pixel():
    assert max(errors(turned(0.5 * i, 1 + 0.01 * i, (2 * i, -i)) for i in range(30))) < 1


def test_a_caption_does_not_hold_the_page_back():
    def captioned(picture):
        picture[:130, :200] = scribbled()[200:330, 200:400]
        return picture

    assert max(errors((turned(0, 1 + 0.0004 * i * i) for i in range(30)), captioned)) < 1.5


def test_a_lost_hold_is_regained():
    assert list(errors([np.eye(3)] * 5 + [turned(20, 0.9, (90, 60))] * 10))[-1] < 1


def test_a_hand_over_a_vanished_page_does_not_carry_the_pose_away():
    def frame(ink, shift, seconds):
        picture = np.full((480, 640), 220, np.uint8)
        picture[180:300, :120] = scribbled()[180:300, 200:320] if ink else 220
        picture[:, 340 - shift : 640 - shift] = scribbled()[:, 300:600]
        return prepare_frame(picture, seconds)

    hand = np.zeros((60, 80), np.float32)
    hand[:, 40:] = 1
    seen = replace(MARKED, hand=hand)
    key = frame(True, 0, 0)
    tracker = PoseTracker(Posed(key, np.eye(3)), np.array([60.0, 240]), lambda *_: seen)
    tracker.learn(key, seen, None, np.zeros((0, 2)))
    assert not tracker.follow(frame(False, 200, 0.2))
    assert np.array_equal(tracker.pose, np.eye(3))


def test_the_rough_motion_of_a_bare_sheet_is_not_that_of_the_hand():
    sheet, hand = np.full((2, 480, 640), 220, np.uint8), np.zeros((60, 80), np.float32)
    sheet[0, 150:, 200:], sheet[1, 150:, 210:] = scribbled()[150:, 200:], scribbled()[150:, 200:-10]
    earlier, later = (prepare_frame(each, 0) for each in sheet)
    hand[19:, 25:] = 1
    seen = replace(MARKED, hand=hand)
    assert follow_roughly(later, earlier, MARKED)[0, 2] == pytest.approx(10, abs=1)
    assert follow_roughly(later, earlier, seen) == pytest.approx(np.eye(3))


def test_the_segmenter_finds_a_pen_that_it_was_not_fitted_to():
    film = Film("一", scene(character_size=0.25))
    frames, stroke = [frame for frame, _ in film], film.characters[0].strokes[0]
    index = int(stroke[:, 2].mean() * 30)
    tip = np.array([np.interp(index / 30, stroke[:, 2], stroke[:, axis]) for axis in (0, 1)])
    found = segment(
        *(Posed(prepare_frame(frames[i], 0), np.eye(3)) for i in (index, index - 6)), 320
    )
    assert found.tips[0, :2] == pytest.approx(tip, abs=8)
    on_the_pen, on_the_paper = found.at(found.hand, tip + np.array([(28, 20), (-40, -40)]))
    assert on_the_pen > 0.5 > on_the_paper


def test_landmarks_correlate_as_they_do_in_opencv():
    key = Posed(prepare_frame(scribbled(), 0), np.eye(3))
    worth, focus = np.ones((480, 640), np.float32), np.array([320.0, 240])
    landmarks = offer_landmarks(Landmarks.none(), key, focus, 1, worth, np.eye(3))
    scores, views = correlate(landmarks, key.frame, grid((2, -1)), 3)
    assert len(landmarks) > 10 and (scores[:, 3 + 1, 3 - 2] > 0.98).all()
    for patch, view, own in zip(landmarks.patches, views, scores, strict=True):
        expected = cv2.matchTemplate(view, patch, cv2.TM_CCOEFF_NORMED)
        windows = np.lib.stride_tricks.sliding_window_view(view, (2 * HALF + 1,) * 2)
        marked = windows.std(axis=(2, 3)) > 10  # bare paper is meant to score low
        assert own[marked] == pytest.approx(expected[marked], abs=0.01)
    assert (correlate(landmarks, key.frame, grid((900, 0)), 3)[0] == -2).all()


@pytest.mark.parametrize("perspective", [0, 4e-4])
def test_the_short_cuts_of_geometry_agree_with_the_long_way(perspective):
    matrix = 2 * np.array([[1.1, 0.2, 30], [-0.1, 0.9, 40], [perspective, 0, 1]])
    area = np.linalg.det(jacobian(matrix, (50, 70)))
    assert magnification(matrix, (50, 70)) == pytest.approx(np.sqrt(area))
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    expected = cv2.warpPerspective(scribbled(), matrix, (300, 200), None, flags)
    assert cv2.absdiff(warp(scribbled(), matrix, (300, 200)), expected).mean() < 0.1


def test_training_pictures_have_the_hand_at_their_tip():
    samples = [make_sample(np.random.default_rng(seed), 96) for seed in range(20)]
    with_tips = [each for each in samples if each.tip[0] > 0]
    assert len(with_tips) > 10
    for each in with_tips:
        x, y = (int(place / 2) for place in each.tip)
        assert each.shares[max(y - 3, 0) : y + 4, max(x - 3, 0) : x + 4, 1].any()


def test_the_buffer_is_bounded_in_time_and_in_bytes(monkeypatch):
    monkeypatch.setattr(_buffer, "_PLAIN_BYTES", 2_000_000)
    monkeypatch.setattr(_buffer, "_PACKED_BYTES", 1_500_000)
    frames = _buffer.FrameBuffer()
    for seconds in range(40):
        frames.append(prepare_frame(scribbled(), seconds))
    assert frames.times == list(range(25, 40))
    assert np.abs(frames[0].grey[0] - scribbled().astype(int)).mean() < 1
    noise = np.random.default_rng(0).integers(0, 256, (480, 640), np.uint8)
    for step in range(40):
        frames.append(prepare_frame(noise, 40 + step / 100))
    assert len(frames) < 40 and frames[0].scale == 2


def test_buffered_frames_come_back_in_order_and_as_small_as_asked(monkeypatch):
    monkeypatch.setattr(_buffer, "_PLAIN_BYTES", 2_000_000)
    frames = _buffer.FrameBuffer()
    for seconds in range(8):
        frames.append(prepare_frame(np.roll(scribbled(), 9 * seconds, axis=1), seconds))
    for scale in 1, 2, 2:  # the last are the ones that were kept
        small = list(frames.for_alignment(range(7, -1, -1), scale, keep=True))
        assert [(each.seconds, each.scale) for each in small] == [(7 - i, scale) for i in range(8)]
        for each in small:
            full = frames[int(each.seconds)]
            assert cv2.absdiff(each.grey[0], full.grey[scale - 1]).max() <= 1
            assert np.array_equal(each.picture, full.colour[scale - 1])


def test_detail_on_bare_paper_is_worth_less_than_marks_as_it_may_be_a_shadow():
    marks = NONE.copy()
    marks[:, :40] = 0.5
    worth = replace(MARKED, marks=marks).worth(np.array([320.0, 240]))
    assert worth[30, 10] > 5 * worth[30, 70] > 0


@pytest.mark.parametrize("seed", [0, 1])
def test_a_hand_that_fills_half_the_picture_is_no_cut_but_another_scene_is(seed):
    small = {"size": (320, 240), "fps": 5}
    film = Film("一", scene("dark-skin", offset=(-0.3, -0.3), **small), seed=seed)
    desk, _ = next(iter(Film("一", scene("card", **small), seed=seed)))
    frames = [each for each, _ in film]
    bare, covered, other = (
        prepare_frame(e, 0) for e in (frames[0], min(frames, key=np.mean), desk)
    )
    assert np.mean(cv2.absdiff(bare.grey[0], covered.grey[0]) > 40) > 0.5
    assert not _is_cut(bare, covered) and _is_cut(bare, other)
