"""``inktrace label``."""

from contextlib import closing
from typing import Annotated

import typer

from inktrace._errors import Failure
from inktrace.cli import _options as option
from inktrace.cli._batches import check_profile
from inktrace.cli._browser import NoBrowserOption, PortOption, invite
from inktrace.cli._console import announce_compiling, say


def label(
    paths: Annotated[list[str], typer.Argument(metavar="PATH", help="Videos, or folders of them.")],
    port: PortOption = None,
    no_browser: NoBrowserOption = False,
    lang: option.LangOption = "all",
    rotate: option.RotateOption = "auto",
    mirror: option.MirrorOption = False,
    fps: option.FpsOption = None,
    tracer: option.TracerOption = "default",
    profile: option.ProfileOption = None,
) -> None:
    """Mend and confirm the strokes of videos in a browser, to make labels.

    It starts from NAME.json beside each video, or else from inktrace's own reading, and saves
    every edit there. An earlier file is kept as NAME.json.1.bak. The first line printed is the
    page's address, and Ctrl-C stops.
    """
    from inktrace.live import stop_requests
    from inktrace.paths import find_videos
    from inktrace.reading import Options
    from inktrace.web import Server
    from inktrace.web.label import LabelSite, Workbench

    check_profile(profile)
    found = find_videos(paths)
    failures = [each for each in found if isinstance(each, Failure)]
    for failure in failures:
        say(failure.error)
    videos = [each for each in found if isinstance(each, str)]
    turn = option.turn_of(rotate)
    options = Options(lang, rotate=turn, mirror=mirror, tracer=tracer, profile=profile)
    with closing(Workbench(videos, options, fps, say)) as workbench:
        if not workbench.open_first():
            raise typer.Exit(1)
        announce_compiling()
        with stop_requests() as signalled, Server(LabelSite(workbench), say, port) as server:
            print(server.address, flush=True)
            invite(server.address, no_browser)
            workbench.run(signalled)
    if failures or any(each.problem for each in workbench.entries.values()):
        raise typer.Exit(1)
