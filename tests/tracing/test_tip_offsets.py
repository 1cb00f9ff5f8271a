"""A track that lies on a finger, on evidence drawn from a known stroke."""

from types import SimpleNamespace

import numpy as np
import pytest

from inktrace.tracing._evidence import Evidence
from inktrace.tracing._tip_offsets import correct_tips

TURNS = np.linspace(0, 5, 120)
POINTS = 100 + 50 * np.column_stack((np.cos(TURNS), np.sin(TURNS)))
TRUE = POINTS[::3]


def seen(track, rival=None):
    """The evidence and the stations, if the tip writes three of them a view."""
    inked = (np.arange(len(POINTS)) <= 3 * np.arange(len(track))[:, None]).astype(float)
    tips = np.zeros((len(track), 3, 3))
    tips[:, 0] = np.column_stack((track, np.full(len(track), 0.9)))
    if rival is not None:
        tips[:, 1] = np.column_stack((rival, np.full(len(track), 0.1)))
    times = np.arange(len(track)) / 30
    evidence = Evidence(times, 1 - inked, inked, np.ones(len(POINTS)), tips, np.zeros(0), 1)
    stations = SimpleNamespace(points=POINTS, shared=np.zeros(len(POINTS), bool), spacing=2.0)
    return evidence, stations


def shifted(track):
    return correct_tips(*seen(track)).tips[:, 0, :2]


@pytest.mark.parametrize("share", [1.0, 0.7])
def test_a_finger_that_goes_a_share_of_the_way_is_put_on_the_ink(share):
    assert shifted(share * TRUE + (120, 70)) == pytest.approx(TRUE, abs=5)


def test_a_true_track_and_one_that_explains_nothing_stay_where_they_are():
    for track in TRUE, np.linspace((200, 20), (210, 180), len(TRUE)):
        assert np.array_equal(shifted(track), track)


def test_a_track_that_goes_to_and_fro_between_nib_and_cone_keeps_to_the_nib():
    on_cone = (np.arange(len(TRUE)) // 5 % 2)[:, None]
    track, rival = TRUE + on_cone * (10, 0), TRUE + (1 - on_cone) * (10, 0)
    assert correct_tips(*seen(track, rival)).tips[:, 0, :2] == pytest.approx(TRUE)


def test_a_second_tip_that_writes_nothing_is_not_taken():
    assert correct_tips(*seen(TRUE, TRUE - (10, 0))).tips[:, 0, :2] == pytest.approx(TRUE)


def test_a_slip_onto_the_holder_is_undone():
    slipped = TRUE + (np.arange(len(TRUE)) >= 28)[:, None] * (0, 28)
    assert shifted(slipped) == pytest.approx(TRUE, abs=1)
