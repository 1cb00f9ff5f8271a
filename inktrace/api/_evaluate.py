"""Accuracy on labelled videos and ink."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from inktrace._errors import Failure, InktraceError
from inktrace.api._caller import Caller
from inktrace.api._data_set import labels_for
from inktrace.api._inputs import FileName, Inputs, inputs_of, name_of
from inktrace.api._results import load_results, match_results
from inktrace.batch import Job, Outcome
from inktrace.evaluation import (
    VIDEO_RANKS,
    Evaluation,
    Labels,
    line_label,
    score_ink,
    score_lines,
    score_video,
)
from inktrace.ink import Reading, at
from inktrace.ink.formats import load_document
from inktrace.paths import Labelled, sort_inputs, sort_labels
from inktrace.reading import InkReader, Options


def evaluate(
    paths: FileName | Iterable[FileName],
    *,
    results: Inputs | None = None,
    fps: float | None = None,
    **options: Any,
) -> Evaluation:
    """Measure accuracy on labelled videos or ink, or on folders of either.

    With `results`, which are readings or files of them, those are scored and nothing is traced.
    The options are those of `Reader`. An input that fails is logged, and listed among the
    `failures`; only if all do is there an `InktraceError`.
    """
    names = [name_of(each) for each in inputs_of(paths)]
    saved = None if results is None else inputs_of(results)
    inputs = sort_inputs(names) if saved is None else sort_labels(names, saved)
    found = evaluate_inputs(inputs, saved, Options(**options), fps, Caller())
    failed = {each.source for each in found.failures}
    if failed and not (found.inks or found.lines or {each.name for each in found.videos} - failed):
        raise InktraceError(found.failures[0].error)
    return found


def evaluate_inputs(
    inputs: Labelled,
    results: Sequence[str | Reading] | None,
    options: Options,
    fps: float | None,
    caller: Caller,
) -> Evaluation:
    """The same, of inputs that have been found. Whatever fails is told at once."""
    saved = None if results is None else load_results(results, caller.warn)
    run = _Run(replace(options, top=max(VIDEO_RANKS)), caller)
    for failure in inputs.failures:
        run.fail(failure)
    for video in inputs.unlabelled:
        caller.warn(f"{video}: passed over, since it has no labels")
    for ink in inputs.beside_videos:
        caller.warn(
            f"{ink}: passed over, since its folder has labelled videos; name it to measure it"
        )
    if inputs.inks:
        run.measure_ink(inputs.inks)
    labelled = run.load_labels(inputs.videos, fps)
    outcomes: Iterable[Outcome] = ()
    if saved is not None:
        matched = dict(
            zip(inputs.videos, match_results(inputs.videos, saved, run.remark), strict=True)
        )
        outcomes = (matched[video] for video, _ in labelled)
    elif labelled:
        outcomes = caller.run([Job(video, run.options, fps=fps) for video, _ in labelled])
    for outcome, (_, labels) in zip(outcomes, labelled, strict=True):
        run.score(labels, outcome)
    return run.found


class _Run:
    def __init__(self, options: Options, caller: Caller) -> None:
        self.options, self._caller = options, caller
        self.found = Evaluation()

    def fail(self, failure: Failure) -> None:
        self._caller.warn(failure.error)
        self.found.failures.append(failure)

    def remark(self, remark: str) -> None:
        self._caller.warn(remark)
        self.found.remarks.append(remark)

    def measure_ink(self, sources: Sequence[str]) -> None:
        reader, warn = InkReader(self.options), self._caller.warn
        for source in sources:
            try:
                characters = self.options.turned(load_document(source, warn).characters)
                lines = [each for each in characters if line_label(each)]
                lone = [each for each in characters if not line_label(each)]
                with at(source), self._caller.progress(Path(source).name) as advance:
                    if lines:
                        self.found.lines.append((source, score_lines(lines, reader.line, advance)))
                    if any(each.char for each in lone) or not lines:
                        score = score_ink(lone, reader.recognizer, advance)
                        self.found.inks.append((source, score))
            except InktraceError as error:
                self.fail(Failure(source, str(error)))
                continue
            if unlabelled := sum(not each.char for each in lone):
                warn(f"{source}: characters passed over, since they have no label: {unlabelled}")

    def load_labels(self, videos: Sequence[str], fps: float | None) -> list[tuple[str, Labels]]:
        labelled = []
        for video in videos:
            try:
                labelled.append((video, labels_for(video, fps, self._caller.warn)))
            except InktraceError as error:
                self.fail(Failure(video, str(error)))
        return labelled

    def score(self, labels: Labels, outcome: Outcome) -> None:
        if isinstance(outcome, Failure):
            self.fail(outcome)
            # Leaving it out would let a failure raise the score.
            outcome = Reading(outcome.source, ())
        try:
            with at(f"{outcome.source}: its reading cannot be scored"):
                score = score_video(labels, outcome)
        except InktraceError as error:
            return self.score(labels, Failure(outcome.source, str(error)))
        for note in [*outcome.notes, *score.doubts]:
            self._caller.warn(f"{outcome.source}: {note}")
        self.found.videos.append(score)
