"""``inktrace recognize``."""

from typing import Annotated

import typer

from inktrace._errors import InktraceError
from inktrace.cli._console import announce_compiling, print_json, print_line, progress, say
from inktrace.cli._ink_inputs import InkArgument, ink_sources
from inktrace.cli._options import (
    EngineOption,
    JsonOption,
    LangOption,
    OutputOption,
    ProfileOption,
    TopOption,
)
from inktrace.cli._output import distinct, reserve, save_each

_NO_TEXT = "there is no text: all the ink is a drawing, or was deleted"


def recognize(
    inputs: InkArgument,
    lines: Annotated[
        bool, typer.Option("--lines", help="Each record is a line or a page, not one character.")
    ] = False,
    lang: LangOption = "all",
    top: TopOption = 5,
    engine: EngineOption = "default",
    profile: ProfileOption = None,
    as_json: JsonOption = False,
    output: OutputOption = None,
) -> None:
    """Read the characters of ink files.

    Prints each file's text, or with --json each character with its candidates; with --lines, the
    same for each record. Ink that its file does not group by character is always split.
    """
    from inktrace.ink import at
    from inktrace.ink.formats import character_to_json, load_document, reading_to_json
    from inktrace.reading import InkReader, Options

    sources, failed = ink_sources(inputs)
    reserve(outputs := distinct(output), [*sources, profile])
    announce_compiling()
    reader = InkReader(Options(lang, top, engine=engine, profile=profile))
    read = reader.lines if lines else reader.characters
    readings = []
    for path in sources:
        try:
            document = load_document(path, say, lines)
            with at(path), progress(path) as show:
                found = read(document.readings, show)
        except InktraceError as error:
            say(error)
            failed = True
            continue
        for reading in found:
            if reading.characters and not reading.text:
                say(f"{path}: {_NO_TEXT}")
            if not as_json:
                for line in reading.text.split("\n"):
                    print_line(line)
            elif lines:
                print_json(reading_to_json(reading))
            else:
                for character in reading.characters:
                    print_json(character_to_json(character))
        readings += found
    if outputs and readings:
        from inktrace.views import save

        save_each(outputs, lambda path: save(path, readings))
    if failed:
        raise typer.Exit(1)
