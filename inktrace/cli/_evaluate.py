"""``inktrace evaluate``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inktrace._files import holds_data, write_atomically
from inktrace.cli import _options as option
from inktrace.cli._batches import JobsOption, SchedulerOption, calling, check_profile
from inktrace.cli._console import announce_compiling, print_json, print_line, say, visible
from inktrace.cli._output import check_endings, distinct, reserve, save_each
from inktrace.cli._tables import format_table

if TYPE_CHECKING:
    from inktrace.evaluation import Evaluation

_ENDINGS = (".html", ".htm", ".jsonl", ".json", ".txt")


def evaluate(
    paths: Annotated[
        list[str],
        typer.Argument(
            metavar="PATH",
            help="Labelled ink files, or videos with the labels of NAME.mp4 in NAME.json, or "
            "folders of either. - means ink on standard input.",
        ),
    ],
    lang: option.LangOption = "all",
    as_json: option.JsonOption = False,
    rotate: option.RotateOption = "auto",
    mirror: option.MirrorOption = False,
    fps: option.FpsOption = None,
    engine: option.EngineOption = "default",
    tracer: option.TracerOption = "default",
    profile: option.ProfileOption = None,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Also write the result: .html (with the worst cases), .jsonl, .json or .txt.",
        ),
    ] = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    saved: Annotated[
        list[str] | None,
        typer.Option(
            "--results",
            metavar="FILE",
            help="Score these saved readings, as `read --json` prints them, and trace nothing. "
            "It may be a folder, and may be repeated.",
        ),
    ] = None,
    only_check: Annotated[
        bool,
        typer.Option(
            "--check", help="Only say what is wrong with a data set, before you share it."
        ),
    ] = False,
) -> None:
    """Measure accuracy on labelled videos or labelled ink.

    For videos: errors of direction, order and structure, top-1 to top-5, the character error
    rate, the ink kept, timing and pen lifts, overall and by file-name prefix. For ink: top-1, 5
    and 10 and the time per character. For lines of ink, labelled with "text": the character
    error rate.
    """
    from inktrace.api import evaluate_inputs
    from inktrace.capture import without_secrets
    from inktrace.paths import result_files, sort_inputs, sort_labels
    from inktrace.reading import Options
    from inktrace.views import wants_snapshots

    if only_check:
        if saved or output:
            raise typer.BadParameter("it takes neither --results nor -o", param_hint="--check")
        return _check(paths, fps, as_json)
    inputs = sort_labels(paths, saved) if saved else sort_inputs(paths)
    opened = [*inputs.paths(), *result_files(saved or ()), profile]
    reserve(outputs := distinct(output), opened, any_ending=True)
    check_endings(outputs, _ENDINGS)
    check_profile(profile)
    turn = option.turn_of(rotate)
    options = Options(lang, 5, turn, mirror, engine, tracer, profile, wants_snapshots(outputs))

    if inputs.inks:
        announce_compiling()
    with calling(jobs, scheduler) as caller:
        results = evaluate_inputs(inputs, saved or None, options, fps, caller)
        if as_json:
            for record in results.records():
                print_json(record)
        elif results.tables():
            print(_as_text(results), end="", flush=True)
        # An earlier result is worth more than failures alone.
        wanted = [each for each in outputs if results.tables() or not holds_data(each)]
        names = " ".join(without_secrets(e) if "://" in e else e for e in paths)
        how = f"results {' '.join(saved)}" if saved else f"engine {engine} · lang {lang}"
        save_each(wanted, lambda path: _save(results, path, f"{names} · {how}"))
    if results.failures:
        raise typer.Exit(1)


def _check(paths: list[str], fps: float | None, as_json: bool) -> None:
    from inktrace.api import examine
    from inktrace.evaluation import failure_record

    found = examine(paths, fps, say)
    for fault in found.faults:
        if as_json:
            print_json(failure_record(fault))
        else:
            print_line(fault.error)
    strokes = sum(len(each.strokes) for labels in found.labels for each in labels.characters)
    if not as_json:
        print_line(
            f"labelled videos: {len(found.labels)}; strokes: {strokes}; faults: {len(found.faults)}"
        )
    if found.faults:
        raise typer.Exit(1)


def _as_text(results: "Evaluation") -> str:
    return "\n\n".join(map(format_table, results.tables())) + "\n"


def _save(results: "Evaluation", path: Path, subtitle: str) -> None:
    from inktrace.ink.formats import json_line
    from inktrace.views import format_evaluation

    match path.suffix.lower():
        case ".jsonl":
            text = "".join(map(json_line, results.records()))
        case ".json":
            text = json_line(list(results.records()))
        case ".txt":
            text = _as_text(results) + "".join(f"\n{visible(each)}\n" for each in results.notes())
        case _:
            cases, notes = results.worst_cases(), results.notes()
            text = format_evaluation(results.tables(), cases, subtitle=subtitle, notes=notes)
    write_atomically(path, text.encode(errors="backslashreplace"))
