"""``inktrace simulate``."""

import re
from pathlib import Path
from typing import Annotated

import typer

from inktrace._errors import InktraceError
from inktrace.cli._console import progress, say
from inktrace.cli._options import LangOption
from inktrace.cli._output import distinct

_SMALLEST_SIDE, _LARGEST_SIDE = 64, 4096


def simulate(
    text: Annotated[
        str,
        typer.Argument(
            metavar="TEXT", help=r"What to write. \n starts a line, and \f a new sheet."
        ),
    ],
    output: Annotated[
        list[Path],
        typer.Option("--output", "-o", metavar="FILE", help="The video: .mp4, .mov, .mkv or .avi."),
    ],
    scenes: Annotated[
        list[str] | None,
        typer.Option(
            "--scene",
            metavar="NAME",
            help="A condition, such as brush, grid, left, handheld or page; repeat it to combine "
            "them. An unknown name lists them all.",
        ),
    ] = None,
    size: Annotated[
        str | None,
        typer.Option(metavar="WxH", help="The frame, in pixels.", show_default="640x480"),
    ] = None,
    fps: Annotated[
        float | None,
        typer.Option(min=1, max=240, metavar="N", help="Frames a second.", show_default="30"),
    ] = None,
    seed: Annotated[
        int, typer.Option(min=0, metavar="N", help="Another seed gives another take.")
    ] = 0,
    lang: LangOption = "all",
) -> None:
    """Film a simulated hand writing TEXT, and save its labels beside the video as NAME.json."""
    from inktrace._files import check_writable
    from inktrace.capture import check_video_name
    from inktrace.evaluation.simulator import Film, scene
    from inktrace.paths import check_simulation

    settings: dict[str, object] = {}
    if size is not None:
        settings["size"] = _parse_size(size)
    if fps is not None:
        if not fps > 0:
            raise typer.BadParameter("must be a number", param_hint="--fps")
        settings["fps"] = fps
    videos = distinct(output)
    if len(distinct(each.with_suffix(".json") for each in videos)) < len(videos):
        raise typer.BadParameter(
            "each video needs a name of its own, for its labels", param_hint="-o"
        )
    try:
        for video in videos:
            check_video_name(video)
        conditions = scene(*scenes or (), **settings)
    except InktraceError as error:
        raise typer.BadParameter(str(error)) from None
    for video in videos:
        for path in (video, labels := video.with_suffix(".json")):
            check_writable(path, ())
        check_simulation(video, labels)
    film = Film(text.replace(r"\n", "\n").replace(r"\f", "\f"), conditions, seed=seed, lang=lang)
    for video in videos:
        with progress(video.name) as advance:
            film.save(video, advance)
        say(f"wrote {video} ({len(film) / conditions.fps:.1f} s) and {video.with_suffix('.json')}")


def _parse_size(size: str) -> tuple[int, ...]:
    match = re.fullmatch(r"(\d{1,5})[xX×](\d{1,5})", size)
    sides = tuple(map(int, match.groups())) if match else (0,)
    if any(side % 2 or not _SMALLEST_SIDE <= side <= _LARGEST_SIDE for side in sides):
        raise typer.BadParameter(
            f"give two even numbers from {_SMALLEST_SIDE} to {_LARGEST_SIDE}, such as 1280x720",
            param_hint="--size",
        )
    return sides
