"""``inktrace serve``."""

import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inktrace.cli import _options as option
from inktrace.cli._browser import NoBrowserOption, PortOption, invite
from inktrace.cli._console import announce_compiling, say, visible
from inktrace.cli._output import check_outputs, distinct

if TYPE_CHECKING:
    from inktrace.web import Server

_PAST_THE_WARNING = (
    "the phone will warn that the connection is not private, since this computer made the "
    "certificate itself. iPhone: Show Details, then Visit This Website. Android: Advanced, then "
    "Proceed. If nothing loads, join the same Wi-Fi, and let inktrace through the firewall"
)


def serve(
    port: PortOption = None,
    no_browser: NoBrowserOption = False,
    phone: Annotated[
        bool, typer.Option("--phone", help="Also serve a phone on the same network, over HTTPS.")
    ] = False,
    host: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help="For --phone: this computer's IPv4 address on the phone's network.",
            show_default="found by itself",
        ),
    ] = None,
    typing: option.TypeOption = False,
    lang: option.LangOption = "all",
    top: option.TopOption = 5,
    rotate: option.RotateOption = "auto",
    mirror: option.MirrorOption = False,
    engine: option.EngineOption = "default",
    tracer: option.TracerOption = "default",
    profile: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Your own samples, to which the page can add corrections.",
            show_default="one in your data folder",
        ),
    ] = None,
    output: option.OutputOption = None,
) -> None:
    """Write, practise and read files in a browser, with its camera or a phone's.

    The first line printed is the page's address. Ctrl-C stops, and prints the text, which is back
    on the page at the next start until you clear it.
    """
    if host and not phone:
        raise typer.BadParameter("it needs --phone", param_hint="--host")

    from inktrace.live import Keyboard, Typist, stop_requests
    from inktrace.reading import Options
    from inktrace.recognition import load_profile
    from inktrace.web import Server, ServeSite, Workspace, default_profile

    if profile and engine != "default":
        raise typer.BadParameter("only the default engine uses one", param_hint="--profile")
    profile = profile or (default_profile() if engine == "default" else None)
    check_outputs(outputs := distinct(output), None, [*filter(None, [profile])])
    announce_compiling()
    samples = load_profile(profile) if profile and profile.exists() else []
    typist = Typist(Keyboard(), say) if typing else None
    turn = option.turn_of(rotate)
    options = Options(lang, top, turn, mirror, engine, tracer, profile, snapshots=True)
    on_text, phone_at = typist.type if typist else None, _phone_host(host) if phone else None
    with (
        stop_requests() as signalled,
        closing(Workspace(options, say, outputs=outputs, on_text=on_text)) as workspace,
        Server(ServeSite(workspace), say, port, phone_at) as server,
    ):
        print(server.address, flush=True)
        if phone:
            _invite_phone(server)
        if samples:
            say(f"{profile}: reading with your own samples")
        invite(server.address, no_browser)
        try:
            workspace.run(signalled)
        finally:
            for reading in workspace.readings:
                print(visible(reading.text, keep="\n\f"), flush=True)


def _phone_host(named: str | None) -> tuple[str, str]:
    """The address that the phone is given, and the interface to listen on."""
    from inktrace.web import network_address

    if named and named != "0.0.0.0":
        return named, named
    if found := network_address():
        return found, "0.0.0.0"
    say("no network was found: join the phone's Wi-Fi and start again, or give --host")
    return "127.0.0.1", "127.0.0.1"


def _invite_phone(server: "Server") -> None:
    from inktrace.web import qr_text

    print(server.phone_address(), flush=True)
    print(qr_text(server.phone_address(), colour=sys.stderr.isatty()), file=sys.stderr)
    say("scan this with the phone's camera")
    say(_PAST_THE_WARNING)
