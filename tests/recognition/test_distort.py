"""Imitated handwriting, and the batches that it is made in."""

import numpy as np

from inktrace.recognition._batch import Batch
from inktrace.recognition._distort import ADULT, Style, distort, distort_batch
from inktrace.recognition._templates import standard_forms

FORM = standard_forms("請", "zh")[0].strokes


def many(style, count=200):
    return distort_batch(Batch.of([FORM] * count), np.random.default_rng(0), style)


def ends(strokes):
    return np.array([stroke[[0, -1]] for stroke in strokes])


def test_the_seed_decides():
    first, again, other = (distort(FORM, np.random.default_rng(seed)) for seed in (1, 1, 2))
    assert np.array_equal(ends(first), ends(again))
    assert not np.allclose(ends(first), ends(other))


def test_no_style_changes_nothing():
    assert np.allclose(ends(many(Style(0, 0), 1).strokes(0)), ends(FORM), atol=1e-5)


def test_a_careful_hand_keeps_number_order_and_direction():
    batch = many(Style())
    mean = np.mean([ends(batch.strokes(number)) for number in range(len(batch))], axis=0)
    assert np.abs(mean - ends(FORM)).max() < 0.05


def test_adults_join_nearly_half_of_their_strokes():
    assert 0.4 < 1 - many(ADULT).stroke_counts.mean() / len(FORM) < 0.55


def test_each_chance_does_what_it_says():
    assert set(many(Style(join=1)).stroke_counts) == {1}
    assert many(Style(omit=0.3)).stroke_counts.mean() < len(FORM) - 1
    assert many(Style(split=1)).stroke_counts.mean() > len(FORM) + 1
    assert set(many(Style(retouch=1)).stroke_counts) == {2 * len(FORM)}
    backwards = many(Style(0, 0, reverse=1), 1).strokes(0)
    assert np.allclose(ends(backwards), ends(FORM)[:, ::-1], atol=1e-5)
    shuffled = ends(many(Style(0, 0, reorder=1), 1).strokes(0))
    assert not np.allclose(shuffled, ends(FORM), atol=1e-5)
    assert np.allclose(np.sort(shuffled, axis=0), np.sort(ends(FORM), axis=0), atol=1e-5)


def test_resampling_keeps_strokes_apart():
    batch = Batch.of(
        [[np.array([[0, 0], [3, 0]])], [np.array([[9, 9]]), np.array([[5, 5], [5, 7]])]]
    )
    spaced = batch.resampled(1.0)
    assert np.allclose(spaced.strokes(0), [[[0, 0], [1, 0], [2, 0], [3, 0]]])
    assert np.allclose(spaced.strokes(1), [[[9, 9]] * 3, [[5, 5], [5, 6], [5, 7]]])
