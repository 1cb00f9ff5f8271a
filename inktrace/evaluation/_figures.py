"""The shares and typical errors of a score, and their intervals by Efron's percentile bootstrap."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from inktrace.evaluation._videos import VIDEO_RANKS, Score

LEVEL = 0.95
_DRAWS = 1000
_QUANTILES = {"median": 0.5, "p90": 0.9}

Interval: TypeAlias = tuple[float, float]


def figures_of(score: Score) -> dict[str, float | None]:
    """By their names in JSON. One is None if there was nothing to count."""
    figures = _figures([score], np.ones((1, 1), int))
    return {name: None if np.isnan(v) else round(float(v), 6) for name, (v,) in figures.items()}


def intervals_of(videos: Sequence[Score]) -> dict[str, Interval]:
    """For each figure of their total to which at least two videos add.

    Whole videos are drawn, since the strokes of one go wrong together. The draws are seeded.
    """
    if (count := len(videos)) < 2:
        return {}
    draws = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), _DRAWS)
    alone, intervals = [figures_of(each) for each in videos], {}
    for name, values in _figures(videos, draws).items():
        if sum(each[name] is not None for each in alone) > 1:
            low, high = np.nanquantile(values, ((1 - LEVEL) / 2, (1 + LEVEL) / 2)).round(6)
            intervals[name] = float(low), float(high)
    return intervals


def _figures(scores: Sequence[Score], draws: np.ndarray) -> dict[str, np.ndarray]:
    """A value for each row of `draws`, which says how often each score counts."""
    ratios, errors = [*map(_ratios, scores)], [*map(_errors, scores)]
    figures = {}
    for name in ratios[0]:
        part, whole = (draws @ np.array([each[name] for each in ratios], float)).T
        figures[name] = part / np.where(whole > 0, whole, np.nan)
    for name in errors[0]:
        sizes = np.abs(np.concatenate([each[name] for each in errors]))
        owners = np.repeat(np.arange(len(scores)), [len(each[name]) for each in errors])
        order = sizes.argsort()
        rising, owners = sizes[order], owners[order]
        values = np.array([_quantiles(rising.repeat(draw[owners])) for draw in draws])
        figures |= {f"{name}_{kind}": values[:, at] for at, kind in enumerate(_QUANTILES)}
    return figures


def _quantiles(rising: np.ndarray) -> np.ndarray:
    if not len(rising):
        return np.full(len(_QUANTILES), np.nan)
    places = np.multiply([*_QUANTILES.values()], len(rising) - 1)
    return np.interp(places, np.arange(len(rising)), rising)


def _ratios(score: Score) -> dict[str, tuple[float, float]]:
    strokes, ink, times = score.strokes, score.coverage, score.timing
    return {
        "stroke_accuracy": (strokes.strokes - strokes.total, strokes.strokes),
        "ink_kept": (ink.kept, ink.ink),
        "false_ink": (ink.false, ink.ink),
        "dtw_distance": (score.warped, score.warped_strokes),
        **{f"top{top}": (score.hits(top), score.characters) for top in VIDEO_RANKS},
        "character_error_rate": (score.edits, score.length),
        "lift_precision": (times.found_lifts, times.traced_lifts),
        "lift_recall": (times.found_lifts, times.lifts),
        "lift_f2": (5 * times.found_lifts, 4 * times.lifts + times.traced_lifts),
    }


def _errors(score: Score) -> dict[str, tuple[float, ...]]:
    times = score.timing
    return {
        "start_error": times.starts,
        "duration_error": times.durations,
        "pause_error": times.pauses,
    }
