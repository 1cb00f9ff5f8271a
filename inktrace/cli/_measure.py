"""``inktrace measure``."""

from pathlib import Path
from typing import Annotated

import typer

from inktrace._choices import PAPERS
from inktrace._errors import Failure, InktraceError
from inktrace.cli import _options as option
from inktrace.cli._batches import JobsOption, SchedulerOption, calling, check_profile
from inktrace.cli._console import print_json, print_line, say
from inktrace.cli._output import check_endings, distinct, reserve, save_each


def measure(
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="INPUT", help="Videos, saved readings or other ink files, or folders of them."
        ),
    ],
    points: Annotated[
        bool, typer.Option("--points", help="A row for each sample of the pen, not each stroke.")
    ] = False,
    rate: Annotated[
        float, typer.Option(metavar="N", help="Samples a second, for --points and .svc.")
    ] = 100,
    length: Annotated[
        float | None,
        typer.Option(metavar="MM", help="The width of all the writing, or the length --at."),
    ] = None,
    paper: Annotated[
        str | None,
        typer.Option(
            metavar="SIZE", help=f"The sheet: {', '.join(PAPERS)}, or millimetres such as 148x210."
        ),
    ] = None,
    square: Annotated[
        float | None,
        typer.Option(metavar="MM", help="The side of a printed square; a worksheet's is 18."),
    ] = None,
    at: Annotated[
        str | None,
        typer.Option(
            metavar="X,Y,...",
            help="Pixels of the frame: the two ends of --length, or the four corners of --paper or "
            "--square in turn, beginning with the two of a short side.",
        ),
    ] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write .csv, .jsonl, .svc or .html, in place of printing. Repeat it for several.",
        ),
    ] = None,
    as_json: option.JsonOption = False,
    lang: option.LangOption = "all",
    rotate: option.RotateOption = "auto",
    mirror: option.MirrorOption = False,
    fps: option.FpsOption = None,
    tracer: option.TracerOption = "default",
    profile: option.ProfileOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Make a table of each stroke's time, length and speed.

    Lengths are on the page, with the camera's slant undone. They are in pixels, or in millimetres
    if you give one of --length, --paper and --square.
    """
    from inktrace.api import ENDINGS, Measurements, Measuring, find_inputs, measure_inputs
    from inktrace.measuring import Ruler, check_rate
    from inktrace.reading import Options
    from inktrace.views import wants_snapshots

    try:
        check_rate(rate)
        ruler = Ruler(length, paper, square, at and at.replace(",", " ").split())
    except InktraceError as error:
        raise typer.BadParameter(str(error)) from None
    found = find_inputs(inputs)
    names = [each for each in found if isinstance(each, str)]
    reserve(outputs := distinct(output), [*names, profile], any_ending=True)
    check_endings(outputs, ENDINGS)
    check_profile(profile)
    turn, snapshots = option.turn_of(rotate), wants_snapshots(outputs)
    options = Options(lang, 5, turn, mirror, "default", tracer, profile, snapshots)
    is_sampled = points or any(each.suffix.lower() == ".svc" for each in outputs)
    how = Measuring(options, ruler, fps, rate if is_sampled else None)

    failed, measured = False, []
    with calling(jobs, scheduler) as caller:
        for outcome in measure_inputs(found, how, caller):
            if isinstance(outcome, Failure):
                failed = True
                say(outcome.error)
            else:
                measured.append(outcome)
        table = Measurements(measured, points, rate)

        def write(path: Path) -> None:
            if (written := table.save(path)) != [path]:
                say(f"{path}: written as {len(written)} files, from {written[0]} to {written[-1]}")

        if measured:  # an earlier table is worth more than failures
            if as_json:
                for row in table.rows():
                    print_json(row)
            for line in () if as_json or outputs else table.csv():
                print_line(line.removesuffix("\r\n"))
            save_each(outputs, write)
    if failed:
        raise typer.Exit(1)
