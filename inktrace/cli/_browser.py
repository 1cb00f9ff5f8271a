"""What the commands that open a page have in common."""

import os
import sys
from contextlib import suppress
from threading import Thread
from typing import Annotated

from typer import Option

from inktrace.cli._console import say

PortOption = Annotated[
    int | None,
    Option(min=0, max=65535, metavar="N", help="0 takes any free port.", show_default="28471"),
]
NoBrowserOption = Annotated[bool, Option("--no-browser", help="Open nothing.")]


def invite(address: str, no_browser: bool) -> None:
    """Open the address that has been printed, or ask the user to."""
    say("open that address in a browser; Ctrl-C stops" if no_browser else "Ctrl-C stops")
    if not no_browser:
        Thread(target=_open_browser, args=(address,), daemon=True).start()


def _open_browser(address: str) -> None:
    """Never one that runs in the terminal: it has no camera, and would take the screen."""
    import webbrowser

    signs = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    has_screen = sys.platform != "linux" or any(map(os.environ.get, signs))
    with suppress(webbrowser.Error):
        if has_screen and webbrowser.open(address):
            return
    say("no browser could be opened: open the address yourself")
