"""Scores as tables for people and as JSON records for programs."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from inktrace._errors import Failure
from inktrace.evaluation._figures import LEVEL, Interval, figures_of
from inktrace.evaluation._ink import INK_RANKS, InkScore
from inktrace.evaluation._lines import LineScore
from inktrace.evaluation._videos import VIDEO_RANKS, Score
from inktrace.ink.formats import FORMAT
from inktrace.views import Table

_LAST = VIDEO_RANKS[-1]
_SHARE, _SIZES, _SECONDS = "{:.1%}".format, "{:.3f}".format, lambda value: f"{1000 * value:.0f}"
_TIMING = {
    "start_error_median": "Start",
    "start_error_p90": "90%",
    "duration_error_median": "Duration",
    "duration_error_p90": "90%",
    "pause_error_median": "Pause",
    "pause_error_p90": "90%",
}
_LIFTS = {"lift_precision": "Precision", "lift_recall": "Recall", "lift_f2": "F2"}
_SHOWN: dict[str, tuple[str, Callable[[float], str]]] = {
    "stroke_accuracy": ("Strokes right", _SHARE),
    **{f"top{top}": (f"Top-{top}", _SHARE) for top in VIDEO_RANKS},
    "character_error_rate": ("CER", _SHARE),
    "ink_kept": ("Ink kept", _SHARE),
    "false_ink": ("False ink", _SHARE),
    "dtw_distance": ("DTW distance", _SIZES),
    "start_error_median": ("Start, median error in ms", _SECONDS),
    "start_error_p90": ("Start, 90% within", _SECONDS),
    "duration_error_median": ("Duration, median error in ms", _SECONDS),
    "duration_error_p90": ("Duration, 90% within", _SECONDS),
    "pause_error_median": ("Pause, median error in ms", _SECONDS),
    "pause_error_p90": ("Pause, 90% within", _SECONDS),
    "lift_precision": ("Pen lifts, precision", _SIZES),
    "lift_recall": ("Pen lifts, recall", _SIZES),
    "lift_f2": ("Pen lifts, F2", _SIZES),
}


def video_tables(scores: Sequence[Score]) -> list[Table]:
    """Tang's Table I and Table II, with a row for each score, then what else the labels show."""
    tracing, reading, ink, timing, lifts = [], [], [], [], []
    for score in scores:
        strokes, characters = score.strokes, score.characters
        errors = (strokes.direction, strokes.order, strokes.structure, strokes.total)
        tracing.append(
            [score.name, str(score.videos), str(strokes.strokes)]
            + [f"{count} ({_percent(count, strokes.strokes)})" for count in errors]
            + [_percent(strokes.strokes - strokes.total, strokes.strokes)]
        )
        reading.append(
            [score.name, str(characters)]
            + [_percent(score.hits(top), characters) for top in VIDEO_RANKS]
            + [*map(str, score.blame(_LAST)), _percent(score.edits, score.length)]
        )
        figures, times = figures_of(score), score.timing
        shown = {name: _shown(name, value) for name, value in figures.items()}
        ink.append(
            [
                score.name,
                shown["ink_kept"],
                shown["false_ink"],
                f"{score.counted_right} of {score.counted}" if score.counted else "–",
            ]
        )
        timing.append([score.name, str(len(times.starts)), *(shown[name] for name in _TIMING)])
        lifts.append(
            [score.name, str(times.lifts), str(times.traced_lifts)]
            + [shown[name] for name in (*_LIFTS, "dtw_distance")]
        )
    tops = [f"Top-{top}" for top in VIDEO_RANKS]
    tables = [
        Table(
            "Tracing: errors by kind, and strokes right",
            ["", "Videos", "Strokes", "Direction", "Order", "Structure", "Total", "Right"],
            tracing,
        ),
        Table(
            f"Reading: accuracy, misses of the top {_LAST} by cause, and character error rate",
            ["", "Chars", *tops, "Tracing", "Recognition", "CER"],
            reading,
        ),
    ]
    if any(score.coverage.ink or score.counted for score in scores):
        header = ["", "Ink kept", "False ink", "Stroke count right"]
        tables.append(Table("Ink, whatever its order", header, ink))
    if any(score.timing.starts for score in scores):
        title = "Timing of paired strokes: the median error in ms, and what 90% are within"
        tables.append(Table(title, ["", "Strokes", *_TIMING.values()], timing))
    if any(score.timing.lifts or score.warped_strokes for score in scores):
        title = "Pen lifts, and the distance after dynamic time warping in character sizes"
        tables.append(Table(title, ["", "Lifts", "Traced", *_LIFTS.values(), "DTW"], lifts))
    return tables


def interval_table(total: Score, intervals: Mapping[str, Interval]) -> Table:
    """A row for each figure of the total that has an interval."""
    figures = figures_of(total)
    rows = [
        [title, *(_shown(name, value) for value in (figures[name], *intervals[name]))]
        for name, (title, _) in _SHOWN.items()
        if name in intervals
    ]
    title = f"Totals with {LEVEL:.0%} intervals, by resampling the {total.videos} videos"
    return Table(title, ["", "Total", "From", "To"], rows)


def ink_table(scores: Sequence[tuple[str, InkScore]]) -> Table:
    """A row for each named ink file."""
    rows = [
        [name, str(len(score.samples))]
        + [f"{score.top(top):.1%}" for top in INK_RANKS]
        + [f"{1000 * score.seconds:.1f}"]
        for name, score in scores
    ]
    header = ["", "Samples", *(f"Top-{top}" for top in INK_RANKS), "ms a character"]
    return Table("Recognition of ink", header, rows)


def line_table(scores: Sequence[tuple[str, LineScore]]) -> Table:
    """A row for each named file of lines."""
    rows = [
        [
            name,
            str(score.lines),
            str(score.length),
            _percent(score.edits, score.length),
            _percent(score.grouped, score.counted),
            f"{1000 * score.seconds:.1f}",
        ]
        for name, score in scores
    ]
    header = ["", "Lines", "Chars", "CER", "Grouped right", "ms a character"]
    return Table("Lines of ink", header, rows)


def video_record(kind: str, score: Score) -> dict[str, Any]:
    """One line of ``evaluate --json``; `kind` is video, prefix or total."""
    strokes, times = score.strokes, score.timing
    tracing, recognition = score.blame(_LAST)
    return {
        "format": FORMAT,
        "kind": kind,
        **{"video": {"source": score.name}, "prefix": {"prefix": score.name}}.get(kind, {}),
        "videos": score.videos,
        "own_labels": score.own_labels,
        "unconfirmed_strokes": score.unconfirmed,
        "strokes": strokes.strokes,
        "direction_errors": strokes.direction,
        "order_errors": strokes.order,
        "structure_errors": strokes.structure,
        "stroke_counts": score.counted,
        "stroke_counts_right": score.counted_right,
        "characters": score.characters,
        "tracing_misses": tracing,
        "recognition_misses": recognition,
        "edits": score.edits,
        "text_length": score.length,
        "timed_strokes": len(times.starts),
        "lifts": times.lifts,
        "traced_lifts": times.traced_lifts,
        **figures_of(score),
    }


def failure_record(failure: Failure) -> dict[str, Any]:
    """The line of ``evaluate --json`` for something that is wrong with an input."""
    return {"format": FORMAT, "kind": "error", "source": failure.source, "error": failure.error}


def ink_record(source: str, score: InkScore) -> dict[str, Any]:
    """The line of ``evaluate --json`` for an ink file."""
    return {
        "format": FORMAT,
        "kind": "ink",
        "source": source,
        "characters": len(score.samples),
        **{f"top{top}": round(score.top(top), 6) for top in INK_RANKS},
        "seconds_per_character": round(score.seconds, 6),
    }


def line_record(source: str, score: LineScore) -> dict[str, Any]:
    """The line of ``evaluate --json`` for a file of lines."""
    return {
        "format": FORMAT,
        "kind": "lines",
        "source": source,
        "lines": score.lines,
        "edits": score.edits,
        "text_length": score.length,
        "character_error_rate": _share(score.edits, score.length),
        "grouping_accuracy": _share(score.grouped, score.counted),
        "seconds_per_character": round(score.seconds, 6),
    }


def _shown(figure: str, value: float | None) -> str:
    return "–" if value is None else _SHOWN[figure][1](value)


def _share(count: float, whole: float) -> float | None:
    return round(count / whole, 6) if whole else None


def _percent(count: float, whole: float) -> str:
    return f"{count / whole:.1%}" if whole else "–"
