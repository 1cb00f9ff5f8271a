"""``inktrace check``."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from inktrace._errors import InktraceError
from inktrace.cli import _options as option
from inktrace.cli._console import announce_compiling, print_json, progress, say
from inktrace.cli._output import reserve

if TYPE_CHECKING:
    from inktrace import Character, Reading
    from inktrace.batch import Checker
    from inktrace.feedback import Feedback


def check(
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="INPUT...",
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
) -> None:
    """Tell a learner what was wrong with the order, direction and number of their strokes.

    Follows the standard of --lang; with all, either standard is accepted. Faults in the writing
    do not change the exit status. -o report.html replays each character beside its standard form.
    With --expect and a folder of pupils' files, -o class.html or class.csv tables the whole class.
    """
    from inktrace._errors import Failure
    from inktrace.batch import Checker, Options, find_ink
    from inktrace.feedback import ClassResults
    from inktrace.views import format_of, save, save_class, wants_snapshots

    option.check_expected(expect)
    found = find_ink(inputs, videos=True)
    sources = [each for each in found if isinstance(each, str)]
    if output:
        reserve(output, [*sources, profile], any_ending=True)
    kind = format_of(output, of_class=True) if output else None
    announce_compiling()
    turn = option.turn_of(rotate)
    options = Options(lang, top, turn, mirror, engine, tracer, profile, wants_snapshots(output))
    checker = Checker(options, expect, fps, drawings=kind == "html")

    failures: list[Failure] = []
    readings: list[Reading] = []
    feedback: dict[Character, Feedback] = {}
    for source in found:
        try:
            if isinstance(source, Failure):
                raise InktraceError(source.error)
            with progress(source) as show:
                loaded = checker.load(source, say, show)
        except InktraceError as error:
            say(error)
            failures.append(source if isinstance(source, Failure) else Failure(source, str(error)))
            continue
        named = len(loaded) > 1 or found != inputs[:1]
        for reading in loaded:
            verdicts = _tell(checker, reading, named=named, as_json=as_json)
            if output:
                judged = iter(verdicts)
                ink = (next(judged) if e.kind == "text" else e for e in reading.characters)
                readings.append(replace(reading, characters=tuple(ink)))
                feedback |= verdicts
    if output and readings:
        is_class = expect and (len(readings) > 1 or found != inputs[:1])
        if kind == "csv" or (kind == "html" and is_class):
            save_class(output, ClassResults([*readings, *failures], feedback, expect, lang))
        else:
            save(output, readings, feedback)
    if failures:
        raise typer.Exit(1)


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
        source = f"{reading.source}\t" if named else ""
        place = f"{number}. " if several else ""
        lines = verdict.sentences or ["no fault"] * (not verdict.unchecked)
        for line in filter(None, [*lines, verdict.caveat]):
            print(f"{source}{place}{character.char or '?'}: {line}", flush=True)
    return verdicts
