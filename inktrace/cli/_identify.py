"""``inktrace identify``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inktrace._choices import Lang
from inktrace._errors import InktraceError
from inktrace.cli._console import announce_compiling, print_json, progress, say
from inktrace.cli._ink_inputs import FOLDERS_TOO, ink_sources
from inktrace.cli._options import JsonOption, LangOption
from inktrace.cli._tables import print_table

if TYPE_CHECKING:
    from inktrace import Character
    from inktrace.writers import Choice, Verdict


def identify(
    samples: Annotated[
        list[str],
        typer.Argument(
            metavar="INK", help=f"Samples: each file is by one unknown writer. {FOLDERS_TOO}"
        ),
    ],
    known: Annotated[
        list[str],
        typer.Option(
            "--known",
            metavar="INK",
            help='Ink whose characters name their "writer"; a file or a folder, or repeat it.',
        ),
    ],
    lang: LangOption = "all",
    top: Annotated[int, typer.Option("--top", min=1, metavar="N", help="Writers to list.")] = 5,
    as_json: JsonOption = False,
) -> None:
    """Rank who wrote a sample, by habits of stroke order, direction and joining.

    Says so when the sample cannot tell the writers apart. It supposes that one of the known
    writers wrote it, and is no proof of identity.
    """
    from inktrace.reading import Options, load_characters
    from inktrace.writers import Lineup

    announce_compiling()
    known, failed = ink_sources(known)
    habits: dict[str, list[Choice]] = {}
    for path in known:
        try:
            for writer, choices in _known_choices(
                path, load_characters(path, say, Options(lang)), lang
            ):
                habits.setdefault(writer, []).extend(choices)
        except InktraceError as error:
            say(error)
            failed = True
    if len(habits) < 2:
        if habits:
            say(f"--known holds usable ink of only one writer, {min(habits)}; it needs two or more")
        raise typer.Exit(1)

    lineup = Lineup(habits)
    samples, empty_folder = ink_sources(samples)
    for path in samples:
        try:
            usable = _choices(path, load_characters(path, say, Options(lang)), lang)
        except InktraceError as error:
            say(error)
            failed = True
            continue
        verdict = lineup.identify([choice for _, choices in usable for choice in choices])
        if as_json:
            ranking = [{"writer": name, "score": score} for name, score in verdict.ranking[:top]]
            record = {"format": 1, "source": path, "characters": len(usable)}
            print_json(record | {"writer": verdict.writer, "candidates": ranking})
        else:
            _print(path, verdict, top)
    if failed or empty_folder:
        raise typer.Exit(1)


def _known_choices(
    path: str, characters: list["Character"], lang: Lang
) -> list[tuple[str, list["Choice"]]]:
    signed = [character for character in characters if character.writer]
    if not signed:
        raise InktraceError(f'{path}: no character names its "writer"')
    if unsigned := len(characters) - len(signed):
        say(f"{path}: characters passed over, since they name no writer: {unsigned}")
    return [(str(each.writer), choices) for each, choices in _choices(path, signed, lang)]


def _choices(
    path: str, characters: list["Character"], lang: Lang
) -> list[tuple["Character", list["Choice"]]]:
    """The characters that fit a standard form, each with the choices made in writing it."""
    from inktrace.writers import choices_in

    usable = []
    with progress(Path(path).name) as show:
        for done, character in enumerate(characters, 1):
            if choices := choices_in(character, lang):
                usable.append((character, choices))
            show(done / len(characters))
    if not usable:
        raise InktraceError(f"{path}: no character fits a standard form")
    if unusable := len(characters) - len(usable):
        say(f"{path}: characters passed over, since they fit no standard form: {unusable}")
    return usable


def _print(path: str, verdict: "Verdict", top: int) -> None:
    from inktrace.views import Table

    *others, last = verdict.contenders
    finding = f"cannot tell {', '.join(others)} and {last} apart" if others else last
    rows = [(name, f"{score:.0%}") for name, score in verdict.ranking[:top]]
    print_table(Table(f"{path}: {finding}", ("Writer", "Chance"), rows))
    print(flush=True)
