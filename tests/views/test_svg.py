from xml.etree import ElementTree

import numpy as np
import pytest

from inktrace import Character, Reading
from inktrace.ink._types import Snapshot
from inktrace.views._layout import BADGE_RADIUS, Frame, lay_out
from inktrace.views._svg import format_svg
from inktrace.views._svg_parts import photograph

TEN = (np.array([[0, 50, 7], [80, 50, 7.2], [100, 50, 8]]), np.array([[50, 0, 8.5], [50, 100, 9]]))


def drawing(*characters):
    return ElementTree.fromstring(format_svg([Reading("note", characters)], {}))


def starts(svg):
    paths = svg.iterfind(".//{*}path[@class='line']")
    return np.array([path.get("d")[1:].split()[:2] for path in paths], float)


def test_the_replay_keeps_the_real_pace():
    first, second = lay_out(TEN)
    assert first.seconds == pytest.approx([0, 0.2, 1])
    assert first.shares == pytest.approx([0, 0.8, 1])
    assert second.seconds == pytest.approx([1.5, 2])


def test_strokes_that_start_together_keep_their_numbers_apart():
    first, second = lay_out([np.array([[20.0, 20], [80, 20]]), np.array([[20.0, 20], [80, 30]])])
    assert np.linalg.norm(first.badge - second.badge) > 1.8 * BADGE_RADIUS


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "strokes",
    [
        TEN,
        (np.array([[5.0, 5]]),),
        (np.zeros((4, 3)), np.array([[1e-80, 0]])),
        (np.array([[0, 0, 9.0], [1e90, 1, 2], [5, 5, 1e80]]), np.array([[0, 0, -4.0]])),
    ],
)
def test_animations_are_valid_whatever_the_ink(strokes):
    svg = drawing(Character(strokes), Character(strokes))
    assert len(starts(svg)) == 2 * len(strokes)
    for each in svg.iterfind(".//{*}animate"):
        times = [float(time) for time in each.get("keyTimes").split(";")]
        assert times == sorted(times) and times[0] == 0 and times[-1] <= 1
        assert len(times) == len(each.get("values").split(";"))


def test_a_page_keeps_its_layout_and_tablet_ink_goes_in_a_row():
    below = tuple(each + np.array([0, 130, 5]) for each in TEN)
    on_page = starts(drawing(Character(TEN), Character(below)))
    in_a_row = starts(drawing(Character(TEN), Character(TEN)))
    assert np.sign(on_page[2] - on_page[0]).tolist() == [0, 1]
    assert np.sign(in_a_row[2] - in_a_row[0]).tolist() == [1, 0]


def test_text_stays_text_and_a_blank_page_is_a_drawing():
    assert drawing(Character(TEN, "<b>&\x01")).find("{*}title").text == "<b>&\ufffd"
    assert len(starts(drawing())) == 0


@pytest.mark.parametrize(("rotation", "mirror"), [(0, False), (90, False), (270, True)])
def test_the_photograph_turns_with_the_strokes(rotation, mirror):
    corners = np.array([[10.0, 20], [50, 20], [50, 100]])
    snapshot = Snapshot(b"", (10, 20, 40, 80))
    character = Character((corners,), rotation=rotation, mirror=mirror, snapshot=snapshot)
    frame = Frame.around(character.upright())
    transform = ElementTree.fromstring(photograph(character, frame)).get("transform")
    matrix = np.array(transform[len("matrix(") : -1].split(), float).reshape(3, 2)
    drawn = np.array([[0, 0, 1], [100, 0, 1], [100, 100, 1]]) @ matrix
    np.testing.assert_allclose(drawn, frame.place(character.upright()[0]), atol=0.02)
