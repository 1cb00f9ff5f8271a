"""``inktrace compare``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, get_args

import typer

from inktrace._choices import EngineName, Lang
from inktrace._errors import InktraceError
from inktrace.cli._console import announce_compiling, print_json, progress, say
from inktrace.cli._ink_inputs import FOLDERS_TOO, ink_sources
from inktrace.cli._options import JsonOption, LangOption
from inktrace.cli._tables import print_table

if TYPE_CHECKING:
    from inktrace import Character


def compare(
    inputs: Annotated[
        list[str], typer.Argument(metavar="INK", help=f"Labelled ink files. {FOLDERS_TOO}")
    ],
    lang: LangOption = "all",
    engines: Annotated[
        list[str] | None,
        typer.Option("--engine", metavar="NAME", help="Only this engine; repeat it for several."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Compare the recognisers on labelled ink.

    Prints a table for each file: every engine's top-1, 5 and 10, how often it had no candidate,
    and its processor time per character.
    """
    names = get_args(EngineName)
    for name in engines or ():
        if name not in names:
            choices = ", ".join(map(repr, names))
            raise typer.BadParameter(f"{name!r} is not one of {choices}.", param_hint="'--engine'")
    from inktrace.ink import at
    from inktrace.reading import Options, load_characters

    chosen = [name for name in names if not engines or name in engines]
    announce_compiling()
    sources, failed = ink_sources(inputs)
    for path in sources:
        try:
            characters = load_characters(path, say, Options(lang))
            with at(path):
                records = _measure(path, characters, chosen, lang)
        except InktraceError as error:
            say(error)
            failed = True
            continue
        if unlabelled := len(characters) - records[0]["samples"]:
            say(f"{path}: characters passed over, since they have no label: {unlabelled}")
        if as_json:
            for record in records:
                print_json(record)
        else:
            _print(records, lang)
    if failed:
        raise typer.Exit(1)


def _measure(
    path: str, characters: list["Character"], engines: list[EngineName], lang: Lang
) -> list[dict]:
    from inktrace import Recognizer
    from inktrace.evaluation import INK_RANKS, score_ink

    records = []
    for engine in engines:
        with progress(f"{Path(path).name}: {engine}") as show:
            score = score_ink(characters, Recognizer(lang=lang, engine=engine), show)
        unanswered = sum(not sample.candidates for sample in score.samples)
        records.append(
            {"format": 1, "source": path, "engine": engine, "samples": len(score.samples)}
            | {f"top{rank}": score.top(rank) for rank in INK_RANKS}
            | {"no_candidates": unanswered / len(score.samples), "seconds": score.seconds}
        )
    return records


def _print(records: list[dict], lang: Lang) -> None:
    from inktrace.views import Table

    shares = {"top1": "Top-1", "top5": "Top-5", "top10": "Top-10", "no_candidates": "No candidates"}
    rows = [
        (each["engine"], *(f"{each[key]:.1%}" for key in shares), f"{1000 * each['seconds']:.1f}")
        for each in records
    ]
    title = f"{records[0]['source']} (samples: {records[0]['samples']}, --lang {lang})"
    print_table(Table(title, ("Engine", *shares.values(), "ms a character"), rows))
    print(flush=True)
