"""``inktrace recognize``."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inktrace._errors import InktraceError
from inktrace.cli._console import announce_compiling, print_json, progress, say
from inktrace.cli._options import (
    EngineOption,
    JsonOption,
    LangOption,
    OutputOption,
    ProfileOption,
    TopOption,
)

if TYPE_CHECKING:
    from inktrace import Reading, Recognizer


def recognize(
    inputs: Annotated[
        list[Path], typer.Argument(metavar="INK...", help="Ink files, told apart by content.")
    ],
    lang: LangOption = "all",
    top: TopOption = 5,
    engine: EngineOption = "default",
    profile: ProfileOption = None,
    as_json: JsonOption = False,
    output: OutputOption = None,
) -> None:
    """Read the characters of ink files.

    Prints each file's text, or with --json each character with its candidates.
    """
    from inktrace import Recognizer
    from inktrace.ink.formats import character_to_json, load_document

    if output:
        from inktrace.views import check_output, save

        check_output(output, [*inputs, profile] if profile else inputs)
    announce_compiling()
    recognizer = Recognizer(lang=lang, engine=engine, profile=profile)
    readings, failed = [], False
    for path in inputs:
        try:
            found = [_read(each, recognizer, top) for each in load_document(path, say).readings]
        except InktraceError as error:
            say(error)
            failed = True
            continue
        for reading in found:
            if as_json:
                for character in reading.characters:
                    print_json(character_to_json(character))
            else:
                print(reading.text, flush=True)
        readings += found
    if output and readings:
        save(output, readings)
    if failed:
        raise typer.Exit(1)


def _read(reading: "Reading", recognizer: "Recognizer", top: int) -> "Reading":
    """The reading with each label replaced by what the recogniser makes of the strokes."""
    characters = []
    with progress(reading.source) as show:
        for character in reading.characters:
            candidates = tuple(recognizer.recognize(character.upright(), top))
            char = candidates[0].char if candidates else None
            characters.append(replace(character, char=char, candidates=candidates))
            show(len(characters) / len(reading.characters))
    return replace(reading, characters=tuple(characters))
