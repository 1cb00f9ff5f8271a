"""One run of ``evaluate``: its scores and failures, gathered."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from inktrace._errors import Failure
from inktrace.evaluation._figures import Interval, intervals_of
from inktrace.evaluation._ink import InkScore, rank_of
from inktrace.evaluation._lines import LineScore, Misread, line_label
from inktrace.evaluation._summary import (
    failure_record,
    ink_record,
    ink_table,
    interval_table,
    line_record,
    line_table,
    video_record,
    video_tables,
)
from inktrace.evaluation._videos import Score, Verdict, by_prefix, combine
from inktrace.views import Case, Table

_WORST_CASES = 36
_UNRANKED = 99


@dataclass(repr=False)
class Evaluation:
    """Filled in as the inputs are measured."""

    videos: list[Score] = field(default_factory=list)
    inks: list[tuple[str, InkScore]] = field(default_factory=list)
    lines: list[tuple[str, LineScore]] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """What else a reader of the figures should know."""

    @cached_property
    def intervals(self) -> dict[str, Interval]:
        """For each figure of the total. They are worked out once, when all has been measured."""
        return intervals_of(self.videos)

    @property
    def total(self) -> dict[str, Any]:
        """The figures of all the videos together."""
        intervals = {name: list(each) for name, each in self.intervals.items()}
        return video_record("total", combine("all", self.videos)) | {"intervals": intervals}

    def __repr__(self) -> str:
        counts = (f"{name}={len(each)}" for name, each in vars(self).items() if type(each) is list)
        return f"<Evaluation {' '.join(counts)}>"

    def tables(self) -> list[Table]:
        """The total of the videos is left out when they have one prefix."""
        groups = by_prefix(self.videos)
        groups += [combine("all", self.videos)] * (len(groups) > 1)
        tables = video_tables(groups) if groups else []
        tables += [interval_table(groups[-1], self.intervals)] if self.intervals else []
        tables += [ink_table(self.inks)] if self.inks else []
        return [*tables, line_table(self.lines)] if self.lines else tables

    def records(self) -> Iterator[dict[str, Any]]:
        """Failures, ink files, each video, each prefix, and last the total of the videos."""
        yield from map(failure_record, self.failures)
        yield from (ink_record(source, score) for source, score in self.inks)
        yield from (line_record(source, score) for source, score in self.lines)
        yield from (video_record("video", score) for score in self.videos)
        yield from (video_record("prefix", score) for score in by_prefix(self.videos))
        if self.videos:
            yield self.total

    def notes(self) -> list[str]:
        """What the figures do not show: the files that failed, and labels that prove nothing."""
        doubts = (f"{each.name}: {doubt}" for each in self.videos for doubt in each.doubts)
        return [*(each.error for each in self.failures), *self.remarks, *doubts]

    def worst_cases(self) -> list[Case]:
        """Every character that was not found, then the worst of each other kind of mistake."""
        verdicts = [(score.name, verdict) for score in self.videos for verdict in score.verdicts]
        unfound = [(name, each) for name, each in verdicts if not each.read]
        wrong = [(name, e) for name, e in verdicts if e.read and (e.missed(1) or e.faults)]
        wrong.sort(key=lambda each: _badness(each[1]), reverse=True)
        misread = [
            (rank, Case(f"{Path(source).name}, {number}", ink.char, ink, None, _placed(rank)))
            for source, score in self.inks
            for number, ink in enumerate(score.samples, 1)
            if (rank := rank_of(ink.char, ink)) != 1
        ]
        misread.sort(key=lambda each: -(each[0] or _UNRANKED))
        lines = [(source, each) for source, score in self.lines for each in score.misread]
        lines.sort(key=lambda each: -each[1].edits)
        return [
            *(_video_case(*each) for each in [*unfound, *wrong[:_WORST_CASES]]),
            *(case for _, case in misread[:_WORST_CASES]),
            *(_line_case(*each) for each in lines[:_WORST_CASES]),
        ]


def _badness(verdict: Verdict) -> tuple[int, int]:
    return (verdict.rank or _UNRANKED) if verdict.label else 1, len(verdict.faults)


def _video_case(source: str, verdict: Verdict) -> Case:
    true, read = verdict.true, verdict.read
    wrong = list(verdict.wrong) if true and read else None
    remarks = [_placed(verdict.rank), *verdict.faults] if read and verdict.label else verdict.faults
    return Case(Path(source).name, verdict.label, read, true, "; ".join(remarks), wrong)


def _line_case(source: str, line: Misread) -> Case:
    name, remark = f"{Path(source).name}, line {line.number}", f"read as {line.text or 'nothing'}"
    return Case(name, line_label(line.ink), line.ink, None, remark, is_line=True)


def _placed(rank: int | None) -> str:
    if rank is None:
        return "not among the candidates"
    return "read correctly" if rank == 1 else f"candidate {rank}"
