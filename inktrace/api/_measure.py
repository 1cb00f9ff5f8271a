"""Lengths, times and speeds, from videos or saved readings."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from inktrace._errors import Failure, InktraceError
from inktrace.api._caller import Caller
from inktrace.api._inputs import Inputs, inputs_of
from inktrace.batch import Job, Outcome
from inktrace.ink import Reading, is_ungrouped
from inktrace.ink.formats import is_ink, load_document
from inktrace.measuring import (
    USUAL_RATE,
    Pen,
    Row,
    Ruler,
    check_rate,
    check_times,
    pen_of,
    point_rows,
    stroke_rows,
)
from inktrace.paths import find_ink, find_videos
from inktrace.reading import InkReader, Options


@dataclass(frozen=True)
class Measuring:
    """How each input is read and measured."""

    options: Options
    ruler: Ruler
    fps: float | None = None
    rate: float | None = None
    """Samples a second, if the pen is to be sampled."""


def measure(
    inputs: Inputs,
    *,
    points: bool = False,
    rate: float = USUAL_RATE,
    length: float | None = None,
    paper: str | None = None,
    square: float | None = None,
    at: ArrayLike | None = None,
    fps: float | None = None,
    **options: Any,
) -> list[Row]:
    """The rows of ``inktrace measure``, as dictionaries: ``pandas.DataFrame`` takes the list.

    There is one for each stroke, or with `points` for each of `rate` samples a second. Lengths are
    in millimetres if a `length`, a `paper` or a `square` is given, and `at` may say where that lies
    in the frame. The options are those of `Reader`.
    """
    check_rate(rate)
    ruler = Ruler(length, paper, square, at)
    how = Measuring(Options(**options), ruler, fps, rate if points else None)
    rows: list[Row] = []
    for measured in measure_inputs(find_inputs(inputs_of(inputs)), how, Caller()):
        if isinstance(measured, Failure):
            raise InktraceError(measured.error)
        rows += point_rows(measured[1], rate) if points else stroke_rows(measured[1])
    return rows


def find_inputs(given: Sequence[str | Reading]) -> list[str | Outcome]:
    """A folder stands for its videos, and for the ink that is not theirs."""
    return [
        each
        for item in given
        for each in (find_ink([item], videos=True) if isinstance(item, str) else [item])
    ]


def measure_inputs(
    found: Sequence[str | Outcome], how: Measuring, caller: Caller
) -> Iterator[tuple[Reading, Pen] | Failure]:
    """In the order given. A file may hold several readings."""
    is_video = [isinstance(each, str) and not is_ink(each) for each in found]
    videos = (str(each) for each, filmed in zip(found, is_video, strict=True) if filmed)
    jobs = [Job(each, how.options, fps=how.fps) for each in videos]
    outcomes = iter(caller.run(jobs) if jobs else ())
    for given, filmed in zip(found, is_video, strict=True):
        for outcome in [next(outcomes)] if filmed else _opened(given, how.options, caller):
            if isinstance(outcome, Failure):
                yield outcome
                continue
            for note in outcome.notes or ["no writing was found"] * (not outcome.characters):
                caller.warn(f"{outcome.source}: {note}".removeprefix(": "))
            folder = Path(given).parent if isinstance(given, str) else Path()
            yield _measured(outcome, how, folder)
    next(outcomes, None)  # a batch is done once it has been asked for more


def _opened(given: str | Outcome, options: Options, caller: Caller) -> list[Outcome]:
    if isinstance(given, Failure):
        return [given]
    try:
        readings = load_document(given, caller.warn).readings if isinstance(given, str) else [given]
    except InktraceError as error:
        return [Failure(str(given), str(error))]
    turned = [replace(e, characters=tuple(options.turned(e.characters))) for e in readings]
    if any(is_ungrouped(ink) for each in turned for ink in each.characters):
        return [*map(InkReader(options).split, turned)]
    return [*turned]


def _measured(reading: Reading, how: Measuring, folder: Path) -> tuple[Reading, Pen] | Failure:
    try:
        scale = how.ruler.scale(reading, partial(_frame_at, reading.source, folder, how.fps))
        pen = pen_of(reading, scale)
        if how.rate:
            check_times(pen, how.rate)
    except InktraceError as error:
        return Failure(reading.source, f"{reading.source}: {error}".removeprefix(": "))
    return reading, pen


def _frame_at(source: str, folder: Path, fps: float | None, seconds: float) -> NDArray[np.uint8]:
    """Of the video that a reading names, or of its namesake in the `folder` of the saved file."""
    from inktrace.capture import index_frames, is_pattern

    path = Path(source)
    videos = (
        [source] if source and not is_ink(source) and (path.exists() or is_pattern(path)) else []
    )
    beside = (each for each in find_videos([str(folder)]) if isinstance(each, str))
    if not (videos := videos or [each for each in beside if Path(each).stem == path.stem]):
        raise InktraceError("its video was not found; give the corners with --at")
    index = index_frames(Path(videos[0]), fps)
    wanted = int(np.abs(np.subtract(index.times, seconds)).argmin())
    with closing(index.run_from(index.keyframe_for(wanted))) as frames:
        for number, show in frames:
            if number >= wanted:
                return show()
    raise InktraceError(f"its video is damaged at {seconds:.1f} s; give the corners with --at")
