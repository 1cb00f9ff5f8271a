"""``inktrace read``."""

from pathlib import Path
from typing import Annotated

import typer

from inktrace._errors import InktraceError
from inktrace.cli import _options as option
from inktrace.cli._batches import JobsOption, SchedulerOption, check_profile, running
from inktrace.cli._console import print_json, print_line, say
from inktrace.cli._output import distinct, reserve, save_each


def read(
    videos: Annotated[
        list[str],
        typer.Argument(
            metavar="VIDEO",
            help="Video files. A folder means the videos in it, or else its numbered frames, as "
            "does a pattern such as frame%04d.png.",
        ),
    ],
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
    debug: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Draw each stage of tracing into this folder."),
    ] = None,
) -> None:
    """Read recorded videos of handwriting.

    One video gives its text alone. With several, each line of text follows its video's name and
    a tab. If they are interrupted, the same command carries on where it stopped.
    """
    from inktrace import views
    from inktrace._errors import Failure
    from inktrace.batch import Job
    from inktrace.ink import formats
    from inktrace.paths import distinct_stems, find_videos
    from inktrace.reading import Options

    found = find_videos(videos)
    sources = [each if isinstance(each, str) else each.source for each in found]
    alone = len(videos) == 1 and sources == videos
    reserve(outputs := distinct(output), [*sources, profile])
    check_profile(profile)
    folders: list[Path | None] = [debug] * len(sources)
    if debug:
        _make_folder(debug)
        folders = folders if alone else [debug / each for each in distinct_stems(sources)]
    turn = option.turn_of(rotate)
    snapshots = bool(outputs) and views.wants_snapshots(outputs)
    options = Options(lang, top, turn, mirror, engine, tracer, profile, snapshots)
    items = [
        Job(each, options, folder, fps=fps) if isinstance(each, str) else each
        for each, folder in zip(found, folders, strict=True)
    ]

    failed = False
    readings = []
    with running(items, jobs, scheduler) as batch:
        for outcome in batch:
            if isinstance(outcome, Failure):
                failed = True
                say(outcome.error)
                if as_json:
                    print_json({"source": outcome.source, "error": outcome.error})
                continue
            for note in outcome.notes or ["no writing was found"] * (not outcome.characters):
                say(f"{outcome.source}: {note}")
            if as_json:
                print_json(formats.reading_to_json(outcome))
            else:
                for line in outcome.text.split("\n"):
                    print_line(*[outcome.source] * (not alone), line)
            if outputs:
                readings.append(outcome)
        if readings:
            save_each(outputs, lambda path: views.save(path, readings))
    if failed:
        raise typer.Exit(1)


def _make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InktraceError(f"{path}: cannot make the folder: {error.strerror}") from error
