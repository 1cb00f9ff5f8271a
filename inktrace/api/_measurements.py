"""The files that ``inktrace measure`` writes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from inktrace._errors import InktraceError
from inktrace._files import check_writable, replacing, write_atomically
from inktrace.ink import Reading
from inktrace.ink.formats import json_line
from inktrace.measuring import (
    POINT_COLUMNS,
    STROKE_COLUMNS,
    Pen,
    Row,
    format_svc,
    point_rows,
    stroke_rows,
)
from inktrace.paths import distinct_stems
from inktrace.views import BYTE_ORDER_MARK, csv_lines, format_report

ENDINGS = (".csv", ".jsonl", ".svc", ".html", ".htm")


@dataclass(frozen=True)
class Measurements:
    """Rows are made as they are written, so a long table is never held whole."""

    measured: Sequence[tuple[Reading, Pen]]
    points: bool
    rate: float

    def rows(self) -> Iterator[Row]:
        """Of all the inputs, in turn."""
        for _, pen in self.measured:
            yield from point_rows(pen, self.rate) if self.points else stroke_rows(pen)

    def csv(self) -> Iterator[str]:
        """The heading, and then each row."""
        yield from csv_lines([POINT_COLUMNS if self.points else STROKE_COLUMNS])
        yield from csv_lines(row.values() for row in self.rows())

    def save(self, path: Path) -> list[Path]:
        """In the format of one of the `ENDINGS`. Gives the files that were written."""
        ending = path.suffix.lower()
        if ending == ".svc":
            return self._save_svc(path)
        with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
            if ending == ".csv":
                file.write(BYTE_ORDER_MARK)
                file.writelines(self.csv())
            elif ending == ".jsonl":
                file.writelines(map(json_line, self.rows()))
            else:
                pens = dict(self.measured)
                file.write(format_report([*pens], {}, pens))
        return [path]

    def _save_svc(self, path: Path) -> list[Path]:
        """A file holds one recording, so several get a file each."""
        runs = [(pen.source, run) for _, pen in self.measured for run in pen.runs]
        if not runs:
            raise InktraceError(f"{path}: not written, since there are no strokes")
        stems = distinct_stems([source for source, _ in runs])
        paths = [path.with_stem(f"{path.stem}-{e}") for e in stems] if len(runs) > 1 else [path]
        for each in paths:
            check_writable(each, ())
        for each, (_, run) in zip(paths, runs, strict=True):
            write_atomically(each, format_svc(run, self.rate))
        return paths
