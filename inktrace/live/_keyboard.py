"""Typing into whichever program has the focus."""

import atexit
import os
import sys
from contextlib import suppress
from pathlib import Path
from threading import Lock
from typing import Protocol

from inktrace._errors import InktraceError


class _Keys(Protocol):
    def tap(self, char: str) -> None: ...

    def close(self) -> None: ...


class Keyboard:
    """Refuses at once, with the way round, where typing cannot work. Tidies up at exit."""

    def __init__(self) -> None:
        self._keys = _system_keys()
        self._lock = Lock()
        self._used = False
        atexit.register(self.close)

    def type(self, text: str) -> None:
        """Type the text, with Enter for a line break. Texts from several threads do not mix."""
        with self._lock:
            for char in text:
                self._used = True
                self._keys.tap(char)

    def close(self) -> None:
        """Leave the keyboard and the terminal as they were."""
        atexit.unregister(self.close)
        with self._lock:
            self._keys.close()
            if self._used:
                _empty_terminal()


def _system_keys() -> _Keys:
    try:
        if sys.platform in ("darwin", "win32"):
            from inktrace.live._keys_native import NativeKeys

            return NativeKeys()
        from inktrace.live._keys_x11 import X11Keys

        return X11Keys()
    except ImportError as error:
        raise InktraceError(
            "--type needs an extra: run `pip install '.[type]'` in inktrace's folder"
        ) from error


def _empty_terminal() -> None:
    """What was typed while our own terminal had the focus would be run by the shell after us."""
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        with suppress(OSError, termios.error), Path("/dev/tty").open("rb", 0) as terminal:
            if os.tcgetpgrp(terminal.fileno()) == os.getpgrp():  # else the input is another's
                termios.tcflush(terminal, termios.TCIFLUSH)
