"""``inktrace live``."""

from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated

import typer

from inktrace.cli import _options as option
from inktrace.cli._console import announce_compiling
from inktrace.cli._output import check_outputs, distinct


def live(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="A camera's index or device, a stream's URL, or a video to play at its own speed.",
        ),
    ] = "0",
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
    record: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also save the video: .mp4, .mov, .mkv or .avi."),
    ] = None,
    no_window: Annotated[bool, typer.Option("--no-window", help="Run without a screen.")] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Point out faults of stroke order and direction.")
    ] = False,
    expect: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="Check against this text, written once or many times."),
    ] = None,
    typing: option.TypeOption = False,
) -> None:
    """Read handwriting from a camera, and print each character as it is settled.

    In the window, 1 to 9 choose a candidate, Backspace deletes, U undoes, the arrows select an
    earlier character, R turns the picture and Q quits. What has been printed is not taken back:
    later corrections go to the window and to -o. Ctrl-C finishes the last character and saves.
    """
    option.check_expected(expect)
    check_outputs(outputs := distinct(output), record, [Path(source), *filter(None, [profile])])

    from inktrace.capture import open_source
    from inktrace.cli._live_printer import Printer
    from inktrace.live import Keyboard, Session, Transcript, stop_requests, warm_up
    from inktrace.reading import Options, Reader
    from inktrace.views import Window, wants_snapshots

    keyboard = Keyboard() if typing else None
    turn = option.turn_of(rotate)
    transcript = Transcript(lang if check or expect else None, expect)
    # Context would hide a learner's mistake.
    snapshots, context = wants_snapshots(outputs), transcript.check is None
    options = Options(lang, top, turn, mirror, engine, tracer, profile, snapshots, context)
    with ExitStack() as unless_started:
        opened = open_source(source, fps)
        unless_started.callback(opened.close)
        window = None if no_window else Window(opened.name, lang, mirror)
        announce_compiling()
        warm_up(options, check=transcript.check is not None)
        reader = Reader(**vars(options))
        unless_started.pop_all()

    printer = Printer(as_json, keyboard, window)
    if keyboard:
        printer.note("typing into the program that has the focus: click where the text should go")
    session = Session(
        opened, reader, transcript, printer, window=window, outputs=outputs, record=record
    )
    with stop_requests() as signalled:
        try:
            with suppress(KeyboardInterrupt):
                session.run(lambda: signalled() or printer.is_closed())
        finally:
            is_stale = transcript.corrections or transcript.is_rearranged
            printer.finish(session.reading.text if is_stale else None)
            if session.frames:
                printer.note(_tally(session.frames, session.overflows, opened.can_wait))


def _tally(frames: int, overflows: int, can_wait: bool) -> str:
    if can_wait and overflows:
        return f"{frames} frames, 0 dropped; {overflows} had to wait, as a camera's could not"
    return f"{frames} frames, {overflows} dropped"
