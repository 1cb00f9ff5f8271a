"""``inktrace check``."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inktrace._files import holds_data
from inktrace.cli import _options as option
from inktrace.cli._batches import JobsOption, SchedulerOption, calling
from inktrace.cli._console import announce_compiling, print_json, print_line, say
from inktrace.cli._output import distinct, reserve, save_each

if TYPE_CHECKING:
    from inktrace import Character, Reading
    from inktrace.api import Checker
    from inktrace.feedback import Feedback

_WITH_DRAWINGS = {"html", "pdf", "markdown", "png"}


def check(
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="INPUT",
            help="Videos or ink files, or folders of them. - means ink on standard input.",
        ),
    ],
    expect: Annotated[
        str | None,
        typer.Option(
            metavar="TEXT",
            help="What was meant in each input; one character stands for all that are written. "
            "Without it, the file's labels count, or else what is recognised.",
        ),
    ] = None,
    lang: option.LangOption = "all",
    top: option.TopOption = 5,
    as_json: option.JsonOption = False,
    rotate: option.RotateOption = "auto",
    mirror: option.MirrorOption = False,
    fps: option.FpsOption = None,
    engine: option.EngineOption = "default",
    tracer: option.TracerOption = "default",
    profile: option.ProfileOption = None,
    output: option.OutputOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Tell a learner what was wrong with the order, direction and number of their strokes.

    Follows the standard of --lang; with all, either standard is accepted. Faults in the writing
    do not change the exit status. -o report.html replays each character beside its standard form.
    With --expect and a folder of pupils' files, -o class.html or class.csv tables the whole class.
    """
    from inktrace._errors import Failure
    from inktrace.api import Checker
    from inktrace.feedback import ClassResults
    from inktrace.paths import find_work
    from inktrace.reading import Options
    from inktrace.views import format_of, save, save_class, wants_snapshots

    option.check_expected(expect)
    found = find_work(inputs, outputs := distinct(output))
    sources = [file for each in found for file in each.files if isinstance(file, str)]
    reserve(outputs, [*sources, profile], any_ending=True)
    kinds = {each: format_of(each, of_class=True) for each in outputs}
    announce_compiling()
    turn = option.turn_of(rotate)
    options = Options(lang, top, turn, mirror, engine, tracer, profile, wants_snapshots(outputs))
    checker = Checker(options, expect, fps, drawings=not _WITH_DRAWINGS.isdisjoint(kinds.values()))

    failed, several = False, [each.source for each in found] != inputs[:1]
    rows: list[Reading | Failure] = []
    feedback: dict[Character, Feedback] = {}

    def write(path: Path) -> None:
        readings = [each for each in rows if not isinstance(each, Failure)]
        if kinds[path] == "csv" or (kinds[path] == "html" and expect and several):
            if readings or not holds_data(path):  # an earlier table is worth more than failures
                save_class(path, ClassResults(rows, feedback, expect, lang))
        elif readings:
            save(
                path,
                readings if kinds[path] in _WITH_DRAWINGS else [*map(_judged, readings)],
                feedback,
            )

    with calling(jobs, scheduler) as caller:
        for loaded, lacking in checker.load_all(found, caller.warn, caller.run):
            failed |= lacking
            several |= len(loaded) > 1
            for row in loaded:
                if isinstance(row, Failure):
                    rows.append(row)
                    continue
                verdicts = _tell(checker, row, named=several, as_json=as_json)
                if outputs:
                    judged = iter(verdicts)
                    ink = (next(judged) if e.kind == "text" else e for e in row.characters)
                    rows.append(replace(row, characters=tuple(ink)))
                    feedback |= verdicts
        save_each(outputs, write)
    if failed:
        raise typer.Exit(1)


def _judged(reading: "Reading") -> "Reading":
    return replace(reading, characters=tuple(e for e in reading.characters if e.kind == "text"))


def _tell(
    checker: "Checker", reading: "Reading", *, named: bool, as_json: bool
) -> "dict[Character, Feedback]":
    """Print each verdict as it is reached: a line for each mistake."""
    from inktrace.ink.formats import character_to_json

    for note in reading.notes:
        say(f"{reading.source}: {note}")
    verdicts = {}
    several = sum(each.kind == "text" for each in reading.characters) > 1
    for number, (character, verdict) in enumerate(checker.judge(reading), 1):
        verdicts[character] = verdict
        if as_json:
            print_json(character_to_json(character))
            continue
        place = f"{number}. " if several else ""
        lines = verdict.sentences or ["no fault"] * verdict.is_right
        for line in filter(None, [*lines, verdict.caveat]):
            print_line(*[reading.source] * named, f"{place}{character.char or '?'}: {line}")
    return verdicts
