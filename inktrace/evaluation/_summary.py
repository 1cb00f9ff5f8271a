"""Scores as tables for people and as JSON records for programs."""

from collections.abc import Sequence
from typing import Any

from inktrace.evaluation._ink import INK_RANKS, InkScore
from inktrace.evaluation._lines import LineScore
from inktrace.evaluation._videos import VIDEO_RANKS, Score
from inktrace.ink.formats import FORMAT
from inktrace.views import Table

_LAST = VIDEO_RANKS[-1]


def video_tables(scores: Sequence[Score]) -> list[Table]:
    """Tang's Table I and Table II, with a row for each score, and then the ink, if it is known."""
    tracing, reading, ink = [], [], []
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
        lengths = score.coverage
        ink.append(
            [
                score.name,
                _percent(lengths.kept, lengths.ink),
                _percent(lengths.false, lengths.ink),
                f"{score.counted_right} of {score.counted}" if score.counted else "–",
            ]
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
    return tables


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
    strokes, characters = score.strokes, score.characters
    tracing, recognition = score.blame(_LAST)
    return {
        "format": FORMAT,
        "kind": kind,
        **{"video": {"source": score.name}, "prefix": {"prefix": score.name}}.get(kind, {}),
        "videos": score.videos,
        "own_labels": score.own_labels,
        "strokes": strokes.strokes,
        "direction_errors": strokes.direction,
        "order_errors": strokes.order,
        "structure_errors": strokes.structure,
        "stroke_accuracy": _share(strokes.strokes - strokes.total, strokes.strokes),
        "ink_kept": _share(score.coverage.kept, score.coverage.ink),
        "false_ink": _share(score.coverage.false, score.coverage.ink),
        "stroke_counts": score.counted,
        "stroke_counts_right": score.counted_right,
        "characters": characters,
        **{f"top{top}": _share(score.hits(top), characters) for top in VIDEO_RANKS},
        "tracing_misses": tracing,
        "recognition_misses": recognition,
        "edits": score.edits,
        "text_length": score.length,
        "character_error_rate": _share(score.edits, score.length),
    }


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


def _share(count: float, whole: float) -> float | None:
    return round(count / whole, 6) if whole else None


def _percent(count: float, whole: float) -> str:
    return f"{count / whole:.1%}" if whole else "–"
