"""``inktrace evaluate``."""

from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inktrace._errors import InktraceError
from inktrace._files import holds_data, write_atomically
from inktrace.cli import _options as option
from inktrace.cli._batches import JobsOption, SchedulerOption, check_profile, running
from inktrace.cli._console import announce_compiling, print_json, progress, say, visible
from inktrace.cli._output import distinct, reserve, save_each
from inktrace.cli._tables import format_table

if TYPE_CHECKING:
    from inktrace._errors import Failure
    from inktrace.batch import Options, Outcome
    from inktrace.evaluation import Evaluation, Labels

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
) -> None:
    """Measure accuracy on labelled videos or labelled ink.

    For videos: errors of direction, order and structure, top-1 to top-5, the character error
    rate and the ink kept, overall and by file-name prefix. For ink: top-1, 5 and 10 and the time
    per character. For lines of ink, labelled with "text": the character error rate.
    """
    from inktrace.batch import Job, Options, sort_inputs
    from inktrace.capture import without_secrets
    from inktrace.evaluation import VIDEO_RANKS, Evaluation
    from inktrace.views import wants_snapshots

    inputs = sort_inputs(paths)
    reserve(outputs := distinct(output), [*inputs.paths(), profile], any_ending=True)
    for path in outputs:
        if path.suffix.lower() not in _ENDINGS:
            endings = " ".join(_ENDINGS)
            raise InktraceError(f"{path}: the ending picks the format; use one of {endings}")
    check_profile(profile)
    turn = option.turn_of(rotate)
    snapshots = wants_snapshots(outputs)
    options = Options(lang, max(VIDEO_RANKS), turn, mirror, engine, tracer, profile, snapshots)

    results = Evaluation()
    for failure in inputs.failures:
        _fail(results, failure)
    for video in inputs.unlabelled:
        say(f"{video}: passed over, since it has no labels")
    for ink in inputs.beside_videos:
        say(f"{ink}: passed over, since its folder has labelled videos; name it to measure it")
    if inputs.inks:
        _measure_ink(results, inputs.inks, options)
    labels = _load_labels(results, inputs.videos)
    with ExitStack() as stack:
        if labels:
            items = [Job(video, options, fps=fps) for video, _ in labels]
            batch = stack.enter_context(running(items, jobs, scheduler))
            _measure_videos(results, batch, [each for _, each in labels])
        if as_json:
            for record in results.records():
                print_json(record)
        elif results.tables():
            print(_as_text(results), end="", flush=True)
        # An earlier result is worth more than failures alone.
        wanted = [each for each in outputs if results.tables() or not holds_data(each)]
        names = " ".join(without_secrets(e) if "://" in e else e for e in paths)
        subtitle = f"{names} · engine {engine} · lang {lang}"
        save_each(wanted, lambda path: _save(results, path, subtitle))
    if results.failures:
        raise typer.Exit(1)


def _fail(results: "Evaluation", failure: "Failure") -> None:
    say(failure.error)
    results.failures.append(failure)


def _measure_ink(results: "Evaluation", sources: list[str], options: "Options") -> None:
    from inktrace._errors import Failure
    from inktrace.batch import InkReader
    from inktrace.evaluation import line_label, score_ink, score_lines
    from inktrace.ink import at
    from inktrace.ink.formats import load_document

    announce_compiling()
    reader = InkReader(options)
    for source in sources:
        try:
            characters = options.turned(load_document(source, say).characters)
            lines = [each for each in characters if line_label(each)]
            lone = [each for each in characters if not line_label(each)]
            with at(source), progress(Path(source).name) as advance:
                if lines:
                    results.lines.append((source, score_lines(lines, reader.line, advance)))
                if any(each.char for each in lone) or not lines:
                    results.inks.append((source, score_ink(lone, reader.recognizer, advance)))
        except InktraceError as error:
            _fail(results, Failure(source, str(error)))
            continue
        if unlabelled := sum(not each.char for each in lone):
            say(f"{source}: characters passed over, since they have no label: {unlabelled}")


def _load_labels(results: "Evaluation", videos: list[str]) -> list[tuple[str, "Labels"]]:
    from inktrace._errors import Failure
    from inktrace.evaluation import label_path, load_labels

    labels = []
    for video in videos:
        try:
            labels.append((video, load_labels(label_path(video), say)))
        except InktraceError as error:
            _fail(results, Failure(video, str(error)))
    return labels


def _measure_videos(
    results: "Evaluation", outcomes: Iterable["Outcome"], labels: list["Labels"]
) -> None:
    from inktrace._errors import Failure
    from inktrace.evaluation import OWN_LABELS, score_video
    from inktrace.ink import Reading

    for outcome, truth in zip(outcomes, labels, strict=True):
        if isinstance(outcome, Failure):
            _fail(results, outcome)
            # Leaving it out would let a failure raise the score.
            outcome = Reading(outcome.source, ())
        for note in [*outcome.notes, *[OWN_LABELS] * truth.is_own_output]:
            say(f"{outcome.source}: {note}")
        results.videos.append(score_video(truth, outcome))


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
