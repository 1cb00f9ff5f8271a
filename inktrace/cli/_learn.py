"""``inktrace learn``."""

from pathlib import Path
from typing import Annotated

import typer

from inktrace._errors import InktraceError
from inktrace._files import check_writable
from inktrace.cli import _options as option
from inktrace.cli._console import announce_compiling, print_line, progress, say


def learn(
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="INPUT",
            help="Videos or ink files, or folders of them. - means ink on standard input.",
        ),
    ],
    profile: Annotated[
        Path, typer.Option(metavar="FILE", help="The profile to add to; it is made if need be.")
    ],
    expect: Annotated[
        str | None,
        typer.Option(
            metavar="TEXT",
            help="What is written in each input; one character stands for all that are written. "
            "Needed for a video. Without it, an ink file's labels count.",
        ),
    ] = None,
    lang: option.LangOption = "all",
    rotate: option.RotateOption = "auto",
    mirror: option.MirrorOption = False,
    fps: option.FpsOption = None,
    tracer: option.TracerOption = "default",
) -> None:
    """Add your own samples to a profile, for --profile of the other commands.

    One sample teaches a new symbol, or your own way of writing a character. To put a wrong label
    right, learn the same input again with the right one.
    """
    from inktrace._errors import Failure
    from inktrace.api import learn_from
    from inktrace.paths import find_ink
    from inktrace.reading import Options
    from inktrace.recognition import MOST_SAMPLES, add_to_profile, load_profile

    option.check_expected(expect)
    found = find_ink(inputs, videos=True)
    check_writable(profile, [Path(each) for each in found if isinstance(each, str)])
    announce_compiling()
    if profile.exists():
        load_profile(profile)  # a file that is not a profile is refused before any work
    turn = option.turn_of(rotate)
    options = Options(lang=lang, rotate=turn, mirror=mirror, tracer=tracer)

    samples, failed = [], False
    for source in found:
        try:
            if isinstance(source, Failure):
                raise InktraceError(source.error)
            with progress(source) as show:
                samples += learn_from(source, expect, options, say, show, fps)
        except InktraceError as error:
            say(error)
            failed = True
    if samples:
        kept, dropped = add_to_profile(profile, samples)
        if dropped:
            say(f"{profile}: keeps the newest {MOST_SAMPLES} of a character; {dropped} made room")
        print_line(f"{profile}: learned {_count(samples)}; it now holds {_count(kept)}")
    if failed:
        raise typer.Exit(1)


def _count(samples: list) -> str:
    counts = {"sample": len(samples), "character": len({sample.label for sample in samples})}
    return " of ".join(f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
