"""Keys under X, where a character can be typed only if some key bears it.

Each is put on a key that the layout leaves unused, and pressed through XTEST. pynput is no use
here: Chromium gets a third of its hanzi wrong, and the layout is left changed.
"""

import io
import os
import time
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress

from Xlib import XK, X
from Xlib.display import Display
from Xlib.error import ConnectionClosedError, DisplayError

from inktrace._errors import InktraceError

_ARRIVAL = 0.5
"""Seconds for which a key keeps its character. A program looks a key up when it gets round to it,
not when it was pressed. Higher suits busier programs, and types long texts more slowly."""
_NOTICE = 0.02
"""Seconds for programs to learn of a key's new character."""
_ON_EVERY_LAYOUT = {"\n": XK.XK_Return, "\t": XK.XK_Tab, " ": XK.XK_space}
_UNICODE = 0x1000000
"""Added to a code point beyond Latin-1, it gives the keysym."""
_KANA_AND_HANZI = range(0x3000, 0x40000)


class X11Keys:
    """The unused keys, borrowed in turn. Use it from one thread at a time."""

    def __init__(self) -> None:
        self._display = _connect()
        self._keysyms: dict[int, int] = {}
        """What each borrowed key was last given."""
        self._pressed = dict.fromkeys(self._unused_keys(), -_ARRIVAL)
        if not self._pressed:
            raise InktraceError(
                "--type finds no unused key in the keyboard's layout: reset it with `setxkbmap`"
            )

    def tap(self, char: str) -> None:
        """Press and release."""
        try:
            if char in _ON_EVERY_LAYOUT:
                key = self._display.keysym_to_keycode(_ON_EVERY_LAYOUT[char])
            else:
                key = self._borrow(ord(char) + _UNICODE * (ord(char) > 0xFF))
            self._display.xtest_fake_input(X.KeyPress, key)
            self._display.xtest_fake_input(X.KeyRelease, key)
            self._display.sync()
            while self._display.pending_events():  # news of the layout would pile up
                self._display.next_event()
        except (ConnectionClosedError, OSError) as error:
            raise InktraceError("cannot type: the display has gone") from error

    def close(self) -> None:
        """Give the borrowed keys back."""
        with suppress(ConnectionClosedError, OSError):
            for key in self._keysyms:
                self._assign(key, X.NoSymbol)
            self._display.close()

    def _unused_keys(self) -> list[int]:
        info = self._display.display.info
        # The lowest code stands for "no key" in some programs.
        keys = range(info.min_keycode + 1, info.max_keycode + 1)
        layout = self._display.get_keyboard_mapping(keys[0], len(keys))
        return [key for key, keysyms in zip(keys, layout, strict=True) if _is_spare(keysyms)]

    def _borrow(self, keysym: int) -> int:
        bearers = (key for key, borne in self._keysyms.items() if borne == keysym)
        key = next(bearers, min(self._pressed, key=self._pressed.__getitem__))
        # The server is asked, since a change of layout wipes the key.
        if self._display.get_keyboard_mapping(key, 1)[0][0] != keysym:
            self._keysyms[key] = keysym
            self._assign(key, keysym)
            time.sleep(_NOTICE)
        self._pressed[key] = time.monotonic()
        return key

    def _assign(self, key: int, keysym: int) -> None:
        time.sleep(max(0.0, self._pressed[key] + _ARRIVAL - time.monotonic()))
        self._display.change_keyboard_mapping(key, [(keysym, keysym)])  # with Shift and without
        self._display.sync()


def _is_spare(keysyms: Sequence[int]) -> bool:
    """Whether a key bears nothing, or what a run that was killed has left on it."""
    plain, shifted = keysyms[:2]
    return not any(keysyms) or (plain == shifted and plain - _UNICODE in _KANA_AND_HANZI)


def _connect() -> Display:
    if os.environ.get("WAYLAND_DISPLAY"):
        raise InktraceError(
            "Wayland forbids --type: choose an X11 session when you log in, or unset "
            "WAYLAND_DISPLAY to type into programs that run under XWayland"
        )
    if not (name := os.environ.get("DISPLAY")):
        raise InktraceError("there is no display to type on: run --type on a desktop")
    try:
        with redirect_stdout(io.StringIO()):  # Xlib prints its warnings among our results
            display = Display()
    except (DisplayError, ConnectionClosedError, OSError, OverflowError) as error:
        raise InktraceError(
            f"--type cannot connect to display {name}: check DISPLAY and XAUTHORITY"
        ) from error
    if not display.has_extension("XTEST"):
        raise InktraceError(f"display {name} forbids --type: turn on its XTEST extension")
    return display
