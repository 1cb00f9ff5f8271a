import numpy as np
import pytest

from inktrace import Character, Reading
from inktrace.evaluation import Evaluation, Labels, score_video


def bar(row, start, end, left=0, right=100):
    return np.array([(left, 25.0 * row, start), (right, 25.0 * row, end)])


TRUE = [bar(row, row, row + 0.6) for row in range(5)]


def scored(traced, true=TRUE, name="a-1.mp4"):
    read = (Character(tuple(traced), "三"),) if traced else ()
    return score_video(Labels("三", (Character(tuple(true), "三"),)), Reading(name, read))


def total(traced, true=TRUE):
    return Evaluation([scored(traced, true)]).total


def test_errors_of_start_duration_and_pause_are_worked_out_by_hand():
    late = [0.0, 0.01, -0.02, 0.03, 0.1]
    found = total([bar(row, row + each, row + 0.61) for row, each in enumerate(late)])
    errors = {name: value for name, value in found.items() if "_error_" in name}
    assert errors == pytest.approx({
        "start_error_median": 0.02, "start_error_p90": 0.072,
        "duration_error_median": 0.02, "duration_error_p90": 0.066,
        "pause_error_median": 0.025, "pause_error_p90": 0.072,
        "character_error_rate": 0,
    })  # fmt: skip
    assert (found["timed_strokes"], found["lifts"], found["lift_f2"]) == (5, 4, 1)


def test_no_pause_is_measured_across_a_stroke_that_was_missed():
    timing = scored([*TRUE[:2], *TRUE[3:]]).timing
    assert (timing.starts, timing.pauses) == ((0,) * 4, (0,) * 2)


@pytest.mark.parametrize(
    ("traced", "precision", "recall"),
    [
        ([np.vstack(TRUE[:2]), *TRUE[2:]], 1, 3 / 4),
        ([bar(0, 0, 0.2, right=50), bar(0, 0.3, 0.6, left=50), *TRUE[1:]], 4 / 5, 1),
        ([bar(0, 0, 0.2), bar(1, 0.3, 1.6), *TRUE[2:]], 3 / 4, 3 / 4),
        ([bar(0, 0, 0.5), bar(1, 0.57, 1.6), *TRUE[2:]], 1, 1),
        ([TRUE[0], TRUE[-1]], 1, 1 / 4),
        (TRUE[::-1], 1, 1),
    ],
    ids=["joined", "split", "too early", "a frame early", "one long lift", "listed out of time"],
)
def test_lifts_are_matched_one_to_one_by_their_time_in_the_air(traced, precision, recall):
    found = total(traced)
    wanted = precision, recall, 5 * precision * recall / (4 * precision + recall)
    got = found["lift_precision"], found["lift_recall"], found["lift_f2"]
    assert got == pytest.approx(wanted, abs=1e-6)


def test_a_video_with_nothing_traced_loses_all_its_lifts():
    found = total([])
    assert (found["lift_recall"], found["lift_precision"], found["dtw_distance"]) == (0, None, None)


def test_labels_without_times_give_no_timing():
    found = total(TRUE, [each[:, :2] for each in TRUE])
    assert (found["lifts"], found["lift_f2"], found["duration_error_median"]) == (0, None, None)
    assert found["dtw_distance"] == 0


def test_warping_agrees_with_the_plain_recurrence():
    random = np.random.default_rng(0)
    true, traced = ([*random.random((count, 2, 2))] for count in (2, 3))
    one, other = (np.vstack([np.linspace(*s, 32) for s in each]) for each in (true, traced))
    costs = np.linalg.norm(one[:, None] - other, axis=2) / np.ptp(one, axis=0).max()
    table = np.full(np.add(costs.shape, 1), np.inf)
    table[0, 0] = 0
    for (i, j), cost in np.ndenumerate(costs):
        table[i + 1, j + 1] = cost + min(table[i, j + 1], table[i + 1, j], table[i, j] + cost)
    wanted = table[-1, -1] / sum(costs.shape)
    assert total(traced, true)["dtw_distance"] == pytest.approx(wanted, abs=1e-6)


def test_intervals_are_those_of_drawing_whole_videos():
    """Half of the videos are all right and half all wrong, so the total is binomial."""
    results = Evaluation([scored(TRUE), scored([])] * 50)
    intervals = results.total["intervals"]
    assert intervals["stroke_accuracy"] == pytest.approx([0.4, 0.6], abs=0.015)
    assert intervals["duration_error_median"] == [0, 0]
    assert results.tables()[-1].rows[0][:2] == ["Strokes right", "50.0%"]


def test_a_figure_of_one_video_has_no_interval():
    assert total(TRUE)["intervals"] == {}
    untimed = scored(TRUE, [each[:, :2] for each in TRUE])
    intervals = Evaluation([scored(TRUE), untimed]).intervals
    assert "ink_kept" in intervals and "lift_f2" not in intervals
